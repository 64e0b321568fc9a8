#include "mesh/files/regions.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace suture::mesh_files {
namespace {

using EdgeKey = std::array<int, 2>;

EdgeKey edge_key(int a, int b) { return {std::min(a, b), std::max(a, b)}; }

std::string title_of(const RawGroup &group) {
  return group.name.empty() ? std::to_string(group.number.value_or(0)) : '"' + group.name + '"';
}

/// The cells at each vertex.
class VertexCells {
public:
  explicit VertexCells(const MeshDescription &mesh) : starts(mesh.nodes.size() + 1) {
    const auto for_each_pair = [&, &vertices = layout_of(mesh).vertices](const auto &visit) {
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        for (const int place : vertices)
          visit(nodes_of(mesh, cell)[place], cell);
    };
    for_each_pair([&](int vertex, int) { ++starts[vertex]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    cells.resize(starts.back());
    for_each_pair([&](int vertex, int cell) { cells[--starts[vertex]] = cell; });
  }

  const int *begin(int node) const { return cells.data() + starts[node]; }
  const int *end(int node) const { return cells.data() + starts[node + 1]; }
  bool is_vertex(int node) const { return node >= 0 && begin(node) != end(node); }

private:
  std::vector<int> starts;
  std::vector<int> cells;
};

/// Its work for a group is in proportion to the size of that group, not of the mesh.
class RegionBuilder {
public:
  RegionBuilder(const RawMesh &raw_mesh, const Renumbering &new_indices, const FaceTable &table,
                const MeshDescription &description)
      : raw(raw_mesh), renumbering(new_indices), faces(table), mesh(description),
        layout(layout_of(mesh)), vertex_cells(mesh), in_node_set(mesh.nodes.size()) {
    for (int node = static_cast<int>(raw.nodes.size()) - 1; node >= raw.first_added_node; --node)
      if (renumbering.nodes[node] >= 0)
        first_added_node = renumbering.nodes[node];
    for (const auto &[ends, nodes] : raw.added_edges)
      added_edges[{renumbering.nodes[ends[0]], renumbering.nodes[ends[1]]}] = &nodes;
  }

  Region build(const RawGroup &group) {
    Region region{group.name, group.number, {}, {}, {}, {}};
    add_node_set(group.nodes, region);
    for (const int element : group.elements)
      add_element(group, element, region);
    for (const RawGroup::Side &side : group.sides)
      add_side(group, side, region);
    sort_unique(region.cells);
    sort_unique(region.faces);
    sort_unique(region.edges);
    sort_unique(region.vertices);
    return region;
  }

  /// The groups with a point that is no vertex, such as the centre of an arc.
  std::vector<std::string> with_loose_points;

private:
  FaceKey vertices_of(const RawMesh::Element &element) const {
    const int n_vertices = traits_of(element.kind).n_vertices;
    FaceKey key{};
    for (int i = 0; i < n_vertices; ++i)
      key[i] = renumbering.nodes[raw.nodes_of(element)[i]];
    return make_face_key(key, n_vertices);
  }

  bool is_edge(const EdgeKey &key) const {
    if (key[0] < 0)
      return false;
    return std::any_of(vertex_cells.begin(key[0]), vertex_cells.end(key[0]), [&](int cell) {
      const int *nodes = nodes_of(mesh, cell);
      return std::any_of(layout.edges.begin(), layout.edges.end(), [&](const auto &edge) {
        return edge_key(nodes[edge.ends[0]], nodes[edge.ends[1]]) == key;
      });
    });
  }

  void add_element(const RawGroup &group, int index, Region &region) {
    if (renumbering.cells[index] >= 0) {
      region.cells.push_back(renumbering.cells[index]);
      return;
    }
    const RawMesh::Element &element = raw.elements[index];
    const ElementTraits &traits = traits_of(element.kind);
    const FaceKey key = vertices_of(element);
    const bool is_face = traits.dimension == mesh.dimension - 1;
    if (traits.dimension == 0 && vertex_cells.is_vertex(key[0]))
      region.vertices.push_back(key[0]);
    else if (traits.dimension == 0)
      with_loose_points.push_back(title_of(group));
    else if (is_face && faces.count(key) > 0)
      region.faces.push_back(key);
    else if (!is_face && is_edge({key[0], key[1]}))
      region.edges.push_back({key[0], key[1]});
    else
      refuse(raw.source,
             fmt::format("element {} ({}) of region {} is not {} of any cell. It must be meshed "
                         "together with the body, on the same nodes.",
                         element.number, traits.name, title_of(group),
                         is_face && mesh.dimension == 3 ? "a face" : "an edge"));
  }

  void add_side(const RawGroup &group, const RawGroup::Side &side, Region &region) {
    if (renumbering.cells[side.element] < 0) {
      add_element(group, side.element, region);
      return;
    }
    // The file's order of nodes counts, which a repaired cell no longer has.
    const int *nodes = raw.nodes_of(raw.elements[side.element]);
    const auto &sides = sides_of(mesh.shape);
    for (int i = 0; i < static_cast<int>(sides.size()); ++i) {
      if (side.side != i && side.side != RawGroup::outer_sides)
        continue;
      FaceKey key = face_key(nodes, sides[i]);
      for (int &vertex : key) // renumbering keeps the order
        vertex = vertex < 0 ? -1 : renumbering.nodes[vertex];
      if (side.side == i || faces.count(key) == 1)
        region.faces.push_back(key);
    }
  }

  void add_node_set(const std::vector<int> &raw_nodes, Region &region) {
    mark(raw_nodes, true);
    for (const int raw_node : raw_nodes)
      if (const int node = renumbering.nodes[raw_node]; vertex_cells.is_vertex(node))
        region.vertices.push_back(node);
    sort_unique(region.vertices);
    std::vector<EdgeKey> edges;
    for (const int vertex : region.vertices) {
      const auto n_before = static_cast<std::ptrdiff_t>(edges.size());
      std::for_each(vertex_cells.begin(vertex), vertex_cells.end(vertex),
                    [&](int cell) { add_marked_parts(cell, vertex, region.faces, edges); });
      std::sort(edges.begin() + n_before, edges.end());
      edges.erase(std::unique(edges.begin() + n_before, edges.end()), edges.end());
    }
    mark(raw_nodes, false);
    sort_unique(covered_edges);
    std::set_difference(edges.begin(), edges.end(), covered_edges.begin(), covered_edges.end(),
                        std::back_inserter(region.edges));
    covered_edges.clear();
  }

  void mark(const std::vector<int> &raw_nodes, bool value) {
    for (const int raw_node : raw_nodes)
      if (const int node = renumbering.nodes[raw_node]; node >= 0)
        in_node_set[node] = value;
  }

  bool is_marked_middle(int node) const { return node >= first_added_node || in_node_set[node]; }

  bool is_marked_edge(const EdgeKey &key, int middle) const {
    if (!in_node_set[key[0]] || !in_node_set[key[1]])
      return false;
    const auto added = added_edges.find(key);
    if (added == added_edges.end())
      return is_marked_middle(middle);
    const std::vector<int> &rim = *added->second;
    return !rim.empty() && std::all_of(rim.begin(), rim.end(), [&](int raw_node) {
      return renumbering.nodes[raw_node] < 0 || is_marked_middle(renumbering.nodes[raw_node]);
    });
  }

  bool is_marked_face(const int *nodes, const CellLayout::Face &face) const {
    const std::vector<int> &cycle = face.vertices;
    for (std::size_t i = 0; i < (cycle.size() == 2 ? 1 : cycle.size()); ++i)
      if (!is_marked_edge(edge_key(nodes[cycle[i]], nodes[cycle[(i + 1) % cycle.size()]]),
                          nodes[face.middles.empty() ? cycle[i] : face.middles[i]]))
        return false;
    return true;
  }

  /// Collects the cell's edges and outer faces in the node set whose lowest vertex is the given
  /// one.
  void add_marked_parts(int cell, int lowest, std::vector<FaceKey> &marked_faces,
                        std::vector<EdgeKey> &marked_edges) {
    const int *nodes = nodes_of(mesh, cell);
    for (const CellLayout::Edge &edge : layout.edges) {
      const EdgeKey key = edge_key(nodes[edge.ends[0]], nodes[edge.ends[1]]);
      if (key[0] == lowest && is_marked_edge(key, nodes[edge.middle]))
        marked_edges.push_back(key);
    }
    for (const CellLayout::Face &face : layout.faces) {
      const std::vector<int> &cycle = face.vertices;
      if (!is_marked_face(nodes, face))
        continue;
      const FaceKey key = face_key(nodes, cycle);
      if (key[0] != lowest || faces.count(key) != 1)
        continue;
      marked_faces.push_back(key);
      for (std::size_t i = 0; i < cycle.size(); ++i)
        covered_edges.push_back(edge_key(nodes[cycle[i]], nodes[cycle[(i + 1) % cycle.size()]]));
    }
  }

  const RawMesh &raw;
  const Renumbering &renumbering;
  const FaceTable &faces;
  const MeshDescription &mesh;
  const CellLayout &layout;
  VertexCells vertex_cells;
  std::vector<bool> in_node_set;
  /// As in the RawMesh, but in the description's numbering of nodes.
  int first_added_node = std::numeric_limits<int>::max();
  std::map<EdgeKey, const std::vector<int> *> added_edges;
  /// The edges of the faces that the current node set has given.
  std::vector<EdgeKey> covered_edges;
};

/// The dimension of a group's members; -1 for a node set, whose members have none of their own.
int dimension_of(const RawMesh &raw, const RawGroup &group, int mesh_dimension) {
  if (!group.elements.empty())
    return traits_of(raw.elements[group.elements[0]].kind).dimension;
  return group.sides.empty() ? -1 : mesh_dimension - 1;
}

/// Files number the groups of each dimension apart. Materials and boundaries never mean the same
/// group, but among boundaries a bare number can stand for only one: that of the highest dimension.
void separate_numbers(const RawMesh &raw, MeshDescription &mesh) {
  static constexpr std::array words{"node set", "point", "curve", "surface", "volume"};
  std::map<std::int64_t, std::map<int, Region *, std::greater<>>> holders;
  for (std::size_t i = 0; i < raw.groups.size(); ++i) {
    const RawGroup &group = raw.groups[i];
    if (group.number && !(group.elements.empty() && group.sides.empty() && group.nodes.empty()))
      holders[*group.number][dimension_of(raw, group, mesh.dimension)] = &mesh.regions[i];
  }
  for (const auto &[number, regions] : holders) {
    const Region *boundary = nullptr;
    for (const auto &[dimension, region] : regions) {
      if (region->name.empty() && regions.size() > 1)
        region->name = fmt::format("{} {}", words[dimension + 1], number);
      if (dimension == mesh.dimension)
        continue;
      if (boundary == nullptr) {
        boundary = region;
        continue;
      }
      region->number.reset();
      mesh.notes.push_back(
          fmt::format("As a boundary, the number {0} means \"{1}\". For the {2} of "
                      "that number, write Regions = {3}.",
                      number, boundary->name, words[dimension + 1], region->name));
    }
  }
}

} // namespace

void add_regions(const RawMesh &raw, const Renumbering &renumbering, const FaceTable &faces,
                 MeshDescription &mesh) {
  RegionBuilder builder(raw, renumbering, faces, mesh);
  for (const RawGroup &group : raw.groups)
    mesh.regions.push_back(builder.build(group));
  separate_numbers(raw, mesh);
  sort_unique(builder.with_loose_points);
  for (const std::string &title : builder.with_loose_points)
    mesh.notes.push_back(
        fmt::format("Left out the points of region {} that are no vertices of cells.", title));
}

} // namespace suture::mesh_files
