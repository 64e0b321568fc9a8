#include "input/model_geometry.h"

#include <suture/errors.h>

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
