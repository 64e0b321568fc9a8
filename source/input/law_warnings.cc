#include "input/law_warnings.h"

#include "input/material_fit.h"
#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture {
namespace {

using namespace hyperelastic;

/// Tests on one rubber scatter by about half of this.
constexpr double poor_fit = 0.1;
/// The standard tests are tried up to this stretch, and down to its inverse.
constexpr double tried_stretch = 10;
/// A logarithmic strain may exceed that of the data by this factor. It covers the averaging of
/// rows.
constexpr double harmless_excess = 1.02;

double largest(const Triple &values) { return *std::max_element(values.begin(), values.end()); }
double smallest(const Triple &values) { return *std::min_element(values.begin(), values.end()); }

std::vector<std::string> onsets_of_instability(const StrainEnergy &energy) {
  std::vector<std::string> onsets;
  for (const Mode mode : all_modes)
    for (const double end : {tried_stretch, 1 / tried_stretch})
      if (const auto stretches = first_unstable(energy, stretches_in(mode, end)))
        onsets.push_back(fmt::format("{:.3g} in {} {}", (*stretches)[0], name_of(mode),
                                     end > 1 ? "tension" : "compression"));
  return onsets;
}

StretchRange range_of(const MaterialFit &fit) {
  StretchRange range;
  for (const FittedTest &test : fit.tests)
    for (const Measurement &point : test.curve.points)
      range.include(stretches_in(test.curve.mode, point.stretch));
  return range;
}

} // namespace

void StretchRange::include(const Triple &stretches) {
  if (largest(stretches) > largest(most_stretched))
    most_stretched = stretches;
  if (smallest(stretches) < smallest(most_compressed))
    most_compressed = stretches;
}

bool has_limited_range(const MaterialSettings &material) {
  return material.law && material.law->rubber != nullptr;
}

std::vector<std::string> law_warnings(const MaterialSettings &material) {
  std::vector<std::string> warnings;
  if (!has_limited_range(material))
    return warnings;
  const LawSettings &law = *material.law;
  if (law.fit)
    for (const FittedTest &test : law.fit->tests)
      if (test.error > poor_fit)
        warnings.push_back(fmt::format(
            "{}: {} misses the {} data by {:.0f}% on average. See the plot in report.html. Try "
            "another Law, or keep only one loading curve over the strains that the part sees.",
            material.origin, law.name, name_of(test.curve.mode), 100 * test.error));
  if (const auto onsets = onsets_of_instability(*strain_energy(material, {})); !onsets.empty())
    warnings.push_back(fmt::format(
        "{}: With these coefficients, {} turns unstable at a stretch of {}. Beyond that, "
        "stress falls as strain grows (Drucker's condition).",
        material.origin, law.name, join(onsets, ", ")));
  return warnings;
}

std::vector<std::string> range_warnings(const MaterialSettings &material,
                                        const StretchRange &range) {
  std::vector<std::string> warnings;
  if (!has_limited_range(material))
    return warnings;
  if (material.law->fit) {
    const StretchRange tested = range_of(*material.law->fit);
    const double low = smallest(tested.most_compressed), high = largest(tested.most_stretched);
    if (smallest(range.most_compressed) < std::pow(low, harmless_excess) ||
        largest(range.most_stretched) > std::pow(high, harmless_excess))
      warnings.push_back(fmt::format(
          "{}: The run leaves the range of the test data: its principal stretches go from {:.3g} "
          "to {:.3g}, and those of the data from {:.3g} to {:.3g}. Beyond them the law is a guess.",
          material.origin, smallest(range.most_compressed), largest(range.most_stretched), low,
          high));
  }
  const EnergyPointer energy = strain_energy(material, {});
  for (const Triple &reached : {range.most_stretched, range.most_compressed})
    if (first_unstable(*energy, reached)) {
      warnings.push_back(fmt::format(
          "{}: The run reaches the principal stretches {:.3g}, {:.3g} and {:.3g}, on the way to "
          "which {} turns unstable. Do not rely on the results there.",
          material.origin, reached[0], reached[1], reached[2], material.law->name));
      break;
    }
  return warnings;
}

} // namespace suture
