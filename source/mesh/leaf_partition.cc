#include "mesh/leaf_partition.h"

#include <numeric>
#include <unordered_map>

namespace suture {
namespace {

/// A cell's place along the Z-order curve through its coarse cell.
std::uint64_t curve_position(const MeshCell &cell, int dimension) {
  const int n_levels = max_refinement_level(dimension);
  std::uint64_t position = 0;
  for (int bit = cell.level - 1; bit >= 0; --bit)
    for (int axis = dimension - 1; axis >= 0; --axis)
      position = 2 * position + ((cell.place[axis] >> bit) & 1);
  return position << (dimension * (n_levels - cell.level));
}

/// An order that depends on no number of ranks.
std::vector<int> along_curve(const std::vector<Leaf> &leaves, int dimension) {
  std::vector<std::pair<int, std::uint64_t>> keys;
  keys.reserve(leaves.size());
  for (const Leaf &leaf : leaves)
    keys.emplace_back(leaf.cell.coarse_id, curve_position(leaf.cell, dimension));
  std::vector<int> order(leaves.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] < keys[b]; });
  return order;
}

/// Neighbours that are not among the leaves are left out.
CellGraph graph_of(const std::vector<Leaf> &leaves, const std::vector<LeafNeighbour> &neighbours,
                   const std::vector<int> &order, int dimension) {
  std::vector<std::size_t> starts{0};
  for (const Leaf &leaf : leaves)
    starts.push_back(starts.back() + leaf.n_neighbours);
  std::unordered_map<std::int64_t, int> places(leaves.size());
  for (const int leaf : order)
    places.emplace(leaves[leaf].index, places.size());

  CellGraph graph;
  graph.dimension = dimension;
  for (const int leaf : order) {
    for (std::size_t k = starts[leaf]; k < starts[leaf + 1]; ++k)
      if (const auto place = places.find(neighbours[k].index); place != places.end()) {
        graph.neighbours.indices.push_back(place->second);
        graph.relative_areas.push_back(neighbours[k].relative_area);
      }
    graph.neighbours.close();
    graph.boxes.push_back(leaves[leaf].unmoved_box);
    graph.materials.push_back(leaves[leaf].material);
  }
  return graph;
}

LeafPartition cut(const std::vector<Leaf> &leaves, const std::vector<LeafNeighbour> &neighbours,
                  int dimension, const PartitionRequest &request, int n_ranks) {
  if (leaves.empty())
    return {};
  const std::vector<int> order = along_curve(leaves, dimension);
  const CellGraph graph = graph_of(leaves, neighbours, order, dimension);
  const Partition partition = partition_cells(graph, request.settings, request.target_cells);
  const std::vector<int> ranks = assign_ranks(graph, partition, n_ranks);
  LeafPartition result{order, order, partition.method};
  for (std::size_t place = 0; place < order.size(); ++place) {
    result.subdomains[order[place]] = partition.subdomains[place];
    result.ranks[order[place]] = ranks[partition.subdomains[place]];
  }
  return result;
}

/// The opposite of Communicator::gather().
std::vector<int> hand_back(const std::vector<int> &values, std::size_t n_own,
                           const Communicator &comm) {
  std::map<int, std::vector<int>> outgoing;
  auto next = values.begin();
  for (const std::size_t count : comm.gather(std::vector{n_own})) {
    const auto last = next + static_cast<std::ptrdiff_t>(count);
    outgoing.emplace(outgoing.size(), std::vector(next, last));
    next = last;
  }
  return comm.exchange(outgoing)[0];
}

} // namespace

LeafPartition partition_leaves(const std::vector<Leaf> &leaves,
                               const std::vector<LeafNeighbour> &neighbours, int dimension,
                               const PartitionRequest &request, const Communicator &comm) {
  LeafPartition partition;
  if (request.is_left_to_ranks(comm.sum(static_cast<std::int64_t>(leaves.size())))) {
    comm.collectively([&] { partition = cut(leaves, neighbours, dimension, request, 1); });
    std::vector<int> &subdomains = partition.subdomains;
    const auto first = static_cast<int>(comm.offset(
        subdomains.empty() ? 0 : *std::max_element(subdomains.begin(), subdomains.end()) + 1));
    for (int &subdomain : subdomains)
      subdomain += first;
    partition.ranks.assign(leaves.size(), comm.rank());
    partition.method += " on each rank";
    return partition;
  }
  const std::vector<Leaf> all_leaves = comm.gather(leaves);
  const std::vector<LeafNeighbour> all_neighbours = comm.gather(neighbours);
  comm.collectively(
      [&] { partition = cut(all_leaves, all_neighbours, dimension, request, comm.size()); });
  comm.broadcast(partition.method);
  return {hand_back(partition.subdomains, leaves.size(), comm),
          hand_back(partition.ranks, leaves.size(), comm), partition.method};
}

} // namespace suture
