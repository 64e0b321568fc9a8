#include "output/reached_stretches.h"

namespace suture {
namespace {

/// Three points along each side. At the nodes, the strain in a sharp corner would be a false alarm.
constexpr int sampling_degree = 5;

hyperelastic::Triple principal_stretches(const Triad &derivatives) {
  hyperelastic::Matrix3 gradient;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      gradient(i, j) = derivatives[j][i];
  hyperelastic::Triple values = eigensystem(hyperelastic::Deformation(gradient).strain).values;
  for (double &value : values)
    value = std::sqrt(1 + 2 * value);
  return values;
}

} // namespace

void ReachedStretches::include(const Response &response) {
  const std::vector<MaterialSettings> &materials = body.settings.materials;
  if (!body.settings.finite_strain ||
      std::none_of(materials.begin(), materials.end(), has_limited_range))
    return;
  const CellSampler sampler = response.at_gauss_points(sampling_degree);
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    if (const int number = body.materials[cell].number; has_limited_range(materials[number]))
      for (const PointResponse &point : sampler.sample(cell))
        ranges[number].include(principal_stretches(point.derivatives));
}

std::vector<Point> ReachedStretches::extremes() const {
  std::vector<Point> stretches;
  for (const StretchRange &range : ranges)
    stretches.insert(stretches.end(), {range.most_stretched, range.most_compressed});
  return stretches;
}

void ReachedStretches::include(const std::vector<Point> &earlier_extremes) {
  for (std::size_t k = 0; k < earlier_extremes.size(); ++k)
    ranges[k / 2].include(earlier_extremes[k]);
}

void ReachedStretches::warn(Log &log) const {
  for (std::size_t number = 0; number < ranges.size() && body.settings.finite_strain; ++number) {
    StretchRange whole;
    const StretchRange &own = ranges[number];
    for (const Point &stretches :
         body.comm.all_gather(std::vector{own.most_stretched, own.most_compressed}))
      whole.include(stretches);
    for (const std::string &warning : range_warnings(body.settings.materials[number], whole))
      log.warning(warning);
  }
}

} // namespace suture
