#pragma once

// Conditions on places of the mesh, whose coordinates carry rounding errors.

#include "input/expression.h"

#include <vector>

namespace suture {

/// The centre of a cell or a face, or a node.
struct Site {
  Point point{};
  /// How far off its coordinates may be.
  double rounding = 0;
  /// Of a face.
  std::vector<Point> vertices{};
  /// Along the face's normal, and longer than its centre is from the surface that it stands for.
  Point across{};
};

/// Whether a Where holds. The two sides of ==, !=, <= and >= count as equal if rounding of the
/// coordinates explains their difference. On a face they also do if the face is a facet of the
/// surface on which they are equal. Throws InputError, on this rank alone.
bool holds_at(const Expression &condition, const Site &site);

/// What the operators of an expression ask.
bool compares_equal(double left, double right);

} // namespace suture
