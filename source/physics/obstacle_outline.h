#pragma once

#include "physics/obstacle_shape.h"

namespace suture {

/// A polygon with rounded corners, and the exact distance from it.
class RoundedOutline final : public ObstacleShape::Shape {
public:
  /// Throws InputError.
  explicit RoundedOutline(const ObstacleSettings &obstacle);

  Gap at(const Point &point) const override;

  /// A polygon that follows the fillets, counter-clockwise.
  std::vector<Point> polygon() const;

private:
  /// An arc, whose radius may be zero, from one side to the next.
  struct Corner {
    /// The directions of the two sides.
    Point arriving, leaving;
    /// Positive where the obstacle is convex.
    double turn;
    Point start, centre, end;
  };

  std::vector<Corner> corners;
  double radius;
  /// Lengths below this are rounding.
  double tolerance = 0;
};

} // namespace suture
