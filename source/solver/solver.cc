#include "solver/solver.h"

#include "linear/flops.h"
#include "solver/defect_correction.h"
#include <suture/errors.h>

#include <algorithm>
#include <cmath>

namespace suture {

class Solver::Implementation {
public:
  Implementation(const DecomposedSystem &decomposed, SolverSettings solver_settings,
                 const Context &run)
      : settings(std::move(solver_settings)), context(run), setup_flops(counted_flops()),
        interface(decomposed, context.comm, settings.boundary_vertices),
        system(decomposed, interface), levels(system), corrector(first_corrector()) {
    setup_flops = context.comm.sum(counted_flops() - setup_flops);
    if (settings.stopping_criterion != StoppingCriterion::true_residual &&
        corrector->needs_true_residual()) {
      settings.stopping_criterion = StoppingCriterion::true_residual;
      context.log.detail(
          "Stopping criterion",
          "true residual, as this method has no other that measures the answer here");
    }
  }

  Report solve(const MixedVector &load, const GrossForce &gross_force, MixedVector &solution) {
    const Timings::Scope timer(context.timings, "solve");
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
    const Outcome outcome = reach_true_residual(passes, model);
    if (outcome.is_converged() || !passes.has_iterations_left() || !corrector->risks_digits())
      return outcome;
    passes.start_again([&]() -> Corrector & {
      corrector.reset();
      corrector = careful_corrector();
      return *corrector;
    });
    return reach_true_residual(passes, model);
  }

  Report iterate(Passes &passes, const ErrorModel &model) {
    const Outcome outcome = model.load() == 0 ? Outcome() : converge(passes, model);
    Report report = passes.finish();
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

  void check_reactions(const Iterate &answer, const ErrorModel &model) const {
    if (const double doubt = model.doubt_in_reactions(answer.x, answer.r); doubt > 0)
      context.log.warning(warning_of_reactions(doubt));
  }

  /// A power of two near the largest entry. Dividing by it is exact, and keeps squares in range.
  double magnitude(const Fields &b) const {
    const double largest = context.comm.max(std::max(largest_entry(b.u), largest_entry(b.p)));
    return std::isnormal(largest) ? std::ldexp(1., std::ilogb(largest)) : 1;
  }

  std::unique_ptr<Corrector> first_corrector() const {
    try {
      return make_corrector(Precision::fast);
    } catch (const RunError &) {
      if (settings.method == Method::direct)
        throw;
    }
    return careful_corrector();
  }

  /// In a very slender body, a large lambda takes all the digits that bending leaves.
  std::unique_ptr<Corrector> careful_corrector() const {
    context.log.detail("Starting again",
                       "with a smaller stand-in for lambda, and all in double precision");
    return make_corrector(Precision::careful);
  }

  std::unique_ptr<Corrector> make_corrector(Precision precision) const {
    if (settings.method == Method::direct) {
      context.log.detail("Method", "direct, by MUMPS on the undecomposed system");
      return direct_corrector(system, context);
    }
    std::unique_ptr<Corrector> method =
        decomposition_corrector(system, settings, context, precision);
    if (system.parts().continuous_pressure)
      return uzawa_corrector(system, std::move(method), settings);
    return method;
  }

  SolverSettings settings;
  Context context;
  double setup_flops;
  Interface interface;
  MixedSystem system;
  PressureLevels levels;
  std::unique_ptr<Corrector> corrector;
};

Solver::Solver(const DecomposedSystem &system, const SolverSettings &settings,
               const Context &context) {
  const Timings::Scope timer(context.timings, "setup");
  implementation = std::make_unique<Implementation>(system, settings, context);
}

Solver::~Solver() = default;

Report Solver::solve(const MixedVector &load, const GrossForce &gross_force,
                     MixedVector &solution) {
  return implementation->solve(load, gross_force, solution);
}

} // namespace suture
