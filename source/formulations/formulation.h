#pragma once

#include "estimators/splitting.h"
#include "linear/krylov.h"

#include <memory>

namespace suture {

/// When one Krylov solve stops.
struct PassControl {
  /// For the true residual, `krylov.target` is in the scaled norm of the undecomposed system.
  StoppingCriterion criterion = StoppingCriterion::true_residual;
  KrylovControl krylov;
  /// The scaled norm of the forces.
  double initial_residual = 0;
};

/// A Krylov method that makes the substructures agree.
class Formulation {
public:
  virtual ~Formulation() = default;
  /// Takes each substructure's share of the forces, and gives displacements whose jumps are as
  /// small as the control asks. Collective.
  virtual KrylovResult solve(const Vector &forces, Vector &u, const PassControl &control) = 0;
};

/// What conjugate gradients keep.
struct DirectionPolicy {
  /// For reorthogonalization, on each rank.
  double bytes = 0;
  bool keep_between_solves = false;

  /// As many as fit on every rank.
  std::size_t capacity(const InnerProduct &space) const {
    const double length = space.comm.max(static_cast<double>(space.weights.size()));
    return static_cast<std::size_t>(bytes / (2 * sizeof(double) * (length + 1)));
  }
};

/// Iterates on the continuous displacement, preconditioned with the estimator.
std::unique_ptr<Formulation> primal_formulation(const Tearing &tearing, const Estimator &estimator,
                                                const DirectionPolicy &policy);

/// Iterates on the multipliers, with the estimator as the flexibility.
std::unique_ptr<Formulation> dual_formulation(const Tearing &tearing, const Estimator &estimator,
                                              const DirectionPolicy &policy);

/// The primal preconditioner, L_D^T E L_D, for forces that all sharers hold in full.
inline Vector precondition_forces(const Tearing &tearing, const Estimator &estimator, Vector r) {
  tearing.weights.distribute(tearing.layout(), r);
  Vector z = estimator.estimate(r);
  tearing.weights.average(tearing.layout(), z);
  return z;
}

/// The Dirichlet or lumped preconditioner of the multipliers, B_D S B_D^T.
inline Vector precondition_jumps(const Tearing &tearing, const Vector &jumps) {
  return tearing.weights.multipliers(
      tearing.preconditioner.multiply_interface(tearing.weights.deviation(jumps)));
}

struct InexactOptions {
  /// Iterates on the coarse unknowns and the multipliers (irFETI-DP), not on all (iFETI-DP).
  bool reduced = true;
  KrylovMethod krylov_method = KrylovMethod::gmres;
  int restart = 50;
};

/// Iterates on FETI-DP's saddle-point system, so that the coarse solver and, unless reduced, the
/// local ones need only be preconditioners.
std::unique_ptr<Formulation> inexact_formulation(const Tearing &tearing, const Splitting &splitting,
                                                 const CoarseSolver &coarse,
                                                 const InexactOptions &options);

} // namespace suture
