#include "solver/routes.h"

#include "solver/cost_estimate.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace suture {

namespace {
/// The settings that mean nothing to the direct solver.
auto settings_of_iteration(const SolverSettings &s) {
  return std::tuple(s.constraints.automatic, s.boundary_vertices, s.preconditioner,
                    s.preconditioner_poissons_ratio, s.scaling, s.projector_weight,
                    s.condition_target, s.stopping_criterion, s.max_iterations, s.krylov_method,
                    s.gmres_restart, s.reorthogonalization, s.reuse_directions,
                    s.direction_memory_mb, s.direct_solver, s.coarse_solver, s.multigrid_cycles,
                    s.neumann_solver, s.dirichlet_solver, s.drop_tolerance);
}
} // namespace

std::string Route::description() const {
  if (is_direct)
    return "with the direct solver, as the iteration does not converge soon enough";
  // In a very slender body, a large lambda takes all the digits that bending leaves.
  return precision == Precision::careful
             ? "with a smaller stand-in for lambda, and all in double precision"
             : "with BDDC, as the direct solver has failed";
}

std::vector<Route> choose_routes(const DecomposedSystem &system, const Interface &interface,
                                 const SolverSettings &settings, Log &log) {
  const Route direct{true, Precision::careful, settings.max_iterations};
  const Route careful{false, Precision::careful, settings.max_iterations};
  Route fast{false, Precision::fast, settings.max_iterations};
  if (settings.method == Method::direct)
    return {direct};
  if (settings.method != Method::automatic ||
      settings_of_iteration(settings) != settings_of_iteration({}))
    return {fast, careful};

  const CostEstimate cost(system, interface);
  if (!cost.is_direct_affordable())
    return {fast, careful};
  log.detail("Chosen",
             fmt::format("{}, as the direct solver should take {:.2f} times as long as BDDC",
                         cost.is_direct_faster() ? "direct" : "BDDC",
                         cost.direct / cost.iterative));
  if (cost.is_direct_faster())
    return {direct, fast, careful};
  // Giving up then wastes at most as much time as the direct solver takes.
  fast.most_iterations =
      static_cast<int>(std::min(cost.iterations_worth_direct(), settings.max_iterations / 2.));
  return {fast, direct};
}

} // namespace suture
