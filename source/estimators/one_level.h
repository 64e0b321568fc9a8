#pragma once

#include "estimators/splitting.h"
#include "tearing/torn_columns.h"

#include <memory>

namespace suture {

/// The forces U = B^T Q G that balance the floating substructures, with G = B R, and G^T Q G.
struct Balancing {
  Balancing(const Tearing &tearing, const Splitting &by_rigid_motions, ProjectorWeight weight,
            const Substructures &dirichlet);

  TornColumns forces;
  CoarseProblem problem;
};

/// Generalized inverses between two projections: FETI-1, P-FETI-1 and BDD.
///
///   u = H^T K^+ H f,     H = I - U (G^T Q G)^-1 R^T
std::unique_ptr<Estimator> one_level_estimator(const Tearing &tearing,
                                               const Splitting &by_rigid_motions,
                                               TornColumns balancing_forces,
                                               const CoarseSolver &coarse_solver);

} // namespace suture
