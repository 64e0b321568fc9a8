#include "output/probes.h"

#include <suture/errors.h>

#include <fmt/format.h>

#include <optional>

namespace suture {
namespace {

/// Inverts a cell's map by Newton's method. The nodes are given relative to the point. deal.II's
/// MappingFE takes full steps to an absolute tolerance, and fails on cells that are small or bent.
std::optional<Point> reference_point_of(const LocalMesh &mesh,
                                        const std::function<NodeWeights(const Point &)> &weights_at,
                                        const std::vector<Point> &offsets) {
  Point point = vertex_mean(mesh.layout(), unit_nodes(mesh.shape, mesh.order).data());
  for (int step = 0; step < 40; ++step) {
    const NodeWeights weights = weights_at(point);
    const Point miss = weights.image(offsets.data());
    const Jacobian jacobian(weights.tangents(offsets.data(), mesh.dimension()));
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

/// How far a point is outside the unit cell.
double distance_outside(const Point &point, CellShape shape) {
  const auto [least, most] = std::minmax_element(point.begin(), point.end());
  return std::max({0.0, -*least, (is_simplex(shape) ? point[0] + point[1] + point[2] : *most) - 1});
}

bool is_near(const Bounds &bounds, const Point &point) {
  const double margin = 0.25 * bounds.diameter(); // curved faces bulge beyond their nodes
  for (int axis = 0; axis < 3; ++axis)
    if (point[axis] < bounds.lower[axis] - margin || point[axis] > bounds.upper[axis] + margin)
      return false;
  return true;
}

} // namespace

ProbeSites::ProbeSites(const DiscreteBody &discrete_body)
    : body(discrete_body), sites(body.settings.output.probes.size()) {
  if (!sites.empty())
    find_candidates();
  for (std::size_t probe = 0; probe < sites.size(); ++probe)
    keep_best_sites(probe);
}

void ProbeSites::find_candidates() {
  const LocalMesh &mesh = body.mesh;
  const std::vector<Point> &points = body.settings.output.probes;
  const auto weights_at = node_weights(mesh.shape, mesh.order);
  std::vector<Point> offsets(mesh.layout().n_nodes());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const Bounds bounds = mesh.bounds_of(cell);
    for (std::size_t probe = 0; probe < points.size(); ++probe) {
      if (!is_near(bounds, points[probe]))
        continue;
      for (std::size_t k = 0; k < offsets.size(); ++k)
        offsets[k] = mesh.nodes_of(cell)[k] - points[probe];
      if (const auto point = reference_point_of(mesh, weights_at, offsets))
        sites[probe].push_back({cell, *point, distance_outside(*point, mesh.shape)});
    }
  }
}

void ProbeSites::keep_best_sites(std::size_t probe) {
  std::vector<Site> &candidates = sites[probe];
  const auto keep_least = [&](const std::function<double(const Site &)> &measure) {
    double least = infinity;
    for (const Site &site : candidates)
      least = std::min(least, measure(site));
    least = body.comm.min(least);
    const auto is_worse = [&](const Site &site) { return measure(site) > least + 1e-8; };
    candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_worse),
                     candidates.end());
    return least;
  };
  // A point of a curved surface can be a little outside the faces that stand for it.
  const double allowance = body.mesh.is_curved ? 0.05 : 1e-3;
  if (keep_least([](const Site &site) { return site.distance; }) > allowance) {
    const Bounds &bounds = body.mesh.bounds;
    const auto text = [&](const Point &point) {
      return point_text(point, body.dimension(), bounds.diameter());
    };
    throw InputError(fmt::format("{}: the probe at {} is outside the mesh, which lies between {} "
                                 "and {}.",
                                 body.settings.output.origin,
                                 text(body.settings.output.probes[probe]), text(bounds.lower),
                                 text(bounds.upper)));
  }
  keep_least([&](const Site &site) { return -body.materials[site.cell].number; });
}

std::vector<Probe> ProbeSites::read(const Response &response) const {
  std::vector<Probe> probes(sites.size());
  for (std::size_t number = 0; number < sites.size(); ++number) {
    std::vector<double> sums(10); // displacement, stress, count
    for (const Site &site : sites[number]) {
      const PointResponse reading = response.at_points({site.reference_point}).sample(site.cell)[0];
      for (int k = 0; k < 9; ++k)
        sums[k] += k < 3 ? reading.displacement[k] : reading.stress[k - 3];
      ++sums[9];
    }
    body.comm.sum_in_place(sums);
    Probe &probe = probes[number];
    probe.point = body.settings.output.probes[number];
    for (int k = 0; k < 9; ++k)
      (k < 3 ? probe.displacement[k] : probe.stress[k - 3]) = sums[k] / sums[9];
    probe.pressure = pressure_of(probe.stress);
    probe.von_mises = von_mises_of(probe.stress);
  }
  return probes;
}

} // namespace suture
