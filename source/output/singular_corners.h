#pragma once

#include "physics/discrete_body.h"

#include <set>

namespace suture {

/// Those of the nodes at which linear elasticity can have an infinite stress: sharp inner corners,
/// the edges of supports and of materials, and points that are held or loaded by themselves.
/// Whether it does depends on the constants and the load too. All ranks give the same nodes, by
/// their first degrees of freedom, and their own material_faces(). Collective.
std::set<DofIndex> singular_corners(const DiscreteBody &body,
                                    const std::vector<std::uint8_t> &surface_faces,
                                    const std::set<DofIndex> &nodes);

} // namespace suture
