#pragma once

#include "mesh/files/face_table.h"

#include <map>

namespace suture {

/// Adds a generator's cells to a description, and turns their material and boundary ids into
/// regions.
class NumberedRegions {
public:
  explicit NumberedRegions(MeshDescription &description) : mesh(description) {}

  /// `number` is that of the coarse cell.
  void add_cell(const std::vector<int> &nodes, std::int64_t number, std::int64_t id) {
    regions[id].cells.push_back(mesh.n_cells());
    mesh.cell_nodes.insert(mesh.cell_nodes.end(), nodes.begin(), nodes.end());
    mesh.cell_numbers.push_back(number);
  }

  void add_face(const mesh_files::FaceKey &vertices, int n_vertices, std::int64_t id) {
    regions[id].faces.push_back(mesh_files::make_face_key(vertices, n_vertices));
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
