#include "physics/obstacle_outline.h"

#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

constexpr double rounding = 1e-12;
/// Of the polygon that follows a fillet, in radians.
constexpr double max_bend = 0.1;

double cross_z(const Point &a, const Point &b) { return a[0] * b[1] - a[1] * b[0]; }
/// For a counter-clockwise outline.
Point outward(const Point &direction) { return {direction[1], -direction[0], 0}; }

template <typename Item>
const Item &after(const std::vector<Item> &ring, std::size_t i) {
  return ring[(i + 1) % ring.size()];
}
template <typename Item>
const Item &before(const std::vector<Item> &ring, std::size_t i) {
  return ring[(i + ring.size() - 1) % ring.size()];
}

/// Without repeated points, and without those in the middle of a straight side.
std::vector<Point> true_corners(const std::vector<Point> &points, double tolerance) {
  std::vector<Point> distinct;
  for (std::size_t i = 0; i < points.size(); ++i)
    if (length(points[i] - after(points, i)) > tolerance)
      distinct.push_back(points[i]);
  std::vector<Point> corners;
  for (std::size_t i = 0; i < distinct.size(); ++i) {
    const Point arriving = distinct[i] - before(distinct, i);
    const Point leaving = after(distinct, i) - distinct[i];
    if (dot(arriving, leaving) < 0 ||
        std::abs(cross_z(arriving, leaving)) > tolerance * length(arriving + leaving))
      corners.push_back(distinct[i]);
  }
  return corners;
}

double distance_to_side(const Point &point, const Point &start, const Point &end) {
  const Point side = end - start;
  return length(point - start -
                std::clamp(dot(point - start, side) / dot(side, side), 0., 1.) * side);
}

/// A place at which the polygon crosses or touches itself.
std::optional<Point> crossing_of(const std::vector<Point> &ring, double tolerance) {
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point &a = ring[i];
    const Point &b = after(ring, i);
    for (std::size_t j = 0; j < ring.size(); ++j) {
      const Point &c = ring[j];
      const Point &d = after(ring, j);
      if (&c == &a || &c == &b)
        continue;
      if (distance_to_side(c, a, b) <= tolerance)
        return c;
      const double left_of_c = cross_z(normalized(b - a), c - a);
      const double left_of_d = cross_z(normalized(b - a), d - a);
      if (left_of_c * left_of_d < 0 &&
          std::min(std::abs(left_of_c), std::abs(left_of_d)) > tolerance) {
        const Point meeting = c + left_of_c / (left_of_c - left_of_d) * (d - c);
        if (dot(meeting - a, meeting - b) < 0)
          return meeting;
      }
    }
  }
  return std::nullopt;
}

std::vector<Point> counter_clockwise(std::vector<Point> ring) {
  double twice_area = 0;
  for (std::size_t i = 0; i < ring.size(); ++i)
    twice_area += cross_z(ring[i] - ring[0], after(ring, i) - ring[0]);
  if (twice_area < 0)
    std::reverse(ring.begin(), ring.end());
  return ring;
}

} // namespace

RoundedOutline::RoundedOutline(const ObstacleSettings &obstacle) : radius(obstacle.fillet_radius) {
  const auto refuse = [&](const std::string &cause) {
    throw InputError(obstacle.origin + ": " + cause);
  };
  for (const Point &point : obstacle.outline)
    tolerance = std::max(tolerance, rounding * length(point));
  const std::vector<Point> ring = counter_clockwise(true_corners(obstacle.outline, tolerance));
  if (ring.size() < 3)
    refuse("The Outline encloses no area. Give three corners or more that are not in one line.");
  if (const auto place = crossing_of(ring, tolerance))
    refuse(fmt::format("The Outline crosses or touches itself at {}. List its corners in their "
                       "order round the obstacle.",
                       point_text(*place, 2)));

  for (std::size_t i = 0; i < ring.size(); ++i) {
    const Point arriving = normalized(ring[i] - before(ring, i));
    const Point leaving = normalized(after(ring, i) - ring[i]);
    const double turn = std::atan2(cross_z(arriving, leaving), dot(arriving, leaving));
    const double cut = radius * std::tan(std::abs(turn) / 2);
    const Point start = ring[i] - cut * arriving;
    corners.push_back({arriving, leaving, turn, start,
                       start - std::copysign(radius, turn) * outward(arriving),
                       ring[i] + cut * leaving});
  }
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const double side = length(after(ring, i) - ring[i]);
    const double rest = dot(after(corners, i).start - corners[i].end, corners[i].leaving);
    if (rest < -tolerance)
      refuse(fmt::format(
          "The Fillet radius does not fit on the side from {} to {}, where it can be "
          "{:.6g} at most.",
          point_text(ring[i], 2), point_text(after(ring, i), 2), radius * side / (side - rest)));
  }
  if (const auto place = crossing_of(polygon(), tolerance))
    refuse(fmt::format("With its fillets, the Outline crosses itself at {}. Make the Fillet radius "
                       "smaller.",
                       point_text(*place, 2)));
}

std::vector<Point> RoundedOutline::polygon() const {
  std::vector<Point> points;
  for (const Corner &corner : corners) {
    const Point spoke = corner.start - corner.centre;
    const int n_pieces = static_cast<int>(std::ceil(std::abs(corner.turn) / max_bend));
    for (int k = 0; k <= n_pieces; ++k) {
      const double angle = corner.turn * k / n_pieces;
      points.push_back(corner.centre + std::cos(angle) * spoke - std::sin(angle) * outward(spoke));
    }
  }
  return true_corners(points, 2 * tolerance);
}

Gap RoundedOutline::at(const Point &point) const {
  Gap nearest{infinity, {}, {}};
  const auto is_nearer = [&](double distance) {
    return std::abs(distance) < std::abs(nearest.distance);
  };
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const Corner &corner = corners[i];
    if (const double distance = dot(point - corner.end, outward(corner.leaving));
        is_nearer(distance) && dot(point - corner.end, corner.leaving) >= -2 * tolerance &&
        dot(point - after(corners, i).start, corner.leaving) <= 2 * tolerance)
      nearest = {distance, outward(corner.leaving), {}};

    const Point spoke = point - corner.centre;
    if (dot(spoke, corner.arriving) <= tolerance || dot(spoke, corner.leaving) >= -tolerance)
      continue;
    const double sign = std::copysign(1, corner.turn);
    const double reach = length(spoke);
    if (is_nearer(reach - radius)) {
      const Point along = outward(spoke / reach);
      nearest = {sign * (reach - radius),
                 sign / reach * spoke,
                 {sign / reach * along[0] * along, sign / reach * along[1] * along, Point{}}};
    }
  }
  return nearest;
}

} // namespace suture
