#include "mesh/subdivision.h"

#include "base/disjoint_sets.h"

#include <optional>

namespace suture {
namespace {

/// A cell by its vertices, each at the centre of some vertices of its parent.
using Corners = std::vector<VertexSet>;
using Cut = std::vector<Corners>;

/// One cell of a cut, tabulated.
class Child {
public:
  Child(Corners vertices, const Basis &parent, const Basis &geometry)
      : corners(oriented(std::move(vertices), parent.cell, geometry.cell)),
        map(parent, node_points(parent.cell, geometry)) {
    for (int face = 0; face < geometry.cell.n_faces(); ++face) {
      VertexSet spanned = 0;
      for_each_vertex(geometry.cell.faces[face], [&](int k) { spanned |= corners[k]; });
      parent_faces.push_back(face_holding(spanned, parent.cell));
    }
  }

  /// The parent's nodes are at `offsets` from `origin`.
  void add_to(MeshBuilder &builder, const MeshCell &parent, std::int64_t id,
              const VertexLabels &parent_labels, const NodalVectors &offsets,
              const Point &origin) const {
    MeshCell cell = parent;
    cell.id = id;
    for (std::size_t face = 0; face < parent_faces.size(); ++face)
      cell.coarse_faces[face] =
          parent_faces[face] < 0 ? MeshCell::inside : parent.coarse_faces[parent_faces[face]];
    VertexLabels labels{};
    for (std::size_t k = 0; k < corners.size(); ++k)
      labels[k] = mean_label(parent_labels, corners[k]);
    builder.add(cell, labels,
                [&](int node) { return origin + map.interpolate(node, offsets.data()); });
  }

private:
  static Corners oriented(Corners corners, const ReferenceCell &parent, const ReferenceCell &cell) {
    Triad edges{Point{}, Point{}, unit_vector(2)};
    for (int axis = 0; axis < cell.dimension; ++axis)
      edges[axis] = parent.centre_of(corners[axis + 1]) - parent.centre_of(corners[0]);
    if (Jacobian(edges).determinant < 0)
      std::swap(corners[0], corners[1]);
    return corners;
  }

  static int face_holding(VertexSet vertices, const ReferenceCell &cell) {
    for (int face = 0; face < cell.n_faces(); ++face)
      if (is_subset(vertices, cell.faces[face]))
        return face;
    return -1;
  }

  std::vector<Point> node_points(const ReferenceCell &parent, const Basis &geometry) const {
    std::vector<Point> points;
    for (int node = 0; node < geometry.size(); ++node) {
      const VertexSet vertices = geometry.vertices_of(node);
      Point sum{};
      for_each_vertex(vertices, [&](int k) { sum += parent.centre_of(corners[k]); });
      points.push_back(sum / count_of(vertices));
    }
    return points;
  }

  Corners corners;
  Tabulation map;
  std::vector<int> parent_faces;
};

/// The cells with ids from `first` up to `last`.
struct IdRange {
  std::int64_t first = 0;
  std::int64_t last = std::numeric_limits<std::int64_t>::max();

  /// The cells so many halvings up that have descendants in the range.
  IdRange ancestors(int n_halvings) const {
    return first == last ? IdRange{0, 0}
                         : IdRange{first >> n_halvings, ((last - 1) >> n_halvings) + 1};
  }
};

/// Applies to each cell the cut that choose(cell) names. All cuts have the same number of children.
template <typename Choose>
Mesh subdivide(const Mesh &mesh, const std::vector<Cut> &cuts, const Choose &choose,
               const Basis &geometry, const IdRange &kept = {}) {
  std::vector<std::vector<Child>> families(cuts.size());
  for (std::size_t i = 0; i < cuts.size(); ++i)
    for (const Corners &corners : cuts[i])
      families[i].emplace_back(corners, *mesh.geometry, geometry);

  MeshBuilder builder(geometry, mesh.cells.size() * cuts[0].size());
  NodalVectors offsets;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    // Offsets from one node keep a coordinate exact where it is constant.
    mesh.get_points(cell, offsets);
    const Point origin = offsets[0];
    for (int node = 0; node < mesh.geometry->size(); ++node)
      offsets[node] -= origin;
    const VertexLabels labels = mesh.vertex_labels(cell);
    std::int64_t id = mesh.cells[cell].id * static_cast<std::int64_t>(cuts[0].size());
    for (const Child &child : families[choose(cell)]) {
      if (id >= kept.first && id < kept.last)
        child.add_to(builder, mesh.cells[cell], id, labels, offsets, origin);
      ++id;
    }
  }
  return builder.finish();
}

Mesh coarse_cells(const CoarseMesh &coarse, const IdRange &range, const Basis &geometry) {
  const Tabulation map(coarse.geometry(), geometry.node_points());
  const Basis &source = coarse.geometry();
  MeshBuilder builder(geometry, range.last - range.first);
  MeshCell cell;
  cell.coarse_faces = {0, 1, 2, 3, 4, 5};
  NodalVectors positions;
  for (cell.id = range.first; cell.id < range.last; ++cell.id) {
    cell.coarse_cell = static_cast<int>(cell.id);
    for (int node = 0; node < source.size(); ++node)
      positions[node] = coarse.point(cell.coarse_cell, node);
    builder.add(cell, coarse.vertex_labels(cell.coarse_cell),
                [&](int node) { return map.interpolate(node, positions.data()); });
  }
  return builder.finish();
}

/// The three pairs of opposite edges of a tetrahedron. Their midpoints are the corners of the
/// octahedron that is left when its four tips are cut off.
constexpr std::array<std::array<VertexSet, 2>, 3> diagonals{
    {{0b0011, 0b1100}, {0b0101, 0b1010}, {0b1001, 0b0110}}};

std::vector<Cut> red_cuts(const ReferenceCell &cell) {
  Cut tips(cell.n_vertices());
  for (int tip = 0; tip < cell.n_vertices(); ++tip)
    for (int other = 0; other < cell.n_vertices(); ++other)
      tips[tip].push_back(1U << tip | 1U << other);
  if (cell.dimension == 2) {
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

/// Cutting along the shortest diagonal keeps the descendants of a tetrahedron well shaped.
int shortest_diagonal(const Mesh &mesh, int cell) {
  int best = 0;
  double shortest = infinity;
  for (int k = 0; k < 3; ++k) {
    Point span{};
    for_each_vertex(diagonals[k][0], [&](int v) { span += mesh.points[mesh.vertex(cell, v)]; });
    for_each_vertex(diagonals[k][1], [&](int v) { span -= mesh.points[mesh.vertex(cell, v)]; });
    // Rounding must not break ties.
    if (length(span) < (1 - 1e-6) * shortest) {
      shortest = length(span);
      best = k;
    }
  }
  return best;
}

/// The central tetrahedron is on the vertices whose i + j + k has this parity.
Cut five_tetrahedra(int parity) {
  Cut cut(1);
  for (unsigned vertex = 0; vertex < 8; ++vertex)
    if (count_of(vertex) % 2 == parity)
      cut[0].push_back(1U << vertex);
    else
      cut.push_back({1U << vertex, 1U << (vertex ^ 1), 1U << (vertex ^ 2), 1U << (vertex ^ 4)});
  return cut;
}

Cut twenty_four_tetrahedra(const ReferenceCell &cube) {
  Cut cut;
  for (const VertexSet face : cube.faces)
    for (const auto &[first, second] : cube.edges)
      if (is_subset(1U << first | 1U << second, face))
        cut.push_back({1U << first, 1U << second, face, cube.all_vertices()});
  return cut;
}

/// A colour, 0 or 1, for each vertex, such that the ends of every edge differ.
std::optional<std::vector<int>> two_colours(const CoarseMesh &coarse) {
  // Item 2 v + c stands for "vertex v has colour c"; a set holds statements that imply each other.
  const int n_nodes = static_cast<int>(coarse.description().nodes.size());
  DisjointSets statements(2 * n_nodes);
  for (int cell = 0; cell < coarse.n_cells(); ++cell)
    for (const auto &[first, second] : coarse.reference().edges)
      for (const int colour : {0, 1})
        statements.join(2 * coarse.vertex(cell, first) + colour,
                        2 * coarse.vertex(cell, second) + 1 - colour);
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

Mesh refine_red(const CoarseMesh &coarse, int n_levels, int order, const Communicator &comm) {
  const ReferenceCell &cell = coarse.reference();
  const std::int64_t n_leaves = std::int64_t{coarse.n_cells()} << (cell.dimension * n_levels);
  const IdRange leaves{n_leaves * comm.rank() / comm.size(),
                       n_leaves * (comm.rank() + 1) / comm.size()};
  const auto range_on = [&](int level) {
    return leaves.ancestors(cell.dimension * (n_levels - level));
  };
  const auto geometry_on = [&](int level) -> const Basis & {
    return level == n_levels ? Basis::of_order(cell.shape, order) : coarse.geometry();
  };
  Mesh mesh = coarse_cells(coarse, range_on(0), geometry_on(0));
  const auto choose = [&](int c) { return cell.dimension == 2 ? 0 : shortest_diagonal(mesh, c); };
  for (int level = 1; level <= n_levels; ++level)
    mesh = subdivide(mesh, red_cuts(cell), choose, geometry_on(level), range_on(level));
  return mesh;
}

Mesh split_into_simplices(const Mesh &mesh, const CoarseMesh &coarse, int n_levels, int order) {
  const auto only = [](int /*cell*/) { return 0; };
  if (mesh.dimension() == 2)
    return subdivide(mesh, {Cut{{0b0001, 0b0010, 0b0100}, {0b1000, 0b0100, 0b0010}}}, only,
                     Basis::of_order(CellShape::triangle, order));

  const Basis &geometry = Basis::of_order(CellShape::tetrahedron, order);
  const std::vector<Cut> cuts{five_tetrahedra(0), five_tetrahedra(1)};
  if (n_levels > 0) {
    // After a refinement all coarse vertices are even, and an id ends in the parities of i, j, k.
    const auto parity = [&](int cell) { return count_of(mesh.cells[cell].id & 0b111) % 2; };
    return subdivide(mesh, cuts, parity, geometry);
  }
  if (const auto colours = two_colours(coarse)) {
    const auto parity = [&](int cell) {
      return (*colours)[coarse.vertex(mesh.cells[cell].coarse_cell, 0)];
    };
    return subdivide(mesh, cuts, parity, geometry);
  }
  return subdivide(mesh, {twenty_four_tetrahedra(mesh.reference())}, only, geometry);
}

} // namespace suture
