#pragma once

// The axis x = 0 of an axisymmetric model. It is part of the mesh's outline, but lies inside the
// body. Its nodes cannot move radially, and a boundary of the program's own holds them.

#include "input/settings.h"
#include "mesh/local_mesh.h"

namespace suture {

struct DiscreteBody;

/// CAD kernels place a vertex to about this share of the largest radius.
inline constexpr double axis_tolerance = 1e-7;

inline bool is_on_axis(const Point &point, const LocalMesh &mesh) {
  return point[0] <= axis_tolerance * mesh.bounds.upper[0];
}

/// It is the only boundary that comes from no file.
inline bool is_axis(const BoundarySettings &boundary) { return boundary.origin.empty(); }

/// If the model is axisymmetric and its mesh reaches the axis, appends the boundary that holds it.
/// Throws InputError if the mesh crosses the axis. Collective.
void add_axis(Settings &settings, const LocalMesh &mesh);

/// Gives that boundary its nodes, and takes the axis out of the faces of the others. One that has
/// no other faces keeps the axis as a line of nodes, and cannot carry a load. Collective.
void select_axis(DiscreteBody &body);

} // namespace suture
