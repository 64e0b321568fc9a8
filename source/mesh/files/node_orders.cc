#include "mesh/files/node_orders.h"

#include <algorithm>

namespace suture::mesh_files {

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

} // namespace suture::mesh_files
