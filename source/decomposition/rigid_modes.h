#pragma once

#include "decomposition/cell_matrix.h"

namespace suture::decomposition {

/// Three translations and three rotations in space; two and one in the plane.
inline int n_rigid_modes(int dimension) { return 3 * (dimension - 1); }

/// The motion of a point in one of SubdomainSystem::modes, for a body with these bounds.
Point rigid_mode(int mode, const Point &point, const Bounds &body, int dimension);

/// The forces with which a cell resists each rigid motion, over its largest stiffness. There is a
/// row for each of the displacement's degrees of freedom. Rotations are those of `body`.
Matrix rigid_motion_forces(const CellMatrix &matrix, const MixedSpace &space, int cell,
                           const Bounds &body);

/// Such forces are rounding if they are smaller than this.
inline constexpr double negligible_resistance = 1e-10;

/// Sets a piece's modes and restraints. `forces` has the rigid_motion_forces() of those of its
/// cells that resist, one above the other.
void set_rigid_modes(const DecomposedSpace &decomposed, int piece, int n_modes, Matrix forces,
                     SubdomainSystem &subdomain);

} // namespace suture::decomposition
