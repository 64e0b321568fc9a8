#pragma once

// What a mesh in two dimensions stands for. The mesh file may decide that, so these checks can
// come later than the others.

#include "input/settings.h"

namespace suture {

/// As the parameter file spells it.
std::string name_of(Geometry geometry);

/// Sets the geometry, and throws InputError for a parameter that contradicts it. A rigid boundary
/// of an axisymmetric model can only move along the axis, so its other motions become held.
void adopt_geometry(Settings &settings, Geometry geometry);

} // namespace suture
