#pragma once

#include "physics/discretization.h"

namespace suture {

/// One load case at the nodes. Forces are each piece's own contribution.
struct NodalLoad {
  /// Throws InputError if an expression is not finite somewhere. Collective.
  NodalLoad(const Discretization &space, const LoadCase &load_case);

  /// Of body forces, tractions and pressures.
  std::vector<Point> forces;
  /// The prescribed values, with zero in all free directions and for the pressure.
  MixedField lifting;
  /// The forces less the internal forces of the lifting: (f, g) of the solver.
  MixedField right_hand_side;
};

/// K u + B^T p and B u, from the cells with a node at which is_wanted holds.
MixedField internal_forces(const Discretization &space, const MixedField &field,
                           const std::function<bool(int node)> &is_wanted);

} // namespace suture
