#include "solver/solver.h"

#include "linear/flops.h"
#include "solver/defect_correction.h"
#include "solver/routes.h"
#include <suture/errors.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

namespace suture {

namespace {
/// A power of two near the largest entry. Dividing by it is exact, and keeps squares in range.
double magnitude(const Fields &b, const Communicator &comm) {
  const double largest = comm.max(std::max(largest_entry(b.u), largest_entry(b.p)));
  return std::isnormal(largest) ? std::ldexp(1., std::ilogb(largest)) : 1;
}

Fields times(double factor, Fields x) {
  scale(x, factor);
  return x;
}
} // namespace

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
  void release_factors() { corrector.reset(); }

  void renew(const std::vector<bool> &changed) {
    const Timings::Scope timer(context.timings, "setup");
    const double flops_before = counted_flops();
    const bool was_in_doubt = std::exchange(stability, Stability::in_doubt) == Stability::in_doubt;
    system.update();
    levels.emplace(system);
    // If its renewal throws, it is of no more use.
    std::unique_ptr<Corrector> earlier = std::move(corrector);
    if (std::exchange(route, 0) == 0 && was_in_doubt && earlier && earlier->renew(changed)) {
      corrector = std::move(earlier);
    } else {
      earlier.reset();
      set_up();
    }
    setup_flops = context.comm.sum(counted_flops() - flops_before);
  }

  std::vector<Report> solve(const std::vector<MixedVector> &loads,
                            const std::vector<GrossForce> &gross_forces,
                            std::vector<MixedVector> &solutions) {
    const Timings::Scope timer(context.timings, "solve");
    if (!corrector) // the last solve ended in a set-up that failed
      set_up();
    const bool takes_blocks = corrector->takes_blocks() &&
                              settings.stopping_criterion == StoppingCriterion::true_residual;
    const std::size_t block_size = takes_blocks ? largest_block : 1;
    std::vector<Report> reports;
    solutions.clear();
    for (std::size_t first = 0; first < loads.size(); first += block_size) {
      std::deque<Task> block;
      for (std::size_t k = first; k < std::min(first + block_size, loads.size()); ++k)
        block.emplace_back(*this, system.assemble(loads[k]), gross_forces[k]);
      for (Report &report : solve(block))
        reports.push_back(std::move(report));
      for (Task &task : block)
        solutions.push_back(system.split(times(task.size, std::move(task.passes.iterate.x))));
    }
    return reports;
  }

private:
  /// One load, divided by its size, on its way to a solution.
  struct Task {
    Task(const Implementation &solver, Fields load, const GrossForce &gross_force)
        : size(magnitude(load, solver.context.comm)), b(times(1 / size, std::move(load))),
          model(
              solver.system, b,
              [&](const Fields &trial) {
                return gross_force ? gross_force(solver.system.split(times(size, trial))) / size
                                   : solver.system.gross_force(b);
              },
              solver.settings.tolerance),
          passes(solver.system, *solver.levels, solver.corrector, b, solver.settings,
                 solver.context) {}

    double size;
    Fields b;
    ErrorModel model;
    Passes passes;
  };

  std::vector<Report> solve(std::deque<Task> &block) {
    double flops = counted_flops();
    double bytes = counted_bytes();
    if (block.size() > 1)
      approach_together(block);
    const std::size_t route_of_block = route;
    std::vector<Report> reports;
    for (Task &task : block) {
      // What spoilt another load's solution may have spoilt this one.
      if (route != route_of_block)
        task.passes.start_again([] {});
      reports.push_back(iterate(task.passes, task.model));
    }

    flops = context.comm.sum(counted_flops() - flops);
    bytes = context.comm.sum(counted_bytes() - bytes);
    int n_iterations = 0;
    for (const Report &report : reports) {
      flops -= report.setup_flops;
      n_iterations += report.iterations;
    }
    for (Report &report : reports) {
      report.setup_flops += setup_flops;
      report.flops_per_iteration = flops / std::max(n_iterations, 1);
      report.bytes_per_iteration = bytes / std::max(n_iterations, 1);
    }
    return reports;
  }

  void approach_together(std::deque<Task> &block) const {
    std::vector<Passes *> passes;
    std::vector<const ErrorModel *> models;
    for (Task &task : block)
      if (task.model.load() != 0) {
        task.passes.iteration_limit = routes[route].most_iterations;
        passes.push_back(&task.passes);
        models.push_back(&task.model);
      }
    approach_true_residuals(passes, models);
  }

  Outcome converge(Passes &passes, const ErrorModel &model) {
    if (settings.stopping_criterion != StoppingCriterion::true_residual)
      return reach_krylov_criterion(passes, model);
    for (;;) {
      passes.iteration_limit = routes[route].most_iterations;
      const Outcome outcome = reach_true_residual(passes, model);
      if (outcome.is_converged() || !would_next_route_help(passes))
        return outcome;
      passes.start_again([&] {
        ++route;
        set_up();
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

  /// Takes the first of the remaining routes whose set-up succeeds.
  void set_up() {
    if (stability == Stability::in_doubt && analyses.empty())
      analyses = lasting_analyses(system.parts());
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
        decomposition_corrector(system, settings, context, chosen.precision, analyses);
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
  std::optional<PressureLevels> levels;
  std::vector<Route> routes;
  /// The one that the corrector was made for.
  std::size_t route = 0;
  /// Kept only for tangents, of which more will follow.
  PatternAnalyses analyses;
  std::unique_ptr<Corrector> corrector;
};

Solver::Solver(const DecomposedSystem &system, const SolverSettings &settings,
               const Context &context, Stability stability) {
  const Timings::Scope timer(context.timings, "setup");
  implementation = std::make_unique<Implementation>(system, settings, context, stability);
}

Solver::~Solver() = default;

void Solver::set_tolerance(double tolerance) { implementation->set_tolerance(tolerance); }

void Solver::renew(const std::vector<bool> &changed) { implementation->renew(changed); }

void Solver::release_factors() { implementation->release_factors(); }

Report Solver::solve(const MixedVector &load, const GrossForce &gross_force,
                     MixedVector &solution) {
  std::vector<MixedVector> solutions;
  Report report = implementation->solve({load}, {gross_force}, solutions)[0];
  solution = std::move(solutions[0]);
  return report;
}

std::vector<Report> Solver::solve(const std::vector<MixedVector> &loads,
                                  const std::vector<GrossForce> &gross_forces,
                                  std::vector<MixedVector> &solutions) {
  return implementation->solve(loads, gross_forces, solutions);
}

} // namespace suture
