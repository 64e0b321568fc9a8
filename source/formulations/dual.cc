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
        dot(torn.interface.dual_product()), stiffness_dot{dot.comm, {}}, iteration(policy, dot) {
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      const Vector diagonal = tearing.substructures[s].interface_diagonal();
      stiffness_dot.weights.insert(stiffness_dot.weights.end(), diagonal.begin(), diagonal.end());
    }
  }

  std::vector<KrylovResult> solve(const Vectors &forces, Vectors &u,
                                  const std::vector<PassControl> &controls) override {
    const bool is_true = controls[0].criterion == StoppingCriterion::true_residual;
    const BlockProblem problem{
        [&](const Vectors &lambda) {
          return jumps(
              estimate(Vectors(lambda.size(), Vector(tearing.layout().size())), 1, lambda));
        },
        [&](Vectors r) { return precondition_jumps(tearing, std::move(r)); }, dot,
        [&](const Vector &r) { return is_true ? residual_after_averaging(r) : dot.norm(r); }};
    Vectors lambda;
    std::vector<KrylovResult> results =
        iteration.solve(problem, jumps(estimator.estimate_each(forces)), lambda, controls);
    u = estimate(forces, -1, lambda);
    return results;
  }

private:
  Vectors jumps(Vectors displacements) const {
    for (Vector &u : displacements)
      u = tearing.interface.jump(tearing.layout(), u);
    return displacements;
  }

  /// E (f + sign B^T lambda).
  Vectors estimate(Vectors f, double sign, const Vectors &lambda) const {
    for (std::size_t k = 0; k < f.size(); ++k)
      tearing.interface.add_forces(sign, lambda[k], tearing.layout(), f[k]);
    return estimator.estimate_each(std::move(f));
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
  ConjugateGradients iteration;
};
} // namespace

std::unique_ptr<Formulation> dual_formulation(const Tearing &tearing, const Estimator &estimator,
                                              const DirectionPolicy &policy) {
  return std::make_unique<DualFormulation>(tearing, estimator, policy);
}

} // namespace suture
