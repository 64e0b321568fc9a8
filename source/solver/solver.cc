#include "solver/solver.h"

#include "linear/flops.h"
#include "solver/defect_correction.h"
#include "solver/routes.h"
#include <suture/errors.h>

#include <algorithm>
#include <cmath>

namespace suture {

class Solver::Implementation {
public:
  Implementation(const DecomposedSystem &decomposed, SolverSettings solver_settings,
                 const Context &run, Stability known_stability)
      : settings(std::move(solver_settings)), context(run), stability(known_stability),
        setup_flops(counted_flops()),
        interface(decomposed, context.comm, settings.boundary_vertices),
        system(decomposed, interface), levels(system),
        routes(choose_routes(decomposed, interface, settings, context.log)) {
    set_up();
    setup_flops = context.comm.sum(counted_flops() - setup_flops);
    if (settings.stopping_criterion != StoppingCriterion::true_residual &&
        corrector->needs_true_residual()) {
      settings.stopping_criterion = StoppingCriterion::true_residual;
      context.log.detail(
          "Stopping criterion",
          "true residual, as this method has no other that measures the answer here");
    }
  }

  void set_tolerance(double tolerance) { settings.tolerance = tolerance; }

  Report solve(const MixedVector &load, const GrossForce &gross_force, MixedVector &solution) {
    const Timings::Scope timer(context.timings, "solve");
    if (!corrector) // the last solve ended in a set-up that failed
      set_up();
    Fields b = system.assemble(load);
    const double size = magnitude(b);
    scale(b, 1 / size);
    const auto scaled_force = [&](Fields trial) {
      if (!gross_force)
        return system.gross_force(b);
      scale(trial, size);
      return gross_force(system.split(trial)) / size;
    };
    const ErrorModel model(system, b, scaled_force, settings.tolerance);
    Passes passes(system, levels, *corrector, b, settings, context);
    Report report = iterate(passes, model);
    Fields &x = passes.iterate.x;
    scale(x, size);
    report.setup_flops += setup_flops;
    solution = system.split(x);
    return report;
  }

private:
  Outcome converge(Passes &passes, const ErrorModel &model) {
    if (settings.stopping_criterion != StoppingCriterion::true_residual)
      return reach_krylov_criterion(passes, model);
    for (;;) {
      passes.iteration_limit = routes[route].most_iterations;
      const Outcome outcome = reach_true_residual(passes, model);
      if (outcome.is_converged() || !would_next_route_help(passes))
        return outcome;
      passes.start_again([&]() -> Corrector & {
        ++route;
        set_up();
        return *corrector;
      });
    }
  }

  bool would_next_route_help(const Passes &passes) const {
    if (route + 1 == routes.size())
      return false;
    const Route &next = routes[route + 1];
    return next.is_direct ||
           (corrector->risks_digits() && passes.report.iterations < next.most_iterations);
  }

  Report iterate(Passes &passes, const ErrorModel &model) {
    const Outcome outcome = model.load() == 0 ? Outcome() : converge(passes, model);
    Report report = passes.finish();
    if (settings.method == Method::automatic && routes[route].is_direct)
      describe_as_iteration(report);
    report.converged = outcome.is_converged();
    report.limited_by_rounding = outcome.kind == Outcome::Kind::limited_by_rounding;
    if (!report.converged)
      report.advice = advice_on(outcome, report, settings);
    else if (outcome.change > model.negligible_change())
      context.log.warning(warning_of_noise(outcome.change));
    else if (outcome.kind != Outcome::Kind::converged)
      check_reactions(passes.iterate, model);
    return report;
  }

  /// Whatever automatic picks, a script finds the same figures. The factors are an exact
  /// preconditioner without a coarse problem.
  void describe_as_iteration(Report &report) const {
    report.eigenvalues = {1, 1};
    report.n_coarse_unknowns = 0;
    if (system.parts().continuous_pressure)
      report.inner_iterations = 0;
  }

  void check_reactions(const Iterate &answer, const ErrorModel &model) const {
    if (const double doubt = model.doubt_in_reactions(answer.x, answer.r); doubt > 0)
      context.log.warning(warning_of_reactions(doubt));
  }

  /// A power of two near the largest entry. Dividing by it is exact, and keeps squares in range.
  double magnitude(const Fields &b) const {
    const double largest = context.comm.max(std::max(largest_entry(b.u), largest_entry(b.p)));
    return std::isnormal(largest) ? std::ldexp(1., std::ilogb(largest)) : 1;
  }

  /// Takes the first of the remaining routes whose set-up succeeds.
  void set_up() {
    for (corrector.reset();; ++route)
      try {
        corrector = make_corrector(routes[route]);
        return;
      } catch (const RunError &) {
        if (route + 1 == routes.size() || stability == Stability::in_doubt)
          throw;
      }
  }

  std::unique_ptr<Corrector> make_corrector(const Route &chosen) const {
    if (route > 0)
      context.log.detail("Starting again", chosen.description());
    if (chosen.is_direct) {
      context.log.detail("Method", "direct, by MUMPS on the undecomposed system");
      return direct_corrector(system, context, stability == Stability::in_doubt);
    }
    std::unique_ptr<Corrector> method =
        decomposition_corrector(system, settings, context, chosen.precision);
    if (system.parts().continuous_pressure)
      return uzawa_corrector(system, std::move(method), settings);
    return method;
  }

  SolverSettings settings;
  Context context;
  Stability stability;
  double setup_flops;
  Interface interface;
  MixedSystem system;
  PressureLevels levels;
  std::vector<Route> routes;
  /// The one that the corrector was made for.
  std::size_t route = 0;
  std::unique_ptr<Corrector> corrector;
};

Solver::Solver(const DecomposedSystem &system, const SolverSettings &settings,
               const Context &context, Stability stability) {
  const Timings::Scope timer(context.timings, "setup");
  implementation = std::make_unique<Implementation>(system, settings, context, stability);
}

Solver::~Solver() = default;

void Solver::set_tolerance(double tolerance) { implementation->set_tolerance(tolerance); }

Report Solver::solve(const MixedVector &load, const GrossForce &gross_force,
                     MixedVector &solution) {
  return implementation->solve(load, gross_force, solution);
}

} // namespace suture
