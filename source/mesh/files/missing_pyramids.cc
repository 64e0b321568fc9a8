#include "mesh/files/missing_pyramids.h"

#include "mesh/files/location.h"

#include <fmt/format.h>

namespace suture::mesh_files {
namespace {

/// An edge of a tetrahedron, and another of its vertices.
using Triangle = std::pair<std::uint64_t, int>;

std::vector<Triangle> triangles_of_tetrahedra(const RawMesh &mesh,
                                              const std::vector<bool> &on_brick) {
  std::vector<Triangle> triangles;
  for (const RawMesh::Element &element : mesh.elements) {
    if (traits_of(element.kind).family != ElementFamily::tetrahedron)
      continue;
    const int *nodes = mesh.nodes_of(element);
    for (const auto &[a, b] : edges_of(ElementFamily::tetrahedron))
      for (int c = 0; c < 4; ++c)
        if (c != a && c != b && on_brick[nodes[a]] && on_brick[nodes[b]])
          triangles.emplace_back(edge_code(nodes[a], nodes[b]), nodes[c]);
  }
  sort_unique(triangles);
  return triangles;
}

bool has_apex(const std::vector<Triangle> &triangles, const std::array<std::uint64_t, 4> &edges) {
  for (auto first = std::lower_bound(triangles.begin(), triangles.end(), Triangle{edges[0], 0});
       first != triangles.end() && first->first == edges[0]; ++first)
    if (std::all_of(edges.begin(), edges.end(), [&](std::uint64_t edge) {
          return std::binary_search(triangles.begin(), triangles.end(),
                                    Triangle{edge, first->second});
        }))
      return true;
  return false;
}

} // namespace

void refuse_missing_pyramids(const RawMesh &mesh) {
  std::vector<const RawMesh::Element *> bricks;
  std::vector<bool> on_brick(mesh.nodes.size());
  for (const RawMesh::Element &element : mesh.elements) {
    const ElementTraits &traits = traits_of(element.kind);
    if (traits.family == ElementFamily::pyramid)
      return;
    if (traits.family != ElementFamily::hexahedron && traits.family != ElementFamily::prism)
      continue;
    const int *nodes = mesh.nodes_of(element);
    if (traits.family == ElementFamily::hexahedron && nodes[4] == nodes[6])
      return; // a pyramid in the form of a hexahedron
    bricks.push_back(&element);
    for (int i = 0; i < traits.n_vertices; ++i)
      on_brick[nodes[i]] = true;
  }
  const std::vector<Triangle> triangles = triangles_of_tetrahedra(mesh, on_brick);
  for (const RawMesh::Element *brick : bricks)
    for (const std::vector<int> &side : sides_of(traits_of(brick->kind).family)) {
      const int *nodes = mesh.nodes_of(*brick);
      const auto edge = [&](int i) { return edge_code(nodes[side[i]], nodes[side[(i + 1) % 4]]); };
      if (side.size() == 4 && has_apex(triangles, {edge(0), edge(1), edge(2), edge(3)}))
        refuse(mesh.source,
               fmt::format(
                   "a quadrilateral face of cell {} at {} meets tetrahedra, with no pyramid "
                   "between them.{}",
                   brick->number, place_text(mesh.nodes[nodes[side[0]]], 3), lost_pyramids_hint));
    }
}

} // namespace suture::mesh_files
