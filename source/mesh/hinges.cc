#include "mesh/hinges.h"

#include "base/disjoint_sets.h"
#include "mesh/files/face_table.h"

namespace suture {

bool has_hinge(const MeshDescription &mesh) {
  const mesh_files::CellLayout &layout = mesh_files::layout_of(mesh);
  // A vertex counts as an edge from itself to itself.
  std::vector<std::array<int, 2>> edges;
  edges.reserve(layout.vertices.size() + layout.edges.size());
  for (const int vertex : layout.vertices)
    edges.push_back({vertex, vertex});
  for (const mesh_files::CellLayout::Edge &edge : layout.edges)
    edges.push_back(edge.ends);
  const int per_cell = static_cast<int>(edges.size());
  const auto ends_of = [&](int cell, int edge) -> std::pair<int, int> {
    const int *nodes = mesh_files::nodes_of(mesh, cell);
    return std::minmax(nodes[edges[edge][0]], nodes[edges[edge][1]]);
  };

  DisjointSets copies(mesh.n_cells() * per_cell);
  mesh_files::FaceTable(mesh).for_each_face([&](const auto *first, const auto *last) {
    for (int i = 0; i < per_cell && last - first == 2; ++i)
      for (int j = 0; j < per_cell; ++j)
        if (ends_of(first[0].cell, i) == ends_of(first[1].cell, j))
          copies.join(first[0].cell * per_cell + i, first[1].cell * per_cell + j);
  });

  std::vector<std::pair<int, int>> distinct;
  for (int copy = 0; copy < mesh.n_cells() * per_cell; ++copy)
    if (copies.find(copy) == copy)
      distinct.push_back(ends_of(copy / per_cell, copy % per_cell));
  std::sort(distinct.begin(), distinct.end());
  return std::adjacent_find(distinct.begin(), distinct.end()) != distinct.end();
}

} // namespace suture
