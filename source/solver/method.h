#pragma once

#include "estimators/one_level.h"
#include "solver/plan.h"

#include <memory>

namespace suture {

/// What a plan builds on the factorized substructures: weights, constraints, a coarse solver, an
/// estimator and a formulation. Enriching the coarse space builds it anew.
class AssembledMethod {
public:
  /// What a method leaves to the next, after some subdomains have got new values.
  struct Heritage {
    /// The globs that touch those.
    PerGlob<bool> is_outdated;
    Constraints constraints;
    Weights weights;
    Splitting::Parts parts;
  };

  /// Takes from a heritage whatever would come out the same again.
  AssembledMethod(const DecomposedSystem &system, const Interface &interface,
                  Substructures &substructures, const Substructures &preconditioner,
                  const Plan &plan, const SolverSettings &settings, const Context &context,
                  Heritage *heritage = nullptr);

  /// Nothing else may be called afterwards.
  Heritage bequeath(const std::vector<bool> &changed);

  const Tearing &tearing() const { return torn; }
  const Estimator &estimator() const { return *displacement_estimator; }
  Formulation &formulation() { return *iteration; }
  int n_coarse_unknowns() const;

private:
  Constraints fit_constraints_and_weights(Heritage *heritage);
  void build_dual_primal(Constraints constraints, Heritage *heritage);
  void build_one_level(const Constraints &constraints);
  std::unique_ptr<CoarseSolver> exact_coarse_solver(const CoarseProblem &problem) const;
  std::unique_ptr<CoarseSolver> dual_primal_coarse_solver() const;
  void build_formulation();

  const DecomposedSystem &system;
  const Plan &plan;
  const SolverSettings &settings;
  Context context;
  Weights averaging;
  Weights weights;
  Tearing torn;
  std::unique_ptr<Splitting> splitting;
  std::unique_ptr<CoarseSolver> coarse;
  std::unique_ptr<Estimator> displacement_estimator;
  std::unique_ptr<Formulation> iteration;
};

} // namespace suture
