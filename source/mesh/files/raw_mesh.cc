#include "mesh/files/raw_mesh.h"

#include <suture/errors.h>

#include <cassert>
#include <map>

namespace suture::mesh_files {

const ElementTraits &traits_of(ElementKind kind) {
  static constexpr std::array<ElementTraits, 13> traits{{
      {"point", 0, 1, 1, 1, {}},
      {"2-node line", 1, 1, 2, 2, {}},
      {"3-node line", 1, 2, 2, 3, {}},
      {"3-node triangle", 2, 1, 3, 3, CellShape::triangle},
      {"6-node triangle", 2, 2, 3, 6, CellShape::triangle},
      {"4-node quadrilateral", 2, 1, 4, 4, CellShape::quadrilateral},
      {"8-node quadrilateral", 2, 2, 4, 8, CellShape::quadrilateral},
      {"9-node quadrilateral", 2, 2, 4, 9, CellShape::quadrilateral},
      {"4-node tetrahedron", 3, 1, 4, 4, CellShape::tetrahedron},
      {"10-node tetrahedron", 3, 2, 4, 10, CellShape::tetrahedron},
      {"8-node hexahedron", 3, 1, 8, 8, CellShape::hexahedron},
      {"20-node hexahedron", 3, 2, 8, 20, CellShape::hexahedron},
      {"27-node hexahedron", 3, 2, 8, 27, CellShape::hexahedron},
  }};
  return traits[static_cast<int>(kind)];
}

std::string unsupported_element(const std::string &description) {
  return description + " is not supported. Mesh with triangles, quadrilaterals, tetrahedra or "
                       "hexahedra of first or second order.";
}

int RawMesh::add_node(const std::array<double, 3> &location) {
  if (nodes.size() == max_entities)
    refuse(source, "the mesh has more than the limit of " + counted(max_entities, "node") + ".");
  nodes.push_back(location);
  return static_cast<int>(nodes.size()) - 1;
}

int RawMesh::add_element(ElementKind kind, std::int64_t number, const int *node_indices) {
  if (elements.size() == max_entities)
    refuse(source, "the mesh has more than the limit of " + counted(max_entities, "element") + ".");
  elements.push_back({number, static_cast<int>(element_nodes.size()), kind});
  element_nodes.insert(element_nodes.end(), node_indices, node_indices + traits_of(kind).n_nodes);
  return static_cast<int>(elements.size()) - 1;
}

void RawMesh::group_by_ids(const std::vector<std::int64_t> &ids) {
  assert(ids.size() == elements.size());
  std::map<std::pair<int, std::int64_t>, std::vector<int>> members;
  for (std::size_t i = 0; i < ids.size(); ++i)
    if (ids[i] >= 0)
      members[{traits_of(elements[i].kind).dimension, ids[i]}].push_back(static_cast<int>(i));
  for (auto &[key, list] : members)
    groups.push_back({"", key.second, std::move(list), {}, {}});
}

void refuse(const std::string &source, const std::string &cause) {
  throw InputError(source + ": " + cause);
}

} // namespace suture::mesh_files
