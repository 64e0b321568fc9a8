#include "mesh/files/regions.h"

#include <fmt/core.h>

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
        layout(layout_of(mesh)), vertex_cells(mesh), in_node_set(mesh.nodes.size()) {}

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

  /// Collects the cell's edges and outer faces in the node set whose lowest vertex is the given
  /// one.
  void add_marked_parts(int cell, int lowest, std::vector<FaceKey> &marked_faces,
                        std::vector<EdgeKey> &marked_edges) {
    const int *nodes = nodes_of(mesh, cell);
    const auto is_marked = [&](int place) -> bool { return in_node_set[nodes[place]]; };
    for (const CellLayout::Edge &edge : layout.edges) {
      const EdgeKey key = edge_key(nodes[edge.ends[0]], nodes[edge.ends[1]]);
      if (key[0] == lowest && in_node_set[key[1]] && is_marked(edge.middle))
        marked_edges.push_back(key);
    }
    for (const CellLayout::Face &face : layout.faces) {
      const std::vector<int> &cycle = face.vertices;
      const auto is_lower = [&](int place) { return nodes[place] < lowest || !is_marked(place); };
      if (std::any_of(cycle.begin(), cycle.end(), is_lower) ||
          !std::all_of(face.middles.begin(), face.middles.end(), is_marked))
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
  /// The edges of the faces that the current node set has given.
  std::vector<EdgeKey> covered_edges;
};

} // namespace

void add_regions(const RawMesh &raw, const Renumbering &renumbering, const FaceTable &faces,
                 MeshDescription &mesh) {
  RegionBuilder builder(raw, renumbering, faces, mesh);
  for (const RawGroup &group : raw.groups)
    mesh.regions.push_back(builder.build(group));
  sort_unique(builder.with_loose_points);
  for (const std::string &title : builder.with_loose_points)
    mesh.notes.push_back(
        fmt::format("Left out the points of region {} that are no vertices of cells.", title));
}

} // namespace suture::mesh_files
