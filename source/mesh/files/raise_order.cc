#include "mesh/files/raise_order.h"

#include "mesh/files/cell_map.h"

#include <unordered_map>

namespace suture::mesh_files {

void raise_order(RawMesh &mesh, int dimension) {
  std::unordered_map<std::uint64_t, int> middles;
  for (const RawMesh::Element &element : mesh.elements) {
    const ElementTraits &traits = traits_of(element.kind);
    if (traits.order == 1 || traits.dimension != dimension)
      continue;
    const int *nodes = mesh.nodes_of(element);
    const int *middle = nodes + traits.n_vertices;
    for (const auto &[a, b] : edges_of(traits.family))
      middles.emplace(edge_code(nodes[a], nodes[b]), *middle++);
  }
  mesh.first_added_node = std::min(mesh.first_added_node, static_cast<int>(mesh.nodes.size()));
  const auto middle_of = [&](int a, int b) {
    if (a == b)
      return a;
    const auto [entry, is_new] = middles.try_emplace(edge_code(a, b));
    if (is_new)
      entry->second = mesh.add_node(0.5 * mesh.nodes[a] + 0.5 * mesh.nodes[b]);
    return entry->second;
  };

  std::vector<int> element_nodes;
  for (RawMesh::Element &element : mesh.elements) {
    const ElementTraits &traits = traits_of(element.kind);
    const int *nodes = mesh.nodes_of(element);
    element.first_node = static_cast<int>(element_nodes.size());
    element_nodes.insert(element_nodes.end(), nodes, nodes + traits.n_nodes);
    if (traits.order == 2 || traits.dimension != dimension)
      continue;
    for (const auto &[a, b] : edges_of(traits.family))
      element_nodes.push_back(middle_of(nodes[a], nodes[b]));
    const auto n_nodes = static_cast<int>(element_nodes.size()) - element.first_node;
    element.kind = kind_with(traits.family, n_nodes).value_or(element.kind);
  }
  mesh.element_nodes = std::move(element_nodes);
}

} // namespace suture::mesh_files
