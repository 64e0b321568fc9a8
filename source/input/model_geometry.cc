#include "input/model_geometry.h"

#include <suture/errors.h>

#include <algorithm>

namespace suture {
namespace {

bool is_nonzero_constant(const std::vector<Expression> &vector, int axis) {
  return !vector.empty() && vector[axis].is_constant() && vector[axis]({}) != 0;
}

void keep_on_axis(Settings &settings, std::size_t number) {
  BoundarySettings &boundary = settings.boundaries[number];
  for (LoadCase &load_case : settings.load_cases) {
    BoundaryLoad &load = load_case.boundaries[number];
    if (is_nonzero_constant(load.values, 0) || load.force.value_or(Point{})[0] != 0 ||
        load.rotation != Point{} || load.moment.value_or(Point{}) != Point{})
      throw InputError(boundary.origin +
                       ": In an axisymmetric model, a rigid boundary can only move along the axis "
                       "y. To turn it, or to move or push it sideways, use a model in 3D.");
    load.values.resize(2);
  }
  boundary.prescribed[0] = true;
  boundary.prescribed_rotation[2] = true;
}

/// A side on the axis is no surface of a body of revolution, so the outline gets its mirror image
/// in place of that side.
void mirror_at_axis(ObstacleSettings &obstacle) {
  std::vector<Point> &corners = obstacle.outline;
  const auto is_on_axis = [](const Point &corner) { return corner[0] == 0; };
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (corners.size() > 1 && corners.front() == corners.back())
    corners.pop_back();
  std::vector<std::size_t> ends_of_sides;
  for (std::size_t i = 0, n = corners.size(); i < n; ++i)
    if (is_on_axis(corners[(i + n - 1) % n]) && is_on_axis(corners[i]) &&
        !is_on_axis(corners[(i + 1) % n]))
      ends_of_sides.push_back(i);
  if (ends_of_sides.empty())
    return;
  const auto is_beyond_axis = [](const Point &corner) { return corner[0] < 0; };
  if (ends_of_sides.size() > 1 || std::any_of(corners.begin(), corners.end(), is_beyond_axis))
    throw InputError(obstacle.origin + ": A side of the Outline lies on the axis, where it would "
                                       "count as a surface. Move that side to a negative x.");
  std::rotate(corners.begin(), corners.begin() + static_cast<std::ptrdiff_t>(ends_of_sides[0]),
              corners.end());
  while (is_on_axis(corners[corners.size() - 2]))
    corners.pop_back();
  for (std::size_t i = corners.size() - 2; i > 0; --i)
    corners.push_back({-corners[i][0], corners[i][1], 0});
}

void adopt_axisymmetry(Settings &settings) {
  if (settings.thickness != 1)
    throw InputError(settings.file + ": An axisymmetric model has no Thickness, since its forces "
                                     "are totals over the circle. Remove it.");
  for (const LoadCase &load_case : settings.load_cases)
    if (is_nonzero_constant(load_case.gravity, 0))
      throw InputError(settings.file +
                       ": In an axisymmetric model x is the radius, so a uniform Gravity must act "
                       "along the axis y. For a load across the axis, use a model in 3D.");
  for (std::size_t number = 0; number < settings.boundaries.size(); ++number)
    if (settings.boundaries[number].rigid)
      keep_on_axis(settings, number);
  for (ObstacleSettings &obstacle : settings.obstacles)
    mirror_at_axis(obstacle);
}

} // namespace

void adopt_geometry(Settings &settings, Geometry geometry) {
  settings.geometry = geometry;
  if (geometry == Geometry::plane_stress && settings.model == Model::stokes)
    throw InputError(settings.file + ": Plane stress does not apply to Model = Stokes. For a plane "
                                     "flow, set Geometry = plane strain.");
  if (geometry == Geometry::axisymmetric)
    adopt_axisymmetry(settings);
}

} // namespace suture
