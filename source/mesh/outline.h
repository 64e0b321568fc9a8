#pragma once

#include "mesh/files/mesh_description.h"

namespace suture {

struct RegionOutline {
  std::string name;
  std::optional<std::int64_t> number;
  std::size_t n_cells = 0;
  std::size_t n_faces = 0;
  std::size_t n_edges = 0;
  std::size_t n_vertices = 0;
};

/// What every rank knows of the whole mesh, as it was read or generated.
struct MeshOutline {
  MeshOutline() = default;
  explicit MeshOutline(const MeshDescription &mesh)
      : source(mesh.source), shape(mesh.shape), order(mesh.order), n_cells(mesh.n_cells()),
        stated_geometry(mesh.stated_geometry), notes(mesh.notes), warnings(mesh.warnings) {
    for (const Region &region : mesh.regions)
      regions.push_back({region.name, region.number, region.cells.size(), region.faces.size(),
                         region.edges.size(), region.vertices.size()});
  }

  std::string source;
  CellShape shape = CellShape::hexahedron;
  int order = 1;
  int n_cells = 0;
  StatedGeometry stated_geometry = StatedGeometry::none;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
  std::vector<RegionOutline> regions;
};

} // namespace suture
