#pragma once

#include "input/settings.h"
#include "mesh/files/mesh_description.h"

namespace suture {

/// Makes the walls with Slip follow the surface that the mesh of a file stands for. If they are
/// faceted, the mesh is made round. What was assumed joins its notes and warnings.
///
/// Returns for each boundary the Corner angle that tells its corners from its other kinks, in
/// degrees, for an element of this order. Throws InputError on this rank alone.
std::vector<double> follow_slip_walls(MeshDescription &mesh, const Settings &settings,
                                      int element_order);

} // namespace suture
