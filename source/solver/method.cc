#include "solver/method.h"

#include "estimators/dual_primal.h"
#include "estimators/two_level.h"
#include "linear/set_up_phase.h"
#include "solver/multilevel.h"
#include "solver/survey.h"
#include "tearing/adaptivity.h"
#include "tearing/glob_exchange.h"

#include <fmt/format.h>

namespace suture {

namespace {
PerGlob<bool> globs_within(Extent extent, const DecomposedSystem &system,
                           const Interface &interface) {
  if (extent != Extent::where_needed)
    return make_per_glob(interface, extent == Extent::all);
  std::vector<bool> marked;
  marked.reserve(system.subdomains.size());
  for (const SubdomainSystem &subdomain : system.subdomains)
    marked.push_back(needs_adaptivity(subdomain));
  return globs_touching(interface, marked);
}

/// Beyond these sizes the factorization takes more time or memory than a further level. ML was
/// slower than both wherever it was measured (doc/performance.md).
CoarseSolverKind coarse_solver_for(int size, int dimension, bool may_be_inexact, int n_ranks) {
  const int largest_direct = dimension == 2 ? 200'000 : 30'000;
  if (size <= largest_direct)
    return CoarseSolverKind::direct;
  if (may_be_inexact)
    return CoarseSolverKind::multilevel;
  return n_ranks > 2 ? CoarseSolverKind::distributed : CoarseSolverKind::direct;
}
} // namespace

AssembledMethod::AssembledMethod(const DecomposedSystem &decomposed, const Interface &interface,
                                 Substructures &substructures, const Substructures &preconditioner,
                                 const Plan &chosen, const SolverSettings &solver_settings,
                                 const Context &run, Heritage *heritage)
    : system(decomposed), plan(chosen), settings(solver_settings), context(run),
      averaging(Weights::by_stiffness(interface, system)),
      weights(plan.stiffness_weights ? averaging : Weights::by_multiplicity(interface)),
      torn{interface, substructures, preconditioner, weights, averaging} {
  Constraints constraints = fit_constraints_and_weights(heritage);
  if (plan.estimator == EstimatorKind::dual_primal)
    build_dual_primal(std::move(constraints), heritage);
  else
    build_one_level(constraints);
  build_formulation();
}

int AssembledMethod::n_coarse_unknowns() const {
  return displacement_estimator->n_coarse_unknowns();
}

AssembledMethod::Heritage AssembledMethod::bequeath(const std::vector<bool> &changed) {
  Heritage heritage{globs_touching(torn.interface, changed), splitting->constraints(),
                    std::move(weights), splitting->release_parts()};
  for (std::size_t s = 0; s < changed.size(); ++s)
    if (changed[s])
      heritage.parts[s].reset();
  return heritage;
}

Constraints AssembledMethod::fit_constraints_and_weights(Heritage *heritage) {
  Adaptation adaptation{globs_within(plan.deluxe, system, torn.interface),
                        globs_within(plan.adaptive, system, torn.interface), plan.condition_target,
                        plan.single_precision_basis};
  Constraints constraints;
  {
    const Timings::Scope timer(context.timings, "setup/constraints");
    constraints = choose_constraints(system, torn.interface, weights, adaptation.deluxe,
                                     plan.constraints.value_or(ConstraintRecipe()));
  }
  if (heritage != nullptr && plan.estimator == EstimatorKind::dual_primal)
    for_each_glob(torn.interface, [&](int s, int g) {
      if (heritage->is_outdated[s][g])
        return;
      adaptation.deluxe[s][g] = adaptation.adaptive[s][g] = false;
      constraints[s][g] = heritage->constraints[s][g];
      weights.take_block(s, g, heritage->weights);
    });
  if (plan.deluxe != Extent::none || plan.adaptive != Extent::none)
    set_up_phase("adaptivity", context, [&] {
      adapt(torn.interface, torn.preconditioner, torn.substructures, adaptation, weights,
            constraints, context.log);
    });
  if (plan.estimator == EstimatorKind::dual_primal) {
    const Timings::Scope timer(context.timings, "setup/constraints");
    if (make_rigid(system, torn.interface, constraints))
      context.log.detail("Added constraints", "where those chosen left subdomains hinged or loose");
  }
  return constraints;
}

std::unique_ptr<CoarseSolver>
AssembledMethod::exact_coarse_solver(const CoarseProblem &problem) const {
  const int size = problem.size();
  const CoarseSolverKind kind =
      settings.coarse_solver == CoarseSolverKind::automatic
          ? coarse_solver_for(size, system.dimension, false, context.comm.size())
          : settings.coarse_solver;
  const bool distributed = kind == CoarseSolverKind::distributed;
  context.log.detail("Coarse problem", fmt::format("{} unknowns, factorized{}", with_commas(size),
                                                   distributed ? " by MUMPS on all ranks" : ""));
  if (distributed)
    return distributed_coarse_solver(problem, Definiteness::positive);
  return direct_coarse_solver(problem,
                              {settings.direct_solver, plan.single_precision_basis, false});
}

std::unique_ptr<CoarseSolver> AssembledMethod::dual_primal_coarse_solver() const {
  const int size = splitting->n_coarse_unknowns();
  const CoarseSolverKind kind =
      settings.coarse_solver == CoarseSolverKind::automatic
          ? coarse_solver_for(size, system.dimension, plan.allows_inexact_coarse_solver(),
                              context.comm.size())
          : settings.coarse_solver;
  if (kind == CoarseSolverKind::multilevel)
    return multilevel_coarse_solver(system, torn.interface, *splitting, plan, settings, context);
  if (kind != CoarseSolverKind::ml)
    return exact_coarse_solver(splitting->coarse_problem());

  context.log.detail("Coarse problem", fmt::format("{} unknowns, {} V-cycles of ML",
                                                   with_commas(size), settings.multigrid_cycles));
  const Layout &runs = splitting->coarse_layout();
  Matrix modes(static_cast<int>(runs.size()), system.n_modes);
  for (int s = 0; s < torn.interface.n_subdomains(); ++s)
    set_block(modes, static_cast<int>(runs.starts[s]), 0,
              splitting->constraint_values(s, system.subdomains[s].modes));
  return multigrid_coarse_solver(splitting->coarse_problem(), modes, settings.multigrid_cycles);
}

void AssembledMethod::build_dual_primal(Constraints constraints, Heritage *heritage) {
  Splitting::Parts known(constraints.size());
  for (std::size_t s = 0; heritage != nullptr && s < known.size(); ++s)
    if (constraints[s] == heritage->constraints[s])
      known[s] = std::move(heritage->parts[s]);
    else
      heritage->parts[s].reset();
  set_up_phase("coarse basis", context, [&] {
    splitting = std::make_unique<Splitting>(Splitting::by_constraints(
        torn, std::move(constraints), std::move(known), plan.single_precision_basis, context));
  });
  set_up_phase("coarse problem", context, [&] {
    if (plan.volumes) {
      JumpConstraints jumps(torn.interface);
      jumps.append_volumes(system, weights);
      displacement_estimator = two_level_estimator(torn, *splitting, jumps, context.log);
    } else {
      coarse = dual_primal_coarse_solver();
      displacement_estimator = std::make_unique<DualPrimalEstimator>(*splitting, *coarse);
    }
  });
}

void AssembledMethod::build_one_level(const Constraints &constraints) {
  std::optional<Substructures> for_projector;
  if (plan.projector_substructures)
    for_projector.emplace(system, *plan.projector_substructures, context);
  const Timings::Scope timer(context.timings, "setup/coarse problem");
  splitting = std::make_unique<Splitting>(Splitting::by_rigid_motions(torn));
  Balancing balancing(torn, *splitting, plan.projector_weight,
                      for_projector ? *for_projector : torn.preconditioner);
  // A projection balances only the kernel. Elastic motions need their stiffness in the coarse
  // problem.
  bool has_elastic_motions = false;
  for (int s = 0; s < torn.substructures.size(); ++s)
    has_elastic_motions |= !torn.substructures[s].elastic_motions().shapes.empty();
  if (!plan.constraints && !plan.volumes && !context.comm.any(has_elastic_motions)) {
    coarse = exact_coarse_solver(balancing.problem);
    displacement_estimator =
        one_level_estimator(torn, *splitting, std::move(balancing.forces), *coarse);
    return;
  }
  JumpConstraints jumps(torn.interface);
  jumps.append(balancing.forces, splitting->n_coarse_unknowns());
  jumps.append(constraints);
  if (plan.volumes)
    jumps.append_volumes(system, weights);
  displacement_estimator = two_level_estimator(torn, *splitting, jumps, context.log);
}

void AssembledMethod::build_formulation() {
  if (plan.formulation == FormulationKind::primal)
    iteration = primal_formulation(torn, *displacement_estimator, plan.directions);
  else if (plan.formulation == FormulationKind::dual)
    iteration = dual_formulation(torn, *displacement_estimator, plan.directions);
  else
    iteration = inexact_formulation(torn, *splitting, *coarse, plan.inexact);
}

} // namespace suture
