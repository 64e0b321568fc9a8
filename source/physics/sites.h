#pragma once

// The places at which a Where is asked, each with the rounding that it allows for.

#include "base/geometry.h"
#include "input/condition.h"

namespace suture {

/// Mesh files in single precision, or with seven digits, are off by less than this share of the
/// body's size.
constexpr double coordinate_rounding = 1e-6;

/// `spacing` is the distance to the next site, which rounding must never reach.
inline Site point_site(const Point &point, double spacing, double body_size) {
  constexpr double share_of_spacing = 1e-2;
  return {point, std::min(coordinate_rounding * body_size, share_of_spacing * spacing)};
}

/// No file gives the centre of a cell, so only the rounding of arithmetic is allowed for.
inline Site cell_site(const Point &centre) { return {centre, 1e-12 * length(centre)}; }

/// The vertices may be in any order.
inline Site face_site(const Point &centre, const std::vector<Point> &vertices, double body_size) {
  double shortest = infinity;
  double longest = 0;
  for (std::size_t i = 0; i < vertices.size(); ++i)
    for (std::size_t j = 0; j < i; ++j) {
      shortest = std::min(shortest, length(vertices[i] - vertices[j]));
      longest = std::max(longest, length(vertices[i] - vertices[j]));
    }
  const Point other_side = vertices.size() == 2 ? unit_vector(2) : vertices[2] - vertices[0];
  Site site = point_site(centre, shortest, body_size);
  site.vertices = vertices;
  // The side of a hexagon is 0.13 of its length from the circle.
  constexpr double reach = 0.15;
  site.across = reach * longest * normalized(cross(vertices[1] - vertices[0], other_side));
  return site;
}

} // namespace suture
