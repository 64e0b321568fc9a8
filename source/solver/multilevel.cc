#include "solver/multilevel.h"

#include "linear/root_vector.h"
#include "solver/coarse_level.h"
#include "solver/method.h"
#include "solver/rank_pool.h"

#include <fmt/format.h>

#include <algorithm>

namespace suture {

namespace {
int group_size(const DecomposedSystem &system) { return system.dimension == 3 ? 32 : 64; }

std::size_t n_unknowns(const DecomposedSystem &system) {
  std::size_t size = 0;
  for (const SubdomainSystem &subdomain : system.subdomains)
    size += subdomain.stiffness.size();
  return size;
}

/// The level's torn vector, on the rank that holds the pool's groups.
RootVector pooled_vector(const CoarseLevel &level, const Communicator &pool) {
  const std::int64_t start = pool.offset(static_cast<std::int64_t>(level.n_unknowns));
  std::vector<int> places;
  places.reserve(level.places.size());
  for (const std::size_t place : level.places)
    places.push_back(static_cast<int>(start + place));
  return {pool, static_cast<int>(n_unknowns(level.system)), places};
}

class MultilevelSolver : public CoarseSolver {
public:
  /// Groups do not span ranks. So once they no longer shrink the problem, ranks pool theirs, which
  /// lets the next level do so.
  MultilevelSolver(CoarseLevel coarse_level, bool has_shrunk, const Plan &fine_plan,
                   SolverSettings fine_settings, const Context &fine_context)
      : level(std::move(coarse_level)),
        pool(level.system, fine_context.comm, has_shrunk ? 0 : group_size(level.system)),
        pooled(pooled_vector(level, pool.comm())), context{fine_context.comm, fine_context.log,
                                                           timings},
        settings(std::move(fine_settings)), plan(plan_for(fine_plan)),
        interface(level.system, context.comm, false),
        substructures(level.system, plan.substructures, context) {
    const bool is_last = !has_shrunk && !pool.has_moved();
    settings.coarse_solver = is_last ? CoarseSolverKind::distributed : CoarseSolverKind::automatic;
    method = std::make_unique<AssembledMethod>(level.system, interface, substructures,
                                               substructures, plan, settings, context);
  }

  void solve(Vector &values) const override {
    pooled.transform(values, [this](double *x) {
      const Vectors forces = alone({x, x + n_unknowns(level.system)});
      const Tearing &tearing = method->tearing();
      Vectors r = substructures.condense(forces);
      interface.sum(tearing.layout(), r[0]);
      const Vectors u = substructures.expand(
          precondition_forces(tearing, method->estimator(), std::move(r)), forces);
      std::copy(u[0].begin(), u[0].end(), x);
    });
  }

private:
  /// The errors of the levels multiply, and this one is small, so it gets the best of everything.
  static Plan plan_for(const Plan &fine) {
    Plan plan;
    ConstraintKinds kinds;
    kinds.vertices = kinds.edges = kinds.faces = kinds.rotations = kinds.flux = true;
    plan.constraints = {kinds, true};
    plan.deluxe = Extent::all;
    plan.adaptive = Extent::all;
    plan.condition_target = 3;
    plan.substructures.factorization.solver = fine.substructures.factorization.solver;
    plan.single_precision_basis = fine.single_precision_basis;
    return plan;
  }

  CoarseLevel level;
  RankPool pool;
  RootVector pooled;
  /// The caller times this level as a whole.
  Timings timings;
  Context context;
  SolverSettings settings;
  Plan plan;
  Interface interface;
  Substructures substructures;
  std::unique_ptr<AssembledMethod> method;
};
} // namespace

std::unique_ptr<CoarseSolver> multilevel_coarse_solver(const DecomposedSystem &system,
                                                       const Interface &interface,
                                                       const Splitting &splitting, const Plan &plan,
                                                       const SolverSettings &settings,
                                                       const Context &context) {
  CoarseLevel level = coarsen(system, interface, splitting, group_size(system));
  const int n_groups = level.system.first_subdomains.back();
  context.log.detail("Coarse problem",
                     fmt::format("{} unknowns, by BDDC on {} groups of subdomains",
                                 with_commas(splitting.n_coarse_unknowns()),
                                 with_commas(n_groups)));
  const bool has_shrunk = 2 * n_groups <= system.first_subdomains.back();
  return std::make_unique<MultilevelSolver>(std::move(level), has_shrunk, plan, settings, context);
}

} // namespace suture
