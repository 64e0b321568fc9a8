#pragma once

#include "mesh/files/raw_mesh.h"

namespace suture::mesh_files {

/// Gives every cell of first order a node on each edge: that of a neighbour of second order, or
/// else a new one in the middle.
void raise_order(RawMesh &mesh, int dimension);

} // namespace suture::mesh_files
