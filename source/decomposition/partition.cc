#include "decomposition/partition.h"

#include "decomposition/graph_partition.h"
#include "decomposition/lattice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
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

/// Cells with the same key form a subdomain.
template <typename Key>
Partition numbered(const std::vector<Key> &keys, std::string method) {
  std::map<Key, int> numbers;
  for (const Key key : keys)
    numbers.try_emplace(key, 0);
  Partition partition{{}, 0, std::move(method)};
  for (auto &[key, number] : numbers)
    number = partition.n_subdomains++;
  partition.subdomains.reserve(keys.size());
  for (const Key key : keys)
    partition.subdomains.push_back(numbers[key]);
  return partition;
}

/// box_along(axis, coordinate of the centre) is a cell's place among the boxes.
template <typename BoxAlong>
Partition boxes(const CellGraph &graph, const BoxCounts &counts, const BoxAlong &box_along) {
  std::vector<std::int64_t> keys(graph.n_cells());
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    for (int axis = graph.dimension - 1; axis >= 0; --axis)
      keys[cell] = keys[cell] * counts[axis] + box_along(axis, graph.boxes[cell].centre()[axis]);
  Partition partition = numbered(
      keys,
      fmt::format("{} boxes", fmt::join(counts.begin(), counts.begin() + graph.dimension, " x ")));
  partition.has_boxes = true;
  return partition;
}

Partition equal_boxes(const CellGraph &graph, const BoxCounts &counts, const Bounds &bounds) {
  return boxes(graph, counts, [&](int axis, double coordinate) {
    // A centre on the border of two boxes goes to the upper one, whatever the rounding.
    const double share = (coordinate - bounds.lower[axis]) / bounds.extent()[axis] + 1e-10;
    return std::min(static_cast<int>(share * counts[axis]), counts[axis] - 1);
  });
}

Partition boxes_of_layers(const CellGraph &graph, const Lattice &lattice, double target_cells) {
  Point n_layers{};
  for (int axis = 0; axis < 3; ++axis)
    n_layers[axis] = lattice.n_layers(axis);
  const BoxCounts counts =
      near_cubes(n_layers, std::max(target_cells / lattice.cells_per_box, 1.0), graph.dimension);
  return boxes(graph, counts, [&](int axis, double coordinate) {
    return std::int64_t{lattice.layer_of(axis, coordinate)} * counts[axis] / lattice.n_layers(axis);
  });
}

/// Boxes of equally many layers would be as slender, and cut the strongest ties.
bool has_slender_cells(const CellGraph &graph) {
  const auto areas = graph.relative_areas.begin();
  std::int64_t n_slender = 0;
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    n_slender += std::any_of(areas + graph.neighbours.starts[cell],
                             areas + graph.neighbours.starts[cell + 1],
                             [](float area) { return face_coupling(area) > 1; });
  return 10 * n_slender > graph.n_cells();
}

BoxCounts box_counts(const std::vector<int> &count, double n_automatic, const Point &sides,
                     int dimension) {
  if (count.empty())
    return near_cubes(sides, sides[0] * sides[1] * (dimension == 3 ? sides[2] : 1) / n_automatic,
                      dimension);
  if (count.size() == 1)
    return factors_of(count[0], sides, dimension);
  BoxCounts counts{1, 1, 1};
  constexpr int max_count = 1 << 20; // keeps keys in range; further boxes would be empty
  for (int axis = 0; axis < dimension; ++axis)
    counts[axis] = std::min(count[axis], max_count);
  return counts;
}

Bounds bounds_of(const CellGraph &graph) {
  Bounds bounds;
  for (const Bounds &box : graph.boxes) {
    bounds.include(box.lower);
    bounds.include(box.upper);
  }
  return bounds;
}

bool asks_for_boxes(const SubdomainSettings &settings) {
  return settings.partitioner == Partitioner::boxes ||
         (settings.partitioner == Partitioner::automatic && settings.count.size() > 1);
}

double total_of(const std::vector<int> &count) {
  return std::accumulate(count.begin(), count.end(), 1.0, std::multiplies());
}

} // namespace

double target_subdomain_cells(int dimension, bool is_simplex, int nodes_per_cell) {
  struct Measured {
    int nodes_per_cell;
    double cells;
  };
  using Table = std::vector<Measured>;
  const Table table =
      dimension == 2 ? is_simplex ? Table{{3, 1352}, {6, 338}, {7, 242}} : Table{{4, 676}, {9, 169}}
      : is_simplex ? Table{{4, 2560}, {10, 350}, {15, 135}}
                     : Table{{8, 512}, {27, 64}};
  for (const Measured &entry : table)
    if (nodes_per_cell <= entry.nodes_per_cell)
      return entry.cells;
  // Higher degrees keep about the same number of nodes.
  return std::max(table.back().cells * table.back().nodes_per_cell / nodes_per_cell, 8.0);
}

Partition partition_cells(const CellGraph &graph, const SubdomainSettings &settings,
                          double target_cells) {
  if (graph.n_cells() == 0)
    return {};
  // A small mesh still gets a few subdomains, unless they would be tiny.
  const auto n_cells = static_cast<double>(graph.n_cells());
  target_cells = std::min(target_cells, std::max(n_cells / 4, 8.0));
  double n_parts = std::max(1.0, std::round(n_cells / target_cells));

  const Bounds bounds = bounds_of(graph);
  const bool is_automatic = settings.partitioner == Partitioner::automatic;
  if (settings.count.empty() &&
      (asks_for_boxes(settings) || (is_automatic && !has_slender_cells(graph))))
    if (const auto lattice = find_lattice(graph.boxes, bounds, graph.dimension))
      return boxes_of_layers(graph, *lattice, target_cells);
  if (asks_for_boxes(settings))
    return equal_boxes(graph, box_counts(settings.count, n_parts, bounds.extent(), graph.dimension),
                       bounds);

  if (!settings.count.empty())
    n_parts = std::min(total_of(settings.count), n_cells);
  const bool by_material = settings.partitioner == Partitioner::metis_by_material;
  const std::vector<int> kinds = by_material ? graph.materials : std::vector<int>(graph.n_cells());
  const Balance balance = settings.count.empty() ? Balance::work : Balance::cells;
  return numbered(partition_graph(graph, kinds, static_cast<int>(n_parts), balance),
                  by_material ? "METIS by material" : "METIS");
}

Partition partition_own_cells(const CellGraph &graph, SubdomainSettings settings,
                              double target_cells, const Communicator &comm) {
  if (!settings.count.empty() && asks_for_boxes(settings)) {
    const Bounds own = bounds_of(graph);
    const Bounds bounds = global_bounds(
        graph.n_cells() > 0 ? std::vector{own.lower, own.upper} : std::vector<Point>{}, comm);
    return equal_boxes(graph, box_counts(settings.count, 0, bounds.extent(), graph.dimension),
                       bounds);
  }
  if (!settings.count.empty()) {
    const bool has_cells = graph.n_cells() > 0;
    const std::vector<std::int64_t> sizes =
        comm.all_gather(std::vector<std::int64_t>(has_cells ? 1 : 0, graph.n_cells()));
    const std::int64_t place = comm.offset(has_cells ? 1 : 0);
    const double total =
        std::min<double>(total_of(settings.count), std::numeric_limits<int>::max());
    if (has_cells)
      settings.count = {apportion(static_cast<int>(total), sizes)[place]};
  }
  Partition partition;
  comm.collectively([&] { partition = partition_cells(graph, settings, target_cells); });
  return partition;
}

} // namespace suture
