#include "mesh/subdivision.h"

#include "base/disjoint_sets.h"
#include "mesh/cell_shape.h"
#include "mesh/subdivider.h"

#include <optional>

namespace suture {
namespace {

int only_cut(int /*cell*/) { return 0; }

int n_vertices_of(const MeshDescription &mesh) {
  return static_cast<int>(mesh_files::layout_of(mesh).vertices.size());
}

/// The three pairs of opposite edges of a tetrahedron. Their midpoints are the corners of the
/// octahedron that is left when its four tips are cut off.
constexpr std::array<std::array<VertexSet, 2>, 3> diagonals{
    {{0b0011, 0b1100}, {0b0101, 0b1010}, {0b1001, 0b0110}}};

std::vector<Cut> red_cuts(int n_vertices) {
  Cut tips(n_vertices);
  for (int tip = 0; tip < n_vertices; ++tip)
    for (int other = 0; other < n_vertices; ++other)
      tips[tip].push_back(1U << tip | 1U << other);
  if (n_vertices == 3) {
    tips.push_back({0b011, 0b110, 0b101});
    return {tips};
  }
  std::vector<Cut> cuts(3, tips);
  for (int k = 0; k < 3; ++k)
    for (const VertexSet third : diagonals[(k + 1) % 3])
      for (const VertexSet fourth : diagonals[(k + 2) % 3])
        cuts[k].push_back({diagonals[k][0], diagonals[k][1], third, fourth});
  return cuts;
}

/// Vertex v of child c is midway between the parent's vertices c and v.
Cut halves_of_box(unsigned n_vertices) {
  Cut cut(n_vertices, std::vector<VertexSet>(n_vertices));
  for (unsigned child = 0; child < n_vertices; ++child)
    for (unsigned vertex = 0; vertex < n_vertices; ++vertex)
      for (unsigned other = 0; other < n_vertices; ++other)
        if (((other ^ child) & ~(vertex ^ child)) == 0)
          cut[child][vertex] |= 1U << other;
  return cut;
}

/// Cutting along the shortest diagonal keeps the descendants of a tetrahedron well shaped.
int shortest_diagonal(const MeshDescription &mesh, int cell) {
  constexpr double tie = 1e-6; // rounding must not break ties
  int best = 0;
  double shortest = infinity;
  for (int k = 0; k < 3; ++k) {
    Point span{};
    for (int v = 0; v < 4; ++v)
      span +=
          ((diagonals[k][0] >> v) & 1 ? 1 : -1) * mesh.nodes[mesh_files::nodes_of(mesh, cell)[v]];
    if (length(span) < (1 - tie) * shortest) {
      shortest = length(span);
      best = k;
    }
  }
  return best;
}

MeshDescription refine_once(const MeshDescription &mesh, int order) {
  const int n_vertices = n_vertices_of(mesh);
  if (!is_simplex(mesh.shape))
    return subdivide(mesh, {halves_of_box(n_vertices)}, only_cut, mesh.shape, order);
  const auto choose = [&](int cell) { return n_vertices == 3 ? 0 : shortest_diagonal(mesh, cell); };
  return subdivide(mesh, red_cuts(n_vertices), choose, mesh.shape, order);
}

/// The central tetrahedron is on the vertices whose i + j + k has this parity.
Cut five_tetrahedra(int parity) {
  Cut cut(1);
  for (unsigned vertex = 0; vertex < 8; ++vertex)
    if (__builtin_parity(vertex) == parity)
      cut[0].push_back(1U << vertex);
    else
      cut.push_back({1U << vertex, 1U << (vertex ^ 1), 1U << (vertex ^ 2), 1U << (vertex ^ 4)});
  return cut;
}

Cut twenty_four_tetrahedra() {
  const mesh_files::CellLayout &cube = mesh_files::layout_of(CellShape::hexahedron, 1);
  Cut cut;
  for (int face = 0; face < 6; ++face) {
    const std::vector<int> &cycle = cube.faces[face].vertices;
    for (int k = 0; k < 4; ++k)
      cut.push_back({1U << cycle[k], 1U << cycle[(k + 1) % 4], vertices_of_face(cube, face), 0xff});
  }
  return cut;
}

/// A colour, 0 or 1, for each vertex, such that the ends of every edge differ.
std::optional<std::vector<int>> two_colours(const MeshDescription &mesh) {
  // Item 2 v + c stands for "vertex v has colour c"; a set holds statements that imply each other.
  const int n_nodes = static_cast<int>(mesh.nodes.size());
  DisjointSets statements(2 * n_nodes);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const int *nodes = mesh_files::nodes_of(mesh, cell);
    for (const auto &edge : mesh_files::layout_of(mesh).edges)
      for (const int colour : {0, 1})
        statements.join(2 * nodes[edge.ends[0]] + colour, 2 * nodes[edge.ends[1]] + 1 - colour);
  }
  const std::vector<int> sets = statements.numbering();
  std::vector<int> colours(n_nodes);
  for (std::size_t node = 0; node < colours.size(); ++node) {
    if (sets[2 * node] == sets[2 * node + 1])
      return {};
    colours[node] = sets[2 * node] < sets[2 * node + 1] ? 0 : 1;
  }
  return colours;
}

} // namespace

MeshDescription with_order(MeshDescription mesh, int order) {
  if (mesh.order == order)
    return mesh;
  Cut whole(1);
  for (int vertex = 0; vertex < n_vertices_of(mesh); ++vertex)
    whole[0].push_back(1U << vertex);
  return subdivide(mesh, {whole}, only_cut, mesh.shape, order);
}

MeshDescription refine_uniformly(MeshDescription mesh, int n_levels, int order) {
  for (int level = 1; level <= n_levels; ++level)
    mesh = refine_once(mesh, level == n_levels ? order : mesh.order);
  return with_order(std::move(mesh), order);
}

MeshDescription split_into_simplices(const MeshDescription &mesh, int order) {
  if (mesh.dimension == 2)
    return subdivide(mesh, {Cut{{0b0001, 0b0010, 0b0100}, {0b1000, 0b0100, 0b0010}}}, only_cut,
                     CellShape::triangle, order);
  if (const auto colours = two_colours(mesh)) {
    const auto parity = [&](int cell) { return (*colours)[*mesh_files::nodes_of(mesh, cell)]; };
    return subdivide(mesh, {five_tetrahedra(0), five_tetrahedra(1)}, parity, CellShape::tetrahedron,
                     order);
  }
  return subdivide(mesh, {twenty_four_tetrahedra()}, only_cut, CellShape::tetrahedron, order);
}

} // namespace suture
