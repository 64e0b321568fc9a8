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
        scaled_dot(dot), keep_directions(policy.keep_between_solves) {
    directions.capacity = policy.capacity(dot);
    Vector diagonal = tearing.substructures.diagonal();
    tearing.interface.sum(tearing.layout(), diagonal);
    for (std::size_t i = 0; i < diagonal.size(); ++i)
      scaled_dot.weights[i] /= diagonal[i];
  }

  KrylovResult solve(const Vector &forces, Vector &u, const PassControl &control) override {
    const bool is_true = control.criterion == StoppingCriterion::true_residual;
    const KrylovProblem problem{
        [&](const Vector &x) { return assembled(tearing.substructures.multiply(x)); },
        [&](const Vector &r) { return precondition_forces(tearing, estimator, r); }, dot,
        [&](const Vector &r) { return (is_true ? scaled_dot : dot).norm(r); },
        control.criterion == StoppingCriterion::preconditioned_residual};
    if (!keep_directions)
      directions = {directions.capacity, {}, {}};
    return conjugate_gradients(problem, assembled(forces), u, control.krylov, directions);
  }

private:
  Vector assembled(Vector f) const {
    tearing.interface.sum(tearing.layout(), f);
    return f;
  }

  Tearing tearing;
  const Estimator &estimator;
  InnerProduct dot;
  InnerProduct scaled_dot;
  bool keep_directions;
  Directions directions;
};
} // namespace

std::unique_ptr<Formulation> primal_formulation(const Tearing &tearing, const Estimator &estimator,
                                                const DirectionPolicy &policy) {
  return std::make_unique<PrimalFormulation>(tearing, estimator, policy);
}

} // namespace suture
