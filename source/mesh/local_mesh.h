#pragma once

#include "mesh/cell_shape.h"
#include "mesh/outline.h"

#include <cstdint>
#include <vector>

namespace suture {

/// A cell of the fine mesh: one of 2^level along each axis of its coarse cell.
struct MeshCell {
  /// In LocalMesh::coarse.
  int coarse_cell = 0;
  int level = 0;
  std::array<int, 3> place{};
  /// Puts the coarse cells of all ranks in one order.
  int coarse_id = 0;
  int subdomain = 0;
  /// The mean of its vertices.
  Point centre{};

  /// Where a point of its unit cell is in that of the coarse cell.
  Point in_coarse_cell(const Point &point) const {
    return Point{place[0] + point[0], place[1] + point[1], place[2] + point[2]} / (1 << level);
  }
};

/// A face between one of this rank's cells and another cell. With hanging nodes, a face of the
/// coarser cell has a link for each finer one.
struct FaceLink {
  int cell;
  int face;
  /// The other cell, as its own rank numbers it.
  int other_cell;
  int other_rank;
};

/// This rank's cells of the fine mesh, as far as they can be told without deal.II's headers. They
/// are numbered subdomain by subdomain, and their faces as in deal.II.
struct LocalMesh {
  Communicator comm;
  MeshOutline outline;
  CellShape shape = CellShape::hexahedron;
  /// Of the geometry.
  int order = 1;
  /// Whether faces may stand for a curved surface.
  bool is_curved = false;

  /// At least the coarse cells that this rank's cells lie in, with their regions.
  MeshDescription coarse;
  std::vector<MeshCell> cells;
  /// Those that shape the cells, cell after cell in the order of MeshDescription.
  std::vector<Point> nodes;
  std::vector<FaceLink> links;
  /// For each cell, a bit for each face on the outer boundary.
  std::vector<std::uint8_t> outer_faces;
  /// The vertices of each face of a cell.
  std::vector<std::vector<int>> face_vertices;

  /// These are of all ranks.
  std::int64_t n_global_cells = 0;
  Bounds bounds;
  /// "METIS", or "4 x 4 x 2 boxes".
  std::string partition_method;

  const mesh_files::CellLayout &layout() const { return mesh_files::layout_of(shape, order); }
  int dimension() const { return coarse.dimension; }
  int n_cells() const { return static_cast<int>(cells.size()); }
  int n_faces() const { return static_cast<int>(face_vertices.size()); }
  bool is_outer(int cell, int face) const { return ((outer_faces[cell] >> face) & 1) != 0; }
  const Point *nodes_of(int cell) const {
    return &nodes[static_cast<std::size_t>(cell) * layout().n_nodes()];
  }
  Bounds bounds_of(int cell) const {
    Bounds box;
    for (int k = 0; k < layout().n_nodes(); ++k)
      box.include(nodes_of(cell)[k]);
    return box;
  }
};

} // namespace suture
