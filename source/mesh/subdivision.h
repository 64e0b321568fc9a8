#pragma once

// Cutting the cells of a description by fixed patterns, for what deal.II's parallel meshes cannot
// do: refining simplices, and splitting curved cells into them. Regions are kept, and the results
// have the given order of geometry.

#include "mesh/files/mesh_description.h"

namespace suture {

/// The same cells.
MeshDescription with_order(MeshDescription mesh, int order);

/// Halves every edge, so many times.
MeshDescription refine_uniformly(MeshDescription mesh, int n_levels, int order);

/// Cuts a quadrilateral into 2 triangles, and a hexahedron into 5 tetrahedra, or into 24 where the
/// edges of the mesh have a cycle of odd length.
MeshDescription split_into_simplices(const MeshDescription &mesh, int order);

} // namespace suture
