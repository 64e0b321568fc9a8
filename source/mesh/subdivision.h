#pragma once

// Cutting cells into simplices by fixed patterns. The results have the given order of geometry.

#include "mesh/coarse_mesh.h"

namespace suture {

/// This rank's share of the coarse mesh after so many red refinements. Only simplices can have more
/// than none.
Mesh refine_red(const CoarseMesh &coarse, int n_levels, int order, const Communicator &comm);

/// Cuts a quadrilateral into 2 triangles, and a hexahedron into 5 tetrahedra, or into 24 where the
/// edges of the mesh have a cycle of odd length. `mesh` is `coarse` after n_levels refinements.
Mesh split_into_simplices(const Mesh &mesh, const CoarseMesh &coarse, int n_levels, int order);

} // namespace suture
