#include "solver/solver.h"

#include "linear/flops.h"
#include "solver/refinement.h"

#include <algorithm>
#include <cmath>

namespace suture {

class Solver::Implementation {
public:
  Implementation(const DecomposedSystem &decomposed, SolverSettings solver_settings,
                 const Context &run)
      : settings(std::move(solver_settings)), context(run), setup_flops(counted_flops()),
        interface(decomposed, context.comm, settings.boundary_vertices),
        system(decomposed, interface), corrector(make_corrector()) {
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
    Fields x;
    Fields b = system.assemble(load);
    const double size = magnitude(b);
    scale(b, 1 / size);
    const auto scaled_force = [&](Fields trial) {
      if (!gross_force)
        return system.gross_force(b);
      scale(trial, size);
      return gross_force(system.split(trial)) / size;
    };
    Report report = solve_by_refinement(system, *corrector, b, scaled_force, x, settings, context);
    scale(x, size);
    report.setup_flops += setup_flops;
    solution = system.split(x);
    return report;
  }

private:
  /// A power of two near the largest entry. Dividing by it is exact, and keeps squares in range.
  double magnitude(const Fields &b) const {
    double largest = 0;
    for (const Vector *part : {&b.u, &b.p})
      for (const double value : *part)
        largest = std::max(largest, std::abs(value));
    largest = context.comm.max(largest);
    return std::isnormal(largest) ? std::ldexp(1., std::ilogb(largest)) : 1;
  }

  std::unique_ptr<Corrector> make_corrector() const {
    if (settings.method == Method::direct) {
      context.log.detail("Method", "direct, by MUMPS on the undecomposed system");
      return direct_corrector(system, context);
    }
    std::unique_ptr<Corrector> method = decomposition_corrector(system, settings, context);
    if (system.parts().continuous_pressure)
      return uzawa_corrector(system, std::move(method), settings);
    return method;
  }

  SolverSettings settings;
  Context context;
  double setup_flops;
  Interface interface;
  MixedSystem system;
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
