#include "decomposition/graph_partition.h"

#include "base/disjoint_sets.h"
#include "decomposition/annealing.h"
#include <suture/errors.h>

#include <metis.h>

#include <map>
#include <numeric>
#include <queue>

namespace suture {
namespace {

struct FaceGraph {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  std::vector<idx_t> costs;
};

/// Cutting a face costs the smaller of its couplings on the two sides.
int cost_of_cut(const CellGraph &cells, int cell, int entry) {
  const IndexLists &lists = cells.neighbours;
  const int other = lists.indices[entry];
  const auto back = std::find(lists.begin(other), lists.end(other), cell) - lists.indices.data();
  return face_coupling(std::min(cells.relative_areas[entry], cells.relative_areas[back]));
}

/// The graph of a group that holds all neighbours of its kind. `places` is scratch space.
FaceGraph graph_of(const std::vector<int> &group, const CellGraph &cells,
                   const std::vector<int> &kinds, std::vector<int> &places) {
  for (std::size_t place = 0; place < group.size(); ++place)
    places[group[place]] = static_cast<int>(place);
  const IndexLists &lists = cells.neighbours;
  FaceGraph graph;
  for (const int cell : group) {
    for (int entry = lists.starts[cell]; entry < lists.starts[cell + 1]; ++entry) {
      if (kinds[lists.indices[entry]] != kinds[cell])
        continue;
      // Two cells can share two faces, and METIS takes no repeated edge.
      const int other = places[lists.indices[entry]];
      const auto end = graph.neighbours.end();
      const auto place = std::find(graph.neighbours.begin() + graph.starts.back(), end, other) -
                         graph.neighbours.begin();
      if (graph.neighbours.begin() + place == end) {
        graph.neighbours.push_back(other);
        graph.costs.push_back(0);
      }
      graph.costs[place] += cost_of_cut(cells, cell, entry);
    }
    graph.starts.push_back(static_cast<idx_t>(graph.neighbours.size()));
  }
  return graph;
}

/// METIS may leave a part empty. Each such part takes half of the largest.
void fill_empty_parts(std::vector<idx_t> &parts, int n_parts) {
  std::vector<int> sizes(n_parts);
  for (const idx_t part : parts)
    ++sizes[part];
  for (int empty = 0; empty < n_parts; ++empty) {
    if (sizes[empty] > 0)
      continue;
    const auto largest = std::max_element(sizes.begin(), sizes.end());
    for (idx_t &part : parts)
      if (part == largest - sizes.begin() && sizes[empty] + 1 < *largest) {
        part = empty;
        ++sizes[empty];
        --*largest;
      }
  }
}

std::vector<int> cut(FaceGraph graph, idx_t n_parts, bool is_connected, Balance balance) {
  idx_t n_cells = static_cast<idx_t>(graph.starts.size()) - 1;
  std::vector<idx_t> parts(n_cells);
  // METIS divides by zero for one part, and prints complaints if parts have only a few cells.
  if (n_parts == 1 || n_cells < 4 * n_parts) {
    for (idx_t cell = 0; cell < n_cells; ++cell)
      parts[cell] = static_cast<idx_t>(std::int64_t{cell} * n_parts / n_cells);
    return {parts.begin(), parts.end()};
  }
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  // Bisection takes half the time, and annealing makes up for its worse cut.
  const bool anneals = balance == Balance::work && is_connected;
  const auto metis = anneals ? METIS_PartGraphRecursive : METIS_PartGraphKway;
  options[METIS_OPTION_CONTIG] = is_connected && !anneals ? 1 : 0;
  options[METIS_OPTION_SEED] = 1;
  idx_t n_constraints = 1;
  idx_t n_cut_faces = 0;
  if (metis(&n_cells, &n_constraints, graph.starts.data(), graph.neighbours.data(), nullptr,
            nullptr, graph.costs.data(), &n_parts, nullptr, nullptr, options.data(), &n_cut_faces,
            parts.data()) != METIS_OK)
    throw RunError("METIS failed to partition the mesh. Try Subdomains/Partitioner = boxes.");
  fill_empty_parts(parts, n_parts);
  std::vector<int> result(parts.begin(), parts.end());
  if (anneals)
    anneal_partition({{graph.starts.begin(), graph.starts.end()},
                      {graph.neighbours.begin(), graph.neighbours.end()}},
                     {graph.costs.begin(), graph.costs.end()}, static_cast<int>(n_parts), result);
  return result;
}

using Groups = std::vector<std::vector<int>>;

std::vector<std::int64_t> sizes_of(const Groups &groups) {
  std::vector<std::int64_t> sizes;
  for (const std::vector<int> &group : groups)
    sizes.push_back(static_cast<std::int64_t>(group.size()));
  return sizes;
}

} // namespace

int face_coupling(float relative_area) {
  // The divisor is no round number, so that rounding decides nothing on a regular mesh.
  const double ratio = relative_area / 1.414213;
  return ratio >= 6 ? static_cast<int>(std::min(ratio, 100.)) : 1;
}

std::vector<int> apportion(int n_parts, const std::vector<std::int64_t> &sizes) {
  // Each further part goes to the group whose parts are largest.
  std::vector<int> shares(sizes.size(), 1);
  std::priority_queue<std::pair<double, std::size_t>> queue;
  for (std::size_t group = 0; group < sizes.size(); ++group)
    queue.emplace(sizes[group], group);
  for (int given = static_cast<int>(sizes.size()); given < n_parts && queue.top().first > 1;
       ++given) {
    const std::size_t group = queue.top().second;
    queue.pop();
    queue.emplace(static_cast<double>(sizes[group]) / ++shares[group], group);
  }
  return shares;
}

IndexLists connected_sets(const CellGraph &graph, const std::vector<int> &kinds) {
  DisjointSets sets(graph.n_cells());
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    for (const int other : graph.neighbours[cell])
      if (other > cell && kinds[other] == kinds[cell])
        sets.join(cell, other);
  const std::vector<int> numbers = sets.numbering();
  const auto set_of = [&](int cell) { return std::pair(kinds[cell], numbers[cell]); };

  std::vector<int> order(graph.n_cells());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return set_of(a) < set_of(b); });
  IndexLists lists;
  for (std::size_t k = 0; k < order.size(); ++k) {
    lists.indices.push_back(order[k]);
    if (k + 1 == order.size() || numbers[order[k + 1]] != numbers[order[k]])
      lists.close();
  }
  return lists;
}

std::vector<int> partition_graph(const CellGraph &graph, const std::vector<int> &kinds, int n_parts,
                                 Balance balance) {
  // METIS keeps parts connected only in a connected graph, so bodies are cut one by one.
  const IndexLists sets = connected_sets(graph, kinds);
  std::vector<Groups> bodies_by_kind;
  std::vector<std::int64_t> sizes;
  for (int set = 0; set < sets.size(); ++set) {
    if (set == 0 || kinds[*sets.begin(set)] != kinds[*sets.begin(set - 1)]) {
      bodies_by_kind.emplace_back();
      sizes.push_back(0);
    }
    bodies_by_kind.back().emplace_back(sets.begin(set), sets.end(set));
    sizes.back() += sets.length(set);
  }
  const std::vector<int> shares_of_kinds = apportion(n_parts, sizes);

  std::vector<int> parts(graph.n_cells());
  std::vector<int> places(graph.n_cells());
  int first_part = 0;
  for (std::size_t kind = 0; kind < sizes.size(); ++kind) {
    Groups &groups = bodies_by_kind[kind];
    const bool are_connected = static_cast<int>(groups.size()) <= shares_of_kinds[kind];
    if (!are_connected) {
      for (std::size_t i = 1; i < groups.size(); ++i)
        groups[0].insert(groups[0].end(), groups[i].begin(), groups[i].end());
      groups.resize(1);
      std::sort(groups[0].begin(), groups[0].end());
    }
    const std::vector<int> shares = apportion(shares_of_kinds[kind], sizes_of(groups));
    for (std::size_t i = 0; i < groups.size(); first_part += shares[i++]) {
      const std::vector<int> local =
          cut(graph_of(groups[i], graph, kinds, places), shares[i], are_connected, balance);
      for (const int cell : groups[i])
        parts[cell] = first_part + local[places[cell]];
    }
  }
  return parts;
}

} // namespace suture
