#pragma once

#include "mesh/files/mesh_description.h"

#include <string>

namespace suture {

/// Reads a mesh file in any supported format, which it tells from the content. Does not
/// communicate. Throws InputError, also if the mesh is not of the given dimension.
MeshDescription read_mesh(const std::string &path, int dimension);

} // namespace suture
