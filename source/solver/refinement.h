#pragma once

#include "solver/corrector.h"

namespace suture {

/// As Solver::GrossForce.
using ForceScale = std::function<double(const Fields &x)>;

/// Solves A x = b by correcting for the true residual until the settings' criterion is met, the
/// iterations are spent, or rounding lets it fall no further. Collective.
Report solve_by_refinement(const MixedSystem &system, Corrector &corrector, const Fields &b,
                           const ForceScale &gross_force, Fields &x, const SolverSettings &settings,
                           const Context &context);

} // namespace suture
