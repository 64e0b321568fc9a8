#pragma once

#include "mesh/files/raw_mesh.h"

namespace suture::mesh_files {

/// Whether an element has one node at two of its vertices.
bool is_collapsed(const RawMesh &mesh, const RawMesh::Element &element);

/// Cuts all cells, which must be of one order, into triangles or tetrahedra that fit together.
/// Groups go over to the pieces, and curved faces keep all their nodes. Throws InputError for a
/// cell that has no valid pieces.
void split_into_simplices(RawMesh &mesh, int dimension);

} // namespace suture::mesh_files
