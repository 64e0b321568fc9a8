#pragma once

// Arithmetic on points and small tensors. Two dimensions are three with z = 0.

#include "base/communicator.h"
#include "input/expression.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <string>
#include <vector>

namespace suture {

constexpr double infinity = std::numeric_limits<double>::infinity();

inline Point operator+(const Point &a, const Point &b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Point operator-(const Point &a, const Point &b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Point operator*(double factor, const Point &a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}
inline Point operator/(const Point &a, double divisor) {
  return {a[0] / divisor, a[1] / divisor, a[2] / divisor};
}
inline Point &operator+=(Point &a, const Point &b) { return a = a + b; }
inline Point &operator-=(Point &a, const Point &b) { return a = a - b; }
inline double dot(const Point &a, const Point &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Point cross(const Point &a, const Point &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline double length(const Point &a) { return std::sqrt(dot(a, a)); }
inline Point normalized(const Point &a) { return a / length(a); }
inline Point unit_vector(int axis) {
  Point vector{};
  vector[axis] = 1;
  return vector;
}
/// The axis of the component that is largest in size.
inline int main_axis(const Point &a) {
  const auto is_smaller = [](double x, double y) { return std::abs(x) < std::abs(y); };
  return static_cast<int>(std::max_element(a.begin(), a.end(), is_smaller) - a.begin());
}

/// The vector with these components at a point; zero if there are none.
inline Point evaluate(const std::vector<Expression> &components, const Point &point) {
  Point vector{};
  for (std::size_t axis = 0; axis < components.size(); ++axis)
    vector[axis] = components[axis](point);
  return vector;
}

using Triad = std::array<Point, 3>;

/// The sum of the three vectors, each times its factor.
inline Point combine(const Triad &vectors, const Point &factors) {
  return factors[0] * vectors[0] + factors[1] * vectors[1] + factors[2] * vectors[2];
}

/// The derivative of a cell's map at one point.
struct Jacobian {
  Jacobian() = default;
  /// From the images of the reference axes.
  explicit Jacobian(const Triad &tangents)
      : cofactors{cross(tangents[1], tangents[2]), cross(tangents[2], tangents[0]),
                  cross(tangents[0], tangents[1])},
        determinant(dot(tangents[0], cofactors[0])) {}

  /// The real gradient of a function with this reference gradient.
  Point gradient(const Point &reference) const {
    return (1 / determinant) * combine(cofactors, reference);
  }

  /// The gradients of the reference coordinates, times the determinant.
  Triad cofactors{};
  double determinant = 0;
};

/// The smallest box along the axes that holds some points.
struct Bounds {
  Point lower{infinity, infinity, infinity};
  Point upper{-infinity, -infinity, -infinity};

  void include(const Point &point) {
    for (int axis = 0; axis < 3; ++axis) {
      lower[axis] = std::min(lower[axis], point[axis]);
      upper[axis] = std::max(upper[axis], point[axis]);
    }
  }
  Point centre() const { return 0.5 * (lower + upper); }
  Point extent() const { return upper - lower; }
  double diameter() const { return length(extent()); }
};

/// Of the points of all ranks.
Bounds global_bounds(const std::vector<Point> &points, const Communicator &comm);

/// "(1, 0.5)", for messages. What is rounding beside `scale` is shown as zero.
std::string point_text(const Point &point, int dimension, double scale = 0);

} // namespace suture
