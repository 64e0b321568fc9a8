#pragma once

#include "physics/outer_surface.h"

namespace suture {

/// Raises the mesh to second order, and bends the facets of its surface into the round surface
/// through their vertices. Planes stay flat, and no vertex moves. Returns whether all cells could
/// follow in full; those that would tangle are straightened. Throws InputError on this rank alone.
bool make_facets_round(MeshDescription &mesh, const OuterSurface &surface);

} // namespace suture
