#include "base/geometry.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace suture {

Bounds global_bounds(const std::vector<Point> &points, const Communicator &comm) {
  Bounds bounds;
  for (const Point &point : points)
    bounds.include(point);
  for (int axis = 0; axis < 3; ++axis) {
    bounds.lower[axis] = comm.min(bounds.lower[axis]);
    bounds.upper[axis] = comm.max(bounds.upper[axis]);
  }
  return bounds;
}

std::string point_text(const Point &point, int dimension, double scale) {
  const double rounding = 1e-10 * std::max(scale, length(point));
  Point shown = point;
  for (double &value : shown)
    if (std::abs(value) <= rounding)
      value = 0;
  return fmt::format("({:.7g})", fmt::join(shown.begin(), shown.begin() + dimension, ", "));
}

} // namespace suture
