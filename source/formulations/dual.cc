// Conjugate gradients on B E B^T lambda = B E f, preconditioned with B_D S B_D^T, where E is the
// estimator. The residual is the jump of u = E (f - B^T lambda). These are equations (15) to (19)
// of Fragakis, "Force and displacement duality in domain decomposition methods". With the
// dual-primal estimator this is FETI-DP.

#include "formulations/formulation.h"

namespace suture {

namespace {
/// The forces that close a jump exceed those of the diagonal of K by about this factor.
constexpr double off_diagonal_allowance = 1.5;

class DualFormulation : public Formulation {
public:
  DualFormulation(const Tearing &torn, const Estimator &chosen, const DirectionPolicy &policy)
      : tearing(torn), estimator(chosen),
        dot(torn.interface.dual_product()), stiffness_dot{dot.comm, {}},
        keep_directions(policy.keep_between_solves) {
    directions.capacity = policy.capacity(dot);
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      const Vector diagonal = tearing.substructures[s].interface_diagonal();
      stiffness_dot.weights.insert(stiffness_dot.weights.end(), diagonal.begin(), diagonal.end());
    }
  }

  KrylovResult solve(const Vector &forces, Vector &u, const PassControl &control) override {
    const bool is_true = control.criterion == StoppingCriterion::true_residual;
    const KrylovProblem problem{
        [&](const Vector &lambda) {
          return jump(estimate(Vector(tearing.layout().size()), 1, lambda));
        },
        [&](const Vector &jumps) { return precondition_jumps(tearing, jumps); }, dot,
        [&](const Vector &r) { return is_true ? residual_after_averaging(r) : dot.norm(r); },
        control.criterion == StoppingCriterion::preconditioned_residual};
    if (!keep_directions)
      directions = {directions.capacity, {}, {}};
    Vector lambda;
    const KrylovResult result = conjugate_gradients(problem, jump(estimator.estimate(forces)),
                                                    lambda, control.krylov, directions);
    u = estimate(forces, -1, lambda);
    return result;
  }

private:
  Vector jump(const Vector &u) const { return tearing.interface.jump(tearing.layout(), u); }

  /// E (f + sign B^T lambda).
  Vector estimate(Vector f, double sign, const Vector &lambda) const {
    tearing.interface.add_forces(sign, lambda, tearing.layout(), f);
    return estimator.estimate(f);
  }

  /// Each substructure is in equilibrium, so closing the jumps causes all of the true residual.
  /// The diagonal of K stands in for K here; the caller recomputes the residual in the end.
  double residual_after_averaging(const Vector &jumps) const {
    return off_diagonal_allowance * stiffness_dot.norm(tearing.averaging.deviation(jumps));
  }

  Tearing tearing;
  const Estimator &estimator;
  InnerProduct dot;
  InnerProduct stiffness_dot;
  bool keep_directions;
  Directions directions;
};
} // namespace

std::unique_ptr<Formulation> dual_formulation(const Tearing &tearing, const Estimator &estimator,
                                              const DirectionPolicy &policy) {
  return std::make_unique<DualFormulation>(tearing, estimator, policy);
}

} // namespace suture
