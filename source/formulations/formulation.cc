#include "formulations/formulation.h"

namespace suture {

std::vector<KrylovResult> ConjugateGradients::solve(const BlockProblem &problem, Vectors b,
                                                    Vectors &x,
                                                    const std::vector<PassControl> &controls) {
  if (!keeps_directions)
    directions = {directions.capacity, {}, {}};
  if (controls.size() > 1) {
    std::vector<KrylovControl> each;
    each.reserve(controls.size());
    for (const PassControl &control : controls)
      each.push_back(control.krylov);
    return block_conjugate_gradients(problem, std::move(b), x, each, directions);
  }
  const auto on_one = [](const BlockOperator &apply) {
    return [&apply](const Vector &given) { return std::move(apply(alone(given))[0]); };
  };
  x.resize(1);
  return {conjugate_gradients({on_one(problem.matrix), on_one(problem.preconditioner), problem.dot,
                               problem.measure,
                               controls[0].criterion == StoppingCriterion::preconditioned_residual},
                              b[0], x[0], controls[0].krylov, directions)};
}

Vectors precondition_forces(const Tearing &tearing, const Estimator &estimator, Vectors r) {
  tearing.weights.distribute(tearing.layout(), r);
  Vectors z = estimator.estimate_each(std::move(r));
  tearing.weights.average(tearing.layout(), z);
  return z;
}

Vectors precondition_jumps(const Tearing &tearing, Vectors jumps) {
  for (Vector &vector : jumps)
    vector = tearing.weights.deviation(std::move(vector));
  Vectors forces = tearing.preconditioner.multiply_interface(jumps);
  for (Vector &vector : forces)
    vector = tearing.weights.multipliers(vector);
  return forces;
}

} // namespace suture
