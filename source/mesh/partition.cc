#include "mesh/partition.h"

#include "mesh/graph_partition.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace suture {
namespace {

using BoxCounts = std::array<int, 3>;

/// Cuts a block with these side lengths into boxes that are close to cubes of the given volume.
BoxCounts near_cubes(const Point &sides, double volume, int dimension) {
  std::vector<int> axes(dimension);
  std::iota(axes.begin(), axes.end(), 0);
  // Thin directions go first, so that the others can make up for them.
  std::stable_sort(axes.begin(), axes.end(), [&](int a, int b) { return sides[a] < sides[b]; });
  BoxCounts counts{1, 1, 1};
  int n_remaining = dimension;
  for (const int axis : axes) {
    const double side = std::pow(volume, 1.0 / n_remaining--);
    counts[axis] = std::max(1, static_cast<int>(std::lround(sides[axis] / side + 1e-9)));
    volume /= sides[axis] / counts[axis];
  }
  return counts;
}

/// The factors of the total that cut a block with these side lengths along the least area.
BoxCounts factors_of(int total, const Point &sides, int dimension) {
  BoxCounts best{total, 1, 1};
  const auto area = [&](const BoxCounts &counts) {
    double sum = 0;
    for (int axis = 0; axis < dimension; ++axis)
      sum += counts[axis] / sides[axis];
    return sum;
  };
  for (int n_z = 1; n_z <= (dimension == 3 ? total : 1); ++n_z)
    for (int n_y = 1; total % n_z == 0 && n_y <= total / n_z; ++n_y) {
      const BoxCounts counts{total / n_z / n_y, n_y, n_z};
      // Rounding must not decide between equally good cuts.
      if (total / n_z % n_y == 0 && area(counts) < (1 - 1e-9) * area(best))
        best = counts;
    }
  return best;
}

/// box_along(axis, coordinate of the unmoved centre) is a cell's place among the boxes.
template <typename BoxAlong>
Partition boxes(const RefinedMesh &refined, const BoxCounts &counts, const BoxAlong &box_along) {
  const Mesh &mesh = refined.mesh;
  Partition partition;
  partition.method =
      fmt::format("{} boxes", fmt::join(counts.begin(), counts.begin() + mesh.dimension(), " x "));
  partition.keys.resize(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const Point centre = mesh.vertex_mean(cell, refined.unmoved_points);
    for (int axis = mesh.dimension() - 1; axis >= 0; --axis)
      partition.keys[cell] = partition.keys[cell] * counts[axis] + box_along(axis, centre[axis]);
  }
  return partition;
}

Partition equal_boxes(const RefinedMesh &refined, const BoxCounts &counts, const Bounds &bounds) {
  return boxes(refined, counts, [&](int axis, double coordinate) {
    // A centre on the border of two boxes goes to the upper one, whatever the rounding.
    const double share = (coordinate - bounds.lower[axis]) / bounds.extent()[axis] + 1e-10;
    return std::min(static_cast<int>(share * counts[axis]), counts[axis] - 1);
  });
}

Partition boxes_of_layers(const RefinedMesh &refined, const LatticePlanes &planes,
                          double target_cells) {
  const int dimension = refined.mesh.dimension();
  Point n_layers{1, 1, 1};
  for (int axis = 0; axis < dimension; ++axis)
    n_layers[axis] = static_cast<double>(planes[axis].size() - 1);
  const double n_leaves = std::ldexp(refined.coarse.n_cells(), dimension * refined.n_levels);
  const double target_leaves = target_cells * n_leaves / static_cast<double>(refined.n_cells);
  const BoxCounts counts = near_cubes(n_layers, std::max(target_leaves, 1.0), dimension);
  return boxes(refined, counts, [&](int axis, double coordinate) {
    const std::vector<double> &cuts = planes[axis];
    const auto layer = std::upper_bound(cuts.begin(), cuts.end(), coordinate) - cuts.begin() - 1;
    return layer * counts[axis] / static_cast<std::int64_t>(cuts.size() - 1);
  });
}

/// Boxes of equally many layers would be as slender, and cut the strongest ties.
bool has_slender_cells(const Mesh &mesh, const Communicator &comm) {
  std::int64_t n_slender = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const auto couplings = face_couplings(mesh, cell);
    n_slender += *std::max_element(couplings.begin(), couplings.end()) > 1 ? 1 : 0;
  }
  return 10 * comm.sum(n_slender) > comm.sum(std::int64_t{mesh.n_cells()});
}

Partition chosen_boxes(const RefinedMesh &refined, const SubdomainSettings &settings,
                       double n_automatic, const Communicator &comm) {
  const int dimension = refined.mesh.dimension();
  const Bounds bounds = global_bounds(refined.unmoved_points, comm);
  if (settings.count.empty()) {
    const Point sides = bounds.extent();
    const double volume = sides[0] * sides[1] * (dimension == 3 ? sides[2] : 1);
    return equal_boxes(refined, near_cubes(sides, volume / n_automatic, dimension), bounds);
  }
  if (settings.count.size() == 1)
    return equal_boxes(refined, factors_of(settings.count[0], bounds.extent(), dimension), bounds);
  BoxCounts counts{1, 1, 1};
  constexpr int max_count = 1 << 20; // keeps keys in range; further boxes would be empty
  for (int axis = 0; axis < dimension; ++axis)
    counts[axis] = std::min(settings.count[axis], max_count);
  return equal_boxes(refined, counts, bounds);
}

} // namespace

Partition partition_cells(const RefinedMesh &refined, const SubdomainSettings &settings,
                          double target_cells, const Communicator &comm) {
  // A small mesh still gets a few subdomains, unless they would be tiny.
  const auto n_cells = static_cast<double>(refined.n_cells);
  target_cells = std::min(target_cells, std::max(n_cells / 4, 8.0));
  double n_parts = std::max(1.0, std::round(n_cells / target_cells));

  const bool is_automatic = settings.partitioner == Partitioner::automatic;
  const bool wants_boxes = settings.partitioner == Partitioner::boxes;
  if (settings.count.empty() && refined.lattice &&
      (wants_boxes || (is_automatic && !has_slender_cells(refined.mesh, comm))))
    return boxes_of_layers(refined, *refined.lattice, target_cells);
  if (wants_boxes || (is_automatic && settings.count.size() > 1))
    return chosen_boxes(refined, settings, n_parts, comm);

  if (!settings.count.empty())
    n_parts = std::accumulate(settings.count.begin(), settings.count.end(), 1.0, std::multiplies());
  const bool by_material = settings.partitioner == Partitioner::metis_by_material;
  return {partition_with_metis(refined, static_cast<int>(std::min(n_parts, n_cells)), by_material,
                               comm),
          by_material ? "METIS by material" : "METIS"};
}

} // namespace suture
