#pragma once

// Where a deformed body is in a place that is taken. All places are those in the undeformed body.

#include "output/deformed_skin.h"
#include "physics/obstacle_shape.h"

#include <optional>

namespace suture {

/// A point of the skin that lies inside another part of the body. Surfaces that only touch pass.
std::optional<Point> find_self_overlap(const DeformedSkin &skin, int dimension);

struct Intrusion {
  Point place;
  double depth;
};

/// The deepest node in an obstacle that has moved to `position`, if any is deeper than the mesh's
/// coarseness explains.
std::optional<Intrusion> find_intrusion(const DeformedSkin &skin, const ObstacleShape &shape,
                                        const Point &position);

} // namespace suture
