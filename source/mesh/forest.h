#pragma once

// Uniform refinement of quadrilaterals and hexahedra, as a forest of p4est.

#include "mesh/coarse_mesh.h"

namespace suture {

/// A cell of the forest: one of 2^level along each axis of its coarse cell.
struct Leaf {
  int coarse_cell = 0;
  int level = 0;
  std::array<int, 3> place{};

  /// Where a point of the leaf's reference cell is in that of the coarse cell.
  Point in_coarse_cell(const Point &point) const;
  MeshCell cell(int dimension) const;
  VertexLabels vertex_labels(const CoarseMesh &coarse) const;
};

/// Starts p4est, silenced. A repeat does nothing.
void start_p4est();

/// This rank's share of the leaves, shaped by the coarse cells' own maps. Collective.
Mesh refine_forest(const CoarseMesh &coarse, int n_levels, const Basis &geometry,
                   const Communicator &comm);

} // namespace suture
