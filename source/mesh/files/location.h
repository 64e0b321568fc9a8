#pragma once

#include <array>
#include <cmath>
#include <string>

namespace suture::mesh_files {

/// A point or a direction. In two dimensions z is zero.
using Location = std::array<double, 3>;

inline Location operator+(const Location &a, const Location &b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

inline Location operator-(const Location &a, const Location &b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

inline Location operator*(double factor, const Location &a) {
  return {factor * a[0], factor * a[1], factor * a[2]};
}

inline double dot(const Location &a, const Location &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Location cross(const Location &a, const Location &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline double length(const Location &a) { return std::hypot(a[0], a[1], a[2]); }

/// "(1, 0.5)", for messages.
std::string place_text(const Location &x, int dimension);

} // namespace suture::mesh_files
