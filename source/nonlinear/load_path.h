#pragma once

// Follows a load case through time. Steps end at the times of output, grow while Newton's method
// finds them easy, and are cut back where it fails.

#include "nonlinear/newton.h"
#include "nonlinear/path_tally.h"

namespace suture {

/// A state of equilibrium, at which the Equilibrium is linearized.
struct Step {
  const State &state;
  const Loading &loading;
  int newton_iterations;
  /// Counted from 1, if it is at a time of output.
  std::optional<int> output;
  PathTally tally;
};

struct PathEnd {
  /// The last state of equilibrium, at which the Equilibrium is linearized.
  State state;
  Loading loading;
  /// Its iterations are those of all linear solves, and its history has Newton's residuals.
  Report report;
  int newton_iterations = 0;
};

/// From `start` to the end time, or as far as the body carries the load. Collective.
template <int dim>
PathEnd follow_load_path(Equilibrium<dim> &body, FetiSolver<dim> &solver, const LoadCase &load_case,
                         const State &start, const PathTally &tally_at_start,
                         const std::function<void(const Step &)> &observe, const Context &context);

} // namespace suture
