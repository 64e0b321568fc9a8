#pragma once

#include "mesh/files/raw_mesh.h"

namespace suture::mesh_files {

/// Throws InputError where tetrahedra stand round a quadrilateral face as they would round a
/// pyramid, and there is none. Gmsh writes such meshes in the formats that it has no pyramids for.
void refuse_missing_pyramids(const RawMesh &mesh);

} // namespace suture::mesh_files
