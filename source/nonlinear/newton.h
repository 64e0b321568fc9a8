#pragma once

// Newton's method for one step. Prescribed values are reached through the tangent, not set
// outright, which would crush the cells beside them. The linear solves are only as exact as the
// next residual can be (Eisenstat and Walker, "Choosing the forcing terms in an inexact Newton
// method").

#include "nonlinear/tangent_solver.h"

namespace suture {

struct NewtonResult {
  enum class End { converged, inverted_cell, no_convergence, unstable };

  End end = End::no_convergence;
  /// Of the trouble.
  Point place{};
  /// The relative residual after each correction.
  std::vector<double> residuals;
  bool limited_by_rounding = false;
  /// The largest displacement in the first correction.
  double first_correction = 0;
};

/// Takes `state` from a prediction to equilibrium, and leaves `body` linearized there. Collective.
template <int dim>
NewtonResult solve_by_newton(Equilibrium<dim> &body, TangentSolver<dim> &tangent,
                             const Loading &loading, double tolerance, State &state,
                             const Context &context);

} // namespace suture
