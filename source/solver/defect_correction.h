#pragma once

#include "solver/error_model.h"
#include "solver/outcome.h"
#include "solver/passes.h"

namespace suture {

/// Corrects for the true residual until the error model is satisfied, or cannot be. Leaves the best
/// iterate. Collective.
Outcome reach_true_residual(Passes &passes, const ErrorModel &model);

/// The same for the criteria of publications, which judge the Krylov method's own residual.
Outcome reach_krylov_criterion(Passes &passes, const ErrorModel &model);

} // namespace suture
