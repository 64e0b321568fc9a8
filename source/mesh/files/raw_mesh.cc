#include "mesh/files/raw_mesh.h"

#include <suture/errors.h>

#include <cassert>
#include <map>

namespace suture::mesh_files {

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
