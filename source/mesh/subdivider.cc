#include "mesh/subdivider.h"

#include "mesh/cell_shape.h"
#include "mesh/files/face_table.h"

#include <map>
#include <unordered_map>

namespace suture {
namespace {

using mesh_files::CellLayout;
using mesh_files::FaceKey;

int count_of(VertexSet set) { return __builtin_popcount(set); }

Point centre_of(VertexSet set, const std::vector<Point> &vertices) {
  Point sum{};
  for (std::size_t k = 0; k < vertices.size(); ++k)
    if ((set >> k) & 1)
      sum += vertices[k];
  return sum / count_of(set);
}

/// One cell of a cut, tabulated.
struct Child {
  Child(std::vector<VertexSet> vertices, const MeshDescription &parent, const MeshDescription &mesh)
      : corners(std::move(vertices)) {
    const std::vector<Point> parent_vertices = unit_nodes(parent.shape, 1);
    std::vector<Point> places;
    places.reserve(corners.size());
    for (const VertexSet corner : corners)
      places.push_back(centre_of(corner, parent_vertices));
    if (is_simplex(mesh.shape) && is_mirrored(places)) {
      std::swap(corners[0], corners[1]);
      std::swap(places[0], places[1]);
    }

    const CellLayout &layout = mesh_files::layout_of(mesh);
    std::vector<Point> nodes;
    for (int node = 0; node < layout.n_nodes(); ++node) {
      around_nodes.push_back(vertices_around(layout, node));
      nodes.push_back(centre_of(around_nodes.back(), places));
    }
    weights = node_weights(parent.shape, parent.order, nodes);
    for (int face = 0; face < static_cast<int>(layout.faces.size()); ++face)
      parent_faces.push_back(
          face_holding(vertices_of_face(layout, face), mesh_files::layout_of(parent)));
  }

  static bool is_mirrored(const std::vector<Point> &simplex) {
    Triad edges{Point{}, Point{}, unit_vector(2)};
    for (std::size_t k = 1; k < simplex.size(); ++k)
      edges[k - 1] = simplex[k] - simplex[0];
    return Jacobian(edges).determinant < 0;
  }

  int face_holding(VertexSet own_vertices, const CellLayout &parent) const {
    VertexSet spanned = 0;
    for (std::size_t k = 0; k < corners.size(); ++k)
      if ((own_vertices >> k) & 1)
        spanned |= corners[k];
    for (int face = 0; face < static_cast<int>(parent.faces.size()); ++face)
      if ((spanned & ~vertices_of_face(parent, face)) == 0)
        return face;
    return -1;
  }

  std::vector<VertexSet> corners;
  /// For each node: the child's vertices around it, and the weights of the parent's nodes.
  std::vector<VertexSet> around_nodes;
  std::vector<NodeWeights> weights;
  /// For each face the parent's face that it lies in, or -1.
  std::vector<int> parent_faces;
};

struct KeyHash {
  std::size_t operator()(const FaceKey &key) const {
    std::size_t hash = 0;
    for (const int vertex : key)
      hash = hash * 0x9e3779b97f4a7c15 + vertex;
    return hash;
  }
};

template <typename Value>
using ByVertices = std::unordered_map<FaceKey, Value, KeyHash>;

/// Names the centre of some vertices by their numbers. If there are more than four, it is a
/// hexahedron's centre, which the ends of a diagonal name as well.
FaceKey key_of(VertexSet set, const std::vector<int> &vertices) {
  if (count_of(set) > 4)
    set = 1U | 1U << (vertices.size() - 1);
  FaceKey key{};
  int size = 0;
  for (std::size_t k = 0; k < vertices.size(); ++k)
    if ((set >> k) & 1)
      key[size++] = vertices[k];
  return mesh_files::make_face_key(key, size);
}

class Subdivider {
public:
  Subdivider(const MeshDescription &parent_mesh, MeshDescription &child_mesh)
      : parents(parent_mesh), mesh(child_mesh), parent_layout(mesh_files::layout_of(parents)),
        layout(mesh_files::layout_of(mesh)) {
    for (const Region &region : parents.regions)
      for (const FaceKey &face : region.faces)
        parts_of_faces[face];
  }

  void add_children(int parent, const std::vector<Child> &children) {
    const int *parent_nodes = mesh_files::nodes_of(parents, parent);
    get_nodes(parents, parent, positions);
    parent_vertices.clear();
    for (const int vertex : parent_layout.vertices)
      parent_vertices.push_back(parent_nodes[vertex]);

    // The faces in a region that the other side has not cut already.
    std::vector<std::vector<FaceKey> *> parts;
    for (const CellLayout::Face &face : parent_layout.faces) {
      const auto found = parts_of_faces.find(mesh_files::face_key(parent_nodes, face.vertices));
      parts.push_back(found != parts_of_faces.end() && found->second.empty() ? &found->second
                                                                             : nullptr);
    }
    for (const Child &child : children) {
      add_cell(child);
      mesh.cell_numbers.push_back(parents.cell_numbers[parent]);
      const int *nodes = mesh_files::nodes_of(mesh, mesh.n_cells() - 1);
      for (std::size_t face = 0; face < layout.faces.size(); ++face)
        if (const int holder = child.parent_faces[face]; holder >= 0 && parts[holder] != nullptr)
          parts[holder]->push_back(mesh_files::face_key(nodes, layout.faces[face].vertices));
    }
    first_children.push_back(mesh.n_cells());
  }

  Region divided(const Region &parent) const {
    Region region{parent.name, parent.number, {}, {}, {}, {}};
    for (const int cell : parent.cells)
      for (int child = first_children[cell]; child < first_children[cell + 1]; ++child)
        region.cells.push_back(child);
    for (const FaceKey &face : parent.faces)
      for (const FaceKey &part : parts_of_faces.at(face))
        region.faces.push_back(part);
    for (const auto &[first, second] : parent.edges) {
      const auto middle = vertices.find(mesh_files::make_face_key({first, second}, 2));
      if (middle == vertices.end()) {
        region.edges.push_back({same_vertex(first), same_vertex(second)});
      } else {
        region.edges.push_back({same_vertex(first), middle->second});
        region.edges.push_back({middle->second, same_vertex(second)});
      }
    }
    for (const int vertex : parent.vertices)
      region.vertices.push_back(same_vertex(vertex));
    return region;
  }

private:
  int same_vertex(int old) const { return vertices.at(mesh_files::make_face_key({old}, 1)); }

  int node_at(ByVertices<int> &known, const FaceKey &key, const NodeWeights &weights) {
    const auto [entry, is_new] = known.try_emplace(key, static_cast<int>(mesh.nodes.size()));
    if (is_new)
      mesh.nodes.push_back(weights.image(positions.data()));
    return entry->second;
  }

  void add_cell(const Child &child) {
    child_vertices.clear();
    for (std::size_t k = 0; k < child.corners.size(); ++k)
      child_vertices.push_back(node_at(vertices, key_of(child.corners[k], parent_vertices),
                                       child.weights[layout.vertices[k]]));
    for (int node = 0; node < layout.n_nodes(); ++node) {
      const FaceKey key = key_of(child.around_nodes[node], child_vertices);
      mesh.cell_nodes.push_back(key[1] < 0 ? key[0] : node_at(middles, key, child.weights[node]));
    }
  }

  const MeshDescription &parents;
  MeshDescription &mesh;
  const CellLayout &parent_layout;
  const CellLayout &layout;
  /// New vertices by the old ones around them, and the other nodes by the new vertices.
  ByVertices<int> vertices;
  ByVertices<int> middles;
  ByVertices<std::vector<FaceKey>> parts_of_faces;
  std::vector<int> first_children{0};

  std::vector<Point> positions;
  std::vector<int> parent_vertices;
  std::vector<int> child_vertices;
};

} // namespace

VertexSet vertices_around(const CellLayout &layout, int node) {
  // The vertices that lie on every face that the node lies on.
  const auto &position = layout.positions[node];
  const auto sum = [](const std::array<int, 3> &p) { return p[0] + p[1] + p[2]; };
  VertexSet set = 0;
  for (std::size_t k = 0; k < layout.vertices.size(); ++k) {
    const auto &vertex = layout.positions[layout.vertices[k]];
    bool is_around = !layout.is_simplex || sum(position) < 2 || sum(vertex) == 2;
    for (int axis = 0; axis < 3; ++axis)
      is_around = is_around && std::abs(position[axis] - vertex[axis]) < 2;
    set |= is_around ? 1U << k : 0;
  }
  return set;
}

VertexSet vertices_of_face(const CellLayout &layout, int face) {
  VertexSet set = 0;
  for (const int node : layout.faces[face].vertices)
    set |= vertices_around(layout, node);
  return set;
}

MeshDescription subdivide(const MeshDescription &mesh, const std::vector<Cut> &cuts,
                          const std::function<int(int cell)> &choose, CellShape shape, int order) {
  MeshDescription result;
  result.source = mesh.source;
  result.dimension = mesh.dimension;
  result.shape = shape;
  result.order = order;
  result.nodes_per_cell = mesh_files::layout_of(result).n_nodes();
  std::vector<std::vector<Child>> families(cuts.size());
  for (std::size_t i = 0; i < cuts.size(); ++i)
    for (const std::vector<VertexSet> &corners : cuts[i])
      families[i].emplace_back(corners, mesh, result);

  Subdivider subdivider(mesh, result);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    subdivider.add_children(cell, families[choose(cell)]);
  for (const Region &region : mesh.regions)
    result.regions.push_back(subdivider.divided(region));
  return result;
}

} // namespace suture
