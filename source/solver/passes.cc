#include "solver/passes.h"

#include "linear/flops.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace suture {

namespace {
constexpr double epsilon = std::numeric_limits<double>::epsilon();
/// The rate of convergence is taken over this many iterations, and from twice as many on.
constexpr int rate_window = 8;
/// Rounding in K changes the answer by at most about its share of the load. Above this share the
/// residual is computed with care.
constexpr double harmless_rounding = 1e-7;
} // namespace

Passes::Passes(const MixedSystem &mixed, const PressureLevels &pressure_levels, Corrector &chosen,
               const Fields &rhs, const SolverSettings &solver_settings, const Context &run_context)
    : system(mixed), settings(solver_settings),
      iteration_limit(settings.max_iterations), iterate{mixed.zero(), rhs, mixed.norm(rhs)},
      current(&chosen), levels(pressure_levels), context(run_context), b(rhs),
      b_norm(iterate.residual), flops_at_start(counted_flops()), bytes_at_start(counted_bytes()) {
  report.history = {b_norm > 0 ? 1. : 0.};
}

Pass Passes::run(const PassGoal &goal) {
  const bool is_true = settings.stopping_criterion == StoppingCriterion::true_residual;
  const int first = report.iterations;
  const double reached = report.history.back();
  const double start = iterate.residual;
  Pass pass;
  bool slow = false;
  const auto goes_on = [&](int iteration, double value, double initial) {
    const double unit = is_true ? 1 / b_norm : reached / initial;
    pass.last = value;
    if (iteration == 0)
      return true;
    pass.peak = std::max(pass.peak, value);
    report.history.push_back(unit * value);
    context.log.iteration(first + iteration, unit * value);
    // Reused directions hide the peak, and leave only the start to go by.
    double useful = goal.share_of_peak * std::max(pass.peak, is_true ? start : 0);
    // No residual of conjugate gradients exceeds the root of |A| |b| |x|. So the peak gives a lower
    // bound for the rounding in A x before x is known.
    if (is_true)
      useful = std::max(useful, epsilon * pass.peak * pass.peak / std::max(initial, start));
    useful = std::min(useful, least_gain * start);
    slow = is_slow(iteration, std::max(settings.tolerance, is_true ? rounding / b_norm : 0));
    return !slow && value > useful;
  };
  pass.krylov = current->correct(iterate.r, pass.correction,
                                 {settings.stopping_criterion,
                                  {goal.target, goal.reduction, iteration_limit - first, goes_on},
                                  start});
  pass.peak = std::max(pass.peak, start);
  report.iterations += pass.krylov.iterations;
  // Later passes see an operator from which the earlier directions are deflated.
  if (const auto spectrum = pass.krylov.spectrum; spectrum && !std::exchange(has_spectrum, true))
    report.eigenvalues = {spectrum->first, spectrum->second};

  levels.remove_free(pass.correction);
  add(iterate.x, 1, pass.correction);
  recompute_residual();
  if (levels.correct(iterate.x, iterate.r))
    recompute_residual();
  context.log.detail(
      "Pass", fmt::format("{}; true residual {:.1e}, of which rounding causes about {:.1e}",
                          counted(pass.krylov.iterations, "iteration"), iterate.residual / b_norm,
                          std::min(rounding, iterate.residual) / b_norm));
  pass.enriched = slow && !pass.krylov.converged;
  if (pass.enriched)
    as_setup([&] { current->enrich(); });
  return pass;
}

void Passes::recompute_residual() {
  rounding = epsilon * system.solution_norm(iterate.x);
  iterate.r = rounding > harmless_rounding * b_norm ? system.precise_residual(b, iterate.x)
                                                    : system.residual(b, iterate.x);
  iterate.residual = system.norm(iterate.r);
}

/// Whether, at the recent rate, the rest would take longer than a richer set-up.
bool Passes::is_slow(int iterations_of_pass, double target) const {
  if (!current->can_enrich() || iterations_of_pass < 2 * rate_window)
    return false;
  // The residual swings, so the best of a few stands for each end of the window.
  const auto best_before = [&](int age) {
    const auto end = report.history.end() - age;
    return *std::min_element(end - rate_window / 2, end);
  };
  const double now = best_before(0);
  const double rate = std::log(best_before(rate_window) / now) / rate_window;
  const bool is_nearly_there = now < 10 * target;
  return !is_nearly_there && std::log(now / target) > iterations_worth_enriching * rate;
}

void Passes::start_again(const std::function<Corrector &()> &make) {
  as_setup([&] { current = &make(); });
  iterate = {system.zero(), b, b_norm};
  rounding = 0;
}

void Passes::as_setup(const std::function<void()> &work) {
  const Stopwatch watch;
  const double flops_before = counted_flops();
  work();
  setup_flops += counted_flops() - flops_before;
  context.timings.add("setup", watch.seconds());
  context.timings.add("solve", -watch.seconds());
  has_spectrum = false;
}

Report Passes::finish() {
  const Communicator &comm = context.comm;
  const int n_iterations = std::max(report.iterations, 1);
  report.residual = b_norm > 0 ? iterate.residual / b_norm : 0;
  report.setup_flops = comm.sum(setup_flops);
  report.flops_per_iteration =
      comm.sum(counted_flops() - flops_at_start - setup_flops) / n_iterations;
  report.bytes_per_iteration = comm.sum(counted_bytes() - bytes_at_start) / n_iterations;
  current->describe(report);
  return report;
}

} // namespace suture
