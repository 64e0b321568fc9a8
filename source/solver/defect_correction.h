#pragma once

#include "solver/error_model.h"
#include "solver/outcome.h"
#include "solver/passes.h"

namespace suture {

/// Corrects for the true residual until the error model is satisfied, or cannot be. Leaves the best
/// iterate. Collective.
Outcome reach_true_residual(Passes &passes, const ErrorModel &model);

/// Takes several loads through those passes as a block, each for as long as all goes well with it.
/// reach_true_residual() then judges each, and most often has nothing left to do.
void approach_true_residuals(const std::vector<Passes *> &passes,
                             const std::vector<const ErrorModel *> &models);

/// The same for the criteria of publications, which judge the Krylov method's own residual.
Outcome reach_krylov_criterion(Passes &passes, const ErrorModel &model);

} // namespace suture
