#pragma once

#include "base/geometry.h"
#include "input/settings.h"

namespace suture {

/// Where a point is, as seen from an obstacle.
struct Gap {
  /// Negative inside the obstacle.
  double distance = 0;
  /// Out of the obstacle.
  Point normal{};
  /// The Hessian of the distance. Zero at a crease of a Distance, where there is none.
  Triad curvature{};
};

/// An obstacle at rest.
class ObstacleShape {
public:
  /// `body_size` is the length by which small is judged. Throws InputError, on all ranks, for an
  /// outline that crosses itself or whose fillets do not fit.
  ObstacleShape(const ObstacleSettings &obstacle, int dimension, double body_size);

  /// For a Distance that is only a level set, the error is of second order in the distance. Throws
  /// InputError, on this rank alone, where the expression has no value.
  Gap at(const Point &point) const { return shape->at(point); }

  class Shape {
  public:
    virtual ~Shape() = default;
    virtual Gap at(const Point &point) const = 0;
  };

private:
  std::shared_ptr<const Shape> shape;
};

} // namespace suture
