#pragma once

#include "mesh/files/mesh_description.h"
#include "mesh/files/raw_mesh.h"

namespace suture::mesh_files {

/// Checks what a reader has found and repairs what is safe to repair. The elements of the highest
/// dimension become the cells; the others only mark regions. Throws InputError.
MeshDescription describe(RawMesh raw, int dimension);

} // namespace suture::mesh_files
