#pragma once

#include "estimators/splitting.h"
#include "linear/block_krylov.h"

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
  /// small as the control asks. There is a control for each vector of a block. Collective.
  virtual std::vector<KrylovResult> solve(const Vectors &forces, Vectors &u,
                                          const std::vector<PassControl> &controls) = 0;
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

/// Conjugate gradients on one right-hand side, or on a block, with the directions that they keep.
class ConjugateGradients {
public:
  ConjugateGradients(const DirectionPolicy &policy, const InnerProduct &space)
      : keeps_directions(policy.keep_between_solves), directions{policy.capacity(space), {}, {}} {}

  /// A block needs the true residual as its criterion.
  std::vector<KrylovResult> solve(const BlockProblem &problem, Vectors b, Vectors &x,
                                  const std::vector<PassControl> &controls);

private:
  bool keeps_directions;
  Directions directions;
};

/// Iterates on the continuous displacement, preconditioned with the estimator.
std::unique_ptr<Formulation> primal_formulation(const Tearing &tearing, const Estimator &estimator,
                                                const DirectionPolicy &policy);

/// Iterates on the multipliers, with the estimator as the flexibility.
std::unique_ptr<Formulation> dual_formulation(const Tearing &tearing, const Estimator &estimator,
                                              const DirectionPolicy &policy);

/// The primal preconditioner, L_D^T E L_D, for forces that all sharers hold in full.
Vectors precondition_forces(const Tearing &tearing, const Estimator &estimator, Vectors r);

/// The Dirichlet or lumped preconditioner of the multipliers, B_D S B_D^T.
Vectors precondition_jumps(const Tearing &tearing, Vectors jumps);
inline Vector precondition_jumps(const Tearing &tearing, const Vector &jumps) {
  return std::move(precondition_jumps(tearing, alone(jumps))[0]);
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
