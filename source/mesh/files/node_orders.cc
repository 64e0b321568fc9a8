#include "mesh/files/node_orders.h"

#include <algorithm>

namespace suture::mesh_files {

int place_of_gmsh_node(ElementKind kind, int i) {
  static constexpr std::array<int, 27> hexahedron{0,  1,  2,  3,  4,  5,  6,  7,  8,
                                                  11, 16, 9,  17, 10, 18, 19, 12, 15,
                                                  13, 14, 24, 22, 20, 21, 23, 25, 26};
  static constexpr std::array<int, 18> prism{0, 1,  2,  3, 4,  5,  6,  8,  12,
                                             7, 13, 14, 9, 11, 10, 15, 17, 16};
  static constexpr std::array<int, 14> pyramid{0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12, 13};
  switch (traits_of(kind).family) {
  case ElementFamily::hexahedron:
    return hexahedron[i];
  case ElementFamily::prism:
    return prism[i];
  case ElementFamily::pyramid:
    return pyramid[i];
  case ElementFamily::tetrahedron:
    return i >= 8 ? 17 - i : i;
  default:
    return i;
  }
}

void move_upright_edges_last(ElementKind kind, ElementNodes &nodes) {
  const ElementTraits &traits = traits_of(kind);
  if (traits.order == 1 ||
      (traits.family != ElementFamily::hexahedron && traits.family != ElementFamily::prism))
    return;
  const int n = traits.n_vertices / 2;
  std::swap_ranges(nodes.begin() + 3 * n, nodes.begin() + 4 * n, nodes.begin() + 4 * n);
}

double middle_offset(const RawMesh &mesh, ElementKind kind, const ElementNodes &nodes) {
  const ElementTraits &traits = traits_of(kind);
  if (traits.order == 1)
    return 0;
  double sum = 0;
  int place = traits.n_vertices;
  for (const auto &[a, b] : edges_of(traits.family))
    sum += length(mesh.nodes[nodes[place++]] - 0.5 * (mesh.nodes[nodes[a]] + mesh.nodes[nodes[b]]));
  return sum;
}

void reorder_if_gmsh_pyramid(const RawMesh &mesh, ElementKind kind, ElementNodes &nodes) {
  if (traits_of(kind).family != ElementFamily::pyramid)
    return;
  ElementNodes reordered{};
  for (int i = 0; i < traits_of(kind).n_nodes; ++i)
    reordered[place_of_gmsh_node(kind, i)] = nodes[i];
  if (middle_offset(mesh, kind, reordered) < middle_offset(mesh, kind, nodes))
    nodes = reordered;
}

} // namespace suture::mesh_files
