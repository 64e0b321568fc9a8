#pragma once

#include "physics/discrete_body.h"

namespace suture {

/// What a boundary's rotations and moments refer to: its Reference point, or else the centroid of
/// its faces, or else the mean of its nodes. Collective.
Point reference_point(const DiscreteBody &body, std::size_t boundary);

} // namespace suture
