#pragma once

#include "estimators/splitting.h"

namespace suture {

/// The substructures are assembled in their constraints: FETI-DP and BDDC.
///
///   u = N f + Phi (Phi^T K Phi)^-1 Phi^T f
class DualPrimalEstimator : public Estimator {
public:
  DualPrimalEstimator(const Splitting &by_constraints, const CoarseSolver &coarse_solver)
      : splitting(by_constraints), coarse(coarse_solver) {}

  Vector estimate(const Vector &forces) const override {
    return std::move(estimate_each(alone(forces))[0]);
  }

  Vectors estimate_each(Vectors forces) const override {
    return splitting.solve(std::move(forces), coarse);
  }

  int n_coarse_unknowns() const override { return splitting.n_coarse_unknowns(); }

private:
  const Splitting &splitting;
  const CoarseSolver &coarse;
};

} // namespace suture
