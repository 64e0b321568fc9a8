#include "output/probes.h"

#include "output/cell_response.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <optional>

namespace suture {
namespace {

/// Inverts a cell's map by Newton's method. The nodes are given relative to the point.
std::optional<Point> reference_point_of(const Basis &geometry, const NodalVectors &offsets) {
  Point point = geometry.cell.centre();
  for (int step = 0; step < 40; ++step) {
    const Tabulation map(geometry, {point});
    const Point miss = map.interpolate(0, offsets.data());
    const Jacobian jacobian = map.jacobian(0, offsets.data());
    const Triad &rows = jacobian.cofactors;
    const Point change =
        Point{dot(rows[0], miss), dot(rows[1], miss), dot(rows[2], miss)} / jacobian.determinant;
    // Short steps keep it near the cell, beyond which the map may fold.
    point -= std::min(1.0, 0.3 / length(change)) * change;
    if (length(change) < 1e-11)
      return point;
  }
  return {};
}

bool is_near(const Bounds &bounds, const Point &point) {
  const double margin = 0.25 * bounds.diameter(); // curved faces bulge beyond their nodes
  for (int axis = 0; axis < 3; ++axis)
    if (point[axis] < bounds.lower[axis] - margin || point[axis] > bounds.upper[axis] + margin)
      return false;
  return true;
}

} // namespace

ProbeSites::ProbeSites(const Discretization &discretization)
    : space(discretization), sites(space.settings.output.probes.size()) {
  if (!sites.empty())
    find_candidates();
  for (std::size_t probe = 0; probe < sites.size(); ++probe)
    keep_best_sites(probe);
}

void ProbeSites::find_candidates() {
  const Mesh &mesh = space.mesh;
  const std::vector<Point> &points = space.settings.output.probes;
  NodalVectors positions;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    mesh.get_points(cell, positions);
    Bounds bounds;
    for (int node = 0; node < mesh.geometry->size(); ++node)
      bounds.include(positions[node]);
    for (std::size_t probe = 0; probe < points.size(); ++probe) {
      if (!is_near(bounds, points[probe]))
        continue;
      NodalVectors offsets;
      for (int node = 0; node < mesh.geometry->size(); ++node)
        offsets[node] = positions[node] - points[probe];
      if (const auto point = reference_point_of(*mesh.geometry, offsets))
        sites[probe].push_back({cell, *point, std::max(0.0, mesh.reference().beyond(*point))});
    }
  }
}

void ProbeSites::keep_best_sites(std::size_t probe) {
  std::vector<Site> &candidates = sites[probe];
  const auto keep_least = [&](const std::function<double(const Site &)> &measure) {
    double least = infinity;
    for (const Site &site : candidates)
      least = std::min(least, measure(site));
    least = space.comm.min(least);
    const auto is_worse = [&](const Site &site) { return measure(site) > least + 1e-8; };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_worse),
                     candidates.end());
    return least;
  };
  // A point of a curved surface can be a little outside the faces that stand for it.
  const double allowance = space.partitioned.is_curved ? 0.05 : 1e-3;
  if (keep_least([](const Site &site) { return site.distance; }) > allowance) {
    const Bounds &bounds = space.partitioned.bounds;
    const auto text = [&](const Point &point) {
      return point_text(point, space.dimension(), bounds.diameter());
    };
    throw InputError(fmt::format("{}: the probe at {} is outside the mesh, which lies between {} "
                                 "and {}.",
                                 space.settings.output.origin,
                                 text(space.settings.output.probes[probe]), text(bounds.lower),
                                 text(bounds.upper)));
  }
  keep_least([&](const Site &site) { return -space.mesh.cells[site.cell].material; });
}

std::vector<Probe> ProbeSites::read(const MixedField &solution) const {
  CellResponse response(space, solution);
  std::vector<Probe> probes(sites.size());
  for (std::size_t number = 0; number < sites.size(); ++number) {
    Vector sums(10); // displacement, stress, count
    for (const Site &site : sites[number]) {
      CellValues values = response.values_at({site.reference_point});
      values.reinit(site.cell);
      response.reinit(site.cell);
      const PointResponse reading = response.at_or_near(values, 0);
      for (int k = 0; k < 9; ++k)
        sums[k] += k < 3 ? reading.displacement[k] : reading.stress[k - 3];
      ++sums[9];
    }
    space.comm.sum_in_place(sums);
    Probe &probe = probes[number];
    probe.point = space.settings.output.probes[number];
    for (int k = 0; k < 9; ++k)
      (k < 3 ? probe.displacement[k] : probe.stress[k - 3]) = sums[k] / sums[9];
    probe.pressure = pressure_of(probe.stress);
    probe.von_mises = von_mises_of(probe.stress);
  }
  return probes;
}

} // namespace suture
