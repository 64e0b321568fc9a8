#include "input/material_fit.h"

#include "input/test_data.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

namespace suture {
namespace {

using namespace hyperelastic;

/// More say nothing new about a smooth curve, and would slow the fit.
constexpr std::size_t max_points = 60;
/// A million rows of a testing machine.
constexpr std::uintmax_t max_bytes = 1 << 26;

TestData read_test_data(const DataFile &file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file.path, error);
  std::ifstream stream;
  if (!error)
    stream.open(file.path, std::ios::binary);
  if (!stream.is_open())
    throw InputError(fmt::format("{}: Cannot read {}: {}.", file.origin, file.path,
                                 error ? error.message() : std::strerror(errno)));
  if (size > max_bytes)
    throw InputError(fmt::format("{}: {} is too large for one test. Keep only its loading curve.",
                                 file.origin, file.path));
  std::ostringstream bytes;
  bytes << stream.rdbuf();
  if (bytes.str().rfind("PK\3\4", 0) == 0)
    throw InputError(
        fmt::format("{}: {} is a workbook. Save its sheet as CSV.", file.origin, file.path));
  return parse_test_data(bytes.str(), file.path);
}

std::vector<Measurement> thinned(std::vector<Measurement> points) {
  std::stable_sort(points.begin(), points.end(), [](const Measurement &a, const Measurement &b) {
    return a.stretch < b.stretch;
  });
  const std::size_t n_groups = std::min(points.size(), max_points);
  std::vector<Measurement> means(n_groups, {0, 0});
  for (std::size_t group = 0; group < n_groups; ++group) {
    const std::size_t first = group * points.size() / n_groups;
    const std::size_t end = (group + 1) * points.size() / n_groups;
    for (std::size_t i = first; i < end; ++i) {
      means[group].stretch += points[i].stretch / static_cast<double>(end - first);
      means[group].stress += points[i].stress / static_cast<double>(end - first);
    }
  }
  return means;
}

std::size_t count_loaded_states(const std::vector<TestCurve> &curves) {
  std::set<std::pair<Mode, double>> states;
  for (const TestCurve &curve : curves)
    for (const Measurement &point : curve.points)
      if (point.stretch != 1)
        states.emplace(curve.mode, point.stretch);
  return states.size();
}

} // namespace

MaterialFit fit_to_files(const RubberLaw &law, const std::map<Mode, DataFile> &files,
                         const Coefficients &start, const std::string &origin) {
  MaterialFit result;
  std::vector<TestCurve> curves;
  std::string unit;
  for (const auto &[mode, file] : files) {
    const TestData data = read_test_data(file);
    if (!unit.empty() && !data.unit.empty() && data.unit != unit)
      throw InputError(file.origin + ": Its stresses have another unit than those of the "
                                     "material's other data. Convert all to the model's unit.");
    unit = data.unit.empty() ? unit : data.unit;
    curves.push_back({mode, thinned(data.points)});
    result.tests.push_back({file.path, data.measure, data.points.size(), curves.back()});
  }
  const std::size_t n_coefficients = std::max(start.size(), law.coefficients.size());
  if (const std::size_t n_states = count_loaded_states(curves); n_states < n_coefficients)
    throw InputError(fmt::format("{}: {} needs data at {} different strains or more, but has {}.",
                                 origin, law.name, n_coefficients, n_states));
  result.coefficients = fit(law, curves, start);
  if (result.coefficients.empty())
    throw InputError(fmt::format("{}: {} cannot be fitted to these data. Try another Law{}.",
                                 origin, law.name,
                                 start.empty() ? "" : ", or remove the Coefficients"));
  result.energy = law.energy(result.coefficients);
  for (FittedTest &test : result.tests)
    test.error = fit_error(*result.energy, test.curve);
  return result;
}

} // namespace suture
