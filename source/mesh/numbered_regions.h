#pragma once

#include "mesh/reference_cell.h"

#include <map>

namespace suture {

/// Adds a generator's cells to a description, and turns their material and boundary ids into
/// regions.
class NumberedRegions {
public:
  using Vertices = std::array<int, ReferenceCell::max_vertices>;

  explicit NumberedRegions(MeshDescription &description) : mesh(description) {}

  void add_cell(const Vertices &vertices, std::int64_t id) {
    regions[id].cells.push_back(mesh.n_cells());
    mesh.cell_nodes.insert(mesh.cell_nodes.end(), vertices.begin(),
                           vertices.begin() + mesh.nodes_per_cell);
    mesh.cell_numbers.push_back(mesh.n_cells());
  }

  /// `face` picks from the vertices.
  void add_face(const Vertices &vertices, VertexSet face, std::int64_t id) {
    std::array<int, 4> members{-1, -1, -1, -1};
    auto end = members.begin();
    for_each_vertex(face, [&](int vertex) {
      *end = vertices[vertex];
      std::rotate(std::upper_bound(members.begin(), end, *end), end, end + 1);
      ++end;
    });
    regions[id].faces.push_back(members);
  }

  void finish() {
    for (auto &[id, region] : regions) {
      region.number = id;
      mesh.regions.push_back(std::move(region));
    }
  }

private:
  MeshDescription &mesh;
  std::map<std::int64_t, Region> regions;
};

} // namespace suture
