#include "output/report/fit_report.h"

#include "input/material_fit.h"
#include "output/report/number_text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace suture {
namespace {

std::string test_text(const FittedTest &test) {
  return fmt::format("{} data, {} of {}: stretch {:.3g} to {:.3g}, error {:.2g}%",
                     name_of(test.curve.mode), counted(static_cast<long long>(test.n_rows), "row"),
                     test.measure, test.curve.points.front().stretch,
                     test.curve.points.back().stretch, 100 * test.error);
}

/// From rest to the ends of the data.
Json curve_json(const hyperelastic::StrainEnergy &energy, const hyperelastic::TestCurve &curve) {
  constexpr int n_pieces = 60;
  const double first = std::min(1.0, curve.points.front().stretch);
  const double last = std::max(1.0, curve.points.back().stretch);
  Json points;
  for (int k = 0; k <= n_pieces; ++k) {
    const double stretch = first + (last - first) * k / n_pieces;
    points.push_back({stretch, nominal_stress(energy, curve.mode, stretch)});
  }
  return points;
}

} // namespace

void log_fit(const MaterialFit &fit, Log &log) {
  for (const FittedTest &test : fit.tests)
    log.entry("", "fitted to " + test_text(test));
}

Json fit_json(const MaterialFit &fit) {
  Json json;
  json["coefficients"] = fit.coefficients;
  for (const FittedTest &test : fit.tests)
    json[name_of(test.curve.mode)] = {
        {"file", test.file},
        {"rows", test.n_rows},
        {"stretch", {test.curve.points.front().stretch, test.curve.points.back().stretch}},
        {"error", test.error}};
  return json;
}

void plot_fit(const std::string &material, const MaterialFit &fit, HtmlPage &page) {
  Json tests;
  for (const FittedTest &test : fit.tests) {
    Json measured;
    for (const auto &[stretch, stress] : test.curve.points)
      measured.push_back({stretch, stress});
    tests.push_back({{"name", test_text(test)},
                     {"measured", measured},
                     {"fitted", curve_json(*fit.energy, test.curve)}});
  }
  page.figure("fit", {{"material", material}, {"tests", tests}});
}

} // namespace suture
