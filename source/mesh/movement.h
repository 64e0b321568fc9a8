#pragma once

// Moving the nodes of the fine mesh, and checking its cells afterwards. All are collective.

#include "input/settings.h"
#include "mesh/coarse_mesh.h"

namespace suture {

/// Shifts each inner vertex by this share of its shortest edge, in a direction that its label
/// decides. The other nodes follow.
void distort(Mesh &mesh, const CoarseMesh &coarse, double share, const Communicator &comm);

/// Moves each node to the value of the expressions there.
void transform(Mesh &mesh, const std::vector<Expression> &map, const Communicator &comm);

/// Throws InputError if a cell is flat or turned inside out anywhere.
void check_cells(const Mesh &mesh, const CoarseMesh &coarse, const MeshSettings &settings,
                 const Communicator &comm);

} // namespace suture
