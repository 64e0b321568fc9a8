#pragma once

#include "mesh/files/mesh_description.h"

namespace suture {

/// Whether at some node cells touch by a vertex or an edge alone, with no chain of faces round it.
bool has_hinge(const MeshDescription &mesh);

} // namespace suture
