#pragma once

#include "mesh/files/mesh_description.h"

#include <optional>

namespace suture {

/// A node at which cells touch by a vertex or an edge alone, with no chain of faces round it.
std::optional<int> find_hinge(const MeshDescription &mesh);

} // namespace suture
