// Conjugate gradients on L^T K L u = L^T f, preconditioned with L_D^T E L_D, where E is the
// estimator and L_D shares forces out by the weights. These are equations (8) to (11) of Fragakis,
// "Force and displacement duality in domain decomposition methods". With the dual-primal estimator
// this is Dohrmann's BDDC.

#include "formulations/formulation.h"

namespace suture {

namespace {
class PrimalFormulation : public Formulation {
public:
  PrimalFormulation(const Tearing &torn, const Estimator &chosen, const DirectionPolicy &policy)
      : tearing(torn), estimator(chosen), dot(torn.interface.primal_product(torn.layout())),
        scaled_dot(dot), iteration(policy, dot) {
    Vector diagonal = tearing.substructures.diagonal();
    tearing.interface.sum(tearing.layout(), diagonal);
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      scaled_dot.weights[i] /= diagonal[i];
  }

  std::vector<KrylovResult> solve(const Vectors &forces, Vectors &u,
                                  const std::vector<PassControl> &controls) override {
    const bool is_true = controls[0].criterion == StoppingCriterion::true_residual;
    const BlockProblem problem{
        [&](const Vectors &x) { return assembled(tearing.substructures.multiply(x)); },
        [&](Vectors r) { return precondition_forces(tearing, estimator, std::move(r)); }, dot,
        [&](const Vector &r) { return (is_true ? scaled_dot : dot).norm(r); }};
    return iteration.solve(problem, assembled(forces), u, controls);
  }

private:
  Vectors assembled(Vectors forces) const {
    for (Vector &f : forces)
      tearing.interface.sum(tearing.layout(), f);
    return forces;
  }

  Tearing tearing;
  const Estimator &estimator;
  InnerProduct dot;
  InnerProduct scaled_dot;
  ConjugateGradients iteration;
};
} // namespace

std::unique_ptr<Formulation> primal_formulation(const Tearing &tearing, const Estimator &estimator,
                                                const DirectionPolicy &policy) {
  return std::make_unique<PrimalFormulation>(tearing, estimator, policy);
}

} // namespace suture
