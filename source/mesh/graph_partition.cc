#include "mesh/graph_partition.h"

#include "base/disjoint_sets.h"
#include <suture/errors.h>

#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <queue>

namespace suture {
namespace {

struct FaceGraph {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  std::vector<idx_t> costs;
};

/// `places` holds each cell's place in its group, which has all of its neighbours.
FaceGraph graph_of(const std::vector<int> &group, const std::vector<int> &places,
                   const std::vector<int> &opposite_sides, int n_faces,
                   const std::vector<int> &couplings) {
  FaceGraph graph;
  for (const int cell : group) {
    for (int side = cell * n_faces; side < (cell + 1) * n_faces; ++side) {
      if (opposite_sides[side] < 0)
        continue;
      // Two cells can share two faces, and METIS takes no repeated edge.
      const int other = places[opposite_sides[side] / n_faces];
      const auto end = graph.neighbours.end();
      const auto place = std::find(graph.neighbours.begin() + graph.starts.back(), end, other) -
                         graph.neighbours.begin();
      if (graph.neighbours.begin() + place == end) {
        graph.neighbours.push_back(other);
        graph.costs.push_back(0);
      }
      graph.costs[place] +=
          couplings.empty() ? 1 : std::min(couplings[side], couplings[opposite_sides[side]]);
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

std::vector<idx_t> cut(FaceGraph graph, idx_t n_parts, bool is_connected) {
  idx_t n_cells = static_cast<idx_t>(graph.starts.size()) - 1;
  std::vector<idx_t> parts(n_cells);
  // METIS divides by zero for one part, and prints complaints if parts have only a few cells.
  if (n_parts == 1 || n_cells < 4 * n_parts) {
    for (idx_t cell = 0; cell < n_cells; ++cell)
      parts[cell] = static_cast<idx_t>(std::int64_t{cell} * n_parts / n_cells);
    return parts;
  }
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_CONTIG] = is_connected ? 1 : 0;
  options[METIS_OPTION_SEED] = 1;
  idx_t n_constraints = 1;
  idx_t n_cut_faces = 0;
  if (METIS_PartGraphKway(&n_cells, &n_constraints, graph.starts.data(), graph.neighbours.data(),
                          nullptr, nullptr, graph.costs.data(), &n_parts, nullptr, nullptr,
                          options.data(), &n_cut_faces, parts.data()) != METIS_OK)
    throw RunError("METIS failed to partition the mesh. Try Subdomains/Partitioner = boxes.");
  fill_empty_parts(parts, n_parts);
  return parts;
}

std::vector<std::vector<int>> connected_groups(const std::vector<int> &opposite_sides,
                                               int n_faces) {
  const int n_sides = static_cast<int>(opposite_sides.size());
  DisjointSets sets(n_sides / n_faces);
  for (int side = 0; side < n_sides; ++side)
    if (opposite_sides[side] > side)
      sets.join(side / n_faces, opposite_sides[side] / n_faces);
  std::vector<std::vector<int>> groups;
  int cell = 0;
  for (const std::size_t group : sets.numbering()) {
    groups.resize(std::max(groups.size(), group + 1));
    groups[group].push_back(cell++);
  }
  return groups;
}

} // namespace

std::array<int, ReferenceCell::max_faces> face_couplings(const Mesh &mesh, int cell) {
  const ReferenceCell &reference = mesh.reference();
  std::vector<double> areas;
  for (const VertexSet face : reference.faces) {
    std::vector<Point> corners;
    for_each_vertex(face,
                    [&](int vertex) { corners.push_back(mesh.points[mesh.vertex(cell, vertex)]); });
    const Point diagonal = corners.back() - corners.front();
    areas.push_back(
        length(corners.size() == 2 ? diagonal : cross(diagonal, corners[2] - corners[1])));
  }
  const double smallest = *std::min_element(areas.begin(), areas.end());
  std::array<int, ReferenceCell::max_faces> couplings{};
  for (int face = 0; face < reference.n_faces(); ++face) {
    // The divisor is no round number, so that rounding decides nothing on a regular mesh.
    const double ratio = areas[face] / smallest / 1.414213;
    couplings[face] = ratio < 6 ? 1 : static_cast<int>(std::min(ratio, 100.));
  }
  return couplings;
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

std::vector<int> partition_graph(const std::vector<int> &opposite_sides, int n_faces, int n_parts,
                                 const std::vector<int> &couplings) {
  std::vector<int> parts(opposite_sides.size() / n_faces);
  // METIS keeps parts connected only in a connected graph, so bodies are cut one by one.
  std::vector<std::vector<int>> groups = connected_groups(opposite_sides, n_faces);
  const bool are_connected = static_cast<int>(groups.size()) <= n_parts;
  if (!are_connected) {
    groups.assign(1, std::vector<int>(parts.size()));
    std::iota(groups[0].begin(), groups[0].end(), 0);
  }
  std::vector<std::int64_t> sizes;
  std::vector<int> places(parts.size());
  for (const std::vector<int> &group : groups) {
    sizes.push_back(static_cast<std::int64_t>(group.size()));
    for (std::size_t place = 0; place < group.size(); ++place)
      places[group[place]] = static_cast<int>(place);
  }
  const std::vector<int> shares = apportion(n_parts, sizes);
  int first_part = 0;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    const std::vector<idx_t> local = cut(
        graph_of(groups[i], places, opposite_sides, n_faces, couplings), shares[i], are_connected);
    for (const int cell : groups[i])
      parts[cell] = first_part + static_cast<int>(local[places[cell]]);
    first_part += shares[i];
  }
  return parts;
}

} // namespace suture
