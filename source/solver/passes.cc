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

Passes::Passes(const MixedSystem &mixed, const PressureLevels &pressure_levels,
               const std::unique_ptr<Corrector> &chosen, const Fields &rhs,
               const SolverSettings &solver_settings, const Context &run_context)
    : system(mixed), settings(solver_settings),
      iteration_limit(settings.max_iterations), iterate{mixed.zero(), rhs, mixed.norm(rhs)},
      current(chosen), levels(pressure_levels), context(run_context), b(rhs),
      b_norm(iterate.residual) {
  report.history = {b_norm > 0 ? 1. : 0.};
}

Pass Passes::run(const PassGoal &goal) { return std::move(run_together({this}, {goal})[0]); }

std::vector<Pass> Passes::run_together(const std::vector<Passes *> &all,
                                       const std::vector<PassGoal> &goals) {
  std::vector<Pass> passes(all.size());
  std::vector<const Fields *> residuals;
  std::vector<PassControl> controls;
  int last_logged = 0;
  for (std::size_t k = 0; k < all.size(); ++k) {
    residuals.push_back(&all[k]->iterate.r);
    controls.push_back(all[k]->begin(goals[k], passes[k], last_logged));
  }
  Corrector &corrector = *all[0]->current;
  std::vector<Fields> corrections;
  const std::vector<KrylovResult> results =
      corrector.correct_each(residuals, corrections, controls);
  for (std::size_t k = 0; k < all.size(); ++k) {
    passes[k].krylov = results[k];
    passes[k].correction = std::move(corrections[k]);
    all[k]->end(passes[k]);
  }
  if (std::any_of(passes.begin(), passes.end(), std::mem_fn(&Pass::enriched)))
    all[0]->as_setup([&] { corrector.enrich(); });
  return passes;
}

PassControl Passes::begin(const PassGoal &goal, Pass &pass, int &last_logged) {
  const bool is_true = settings.stopping_criterion == StoppingCriterion::true_residual;
  const int first = report.iterations;
  const double reached = report.history.back();
  const double start = iterate.residual;
  const auto goes_on = [=, &pass, &last_logged](int iteration, double value, double initial) {
    const double unit = is_true ? 1 / b_norm : reached / initial;
    pass.last = value;
    if (iteration == 0)
      return true;
    pass.peak = std::max(pass.peak, value);
    report.history.push_back(unit * value);
    if (std::exchange(last_logged, iteration) < iteration)
      context.log.iteration(first + iteration, unit * value);
    // Reused directions hide the peak, and leave only the start to go by.
    double useful = goal.share_of_peak * std::max(pass.peak, is_true ? start : 0);
    // No residual of conjugate gradients exceeds the root of |A| |b| |x|. So the peak gives a lower
    // bound for the rounding in A x before x is known.
    if (is_true)
      useful = std::max(useful, epsilon * pass.peak * pass.peak / std::max(initial, start));
    useful = std::min(useful, least_gain * start);
    pass.enriched =
        is_slow(iteration, std::max(settings.tolerance, is_true ? rounding / b_norm : 0));
    return !pass.enriched && value > useful;
  };
  return {settings.stopping_criterion,
          {goal.target, goal.reduction, iteration_limit - first, goes_on},
          start};
}

void Passes::end(Pass &pass) {
  pass.peak = std::max(pass.peak, iterate.residual);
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
  pass.enriched = pass.enriched && !pass.krylov.converged;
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

void Passes::start_again(const std::function<void()> &replace_corrector) {
  as_setup(replace_corrector);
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
  report.residual = b_norm > 0 ? iterate.residual / b_norm : 0;
  report.setup_flops = context.comm.sum(setup_flops);
  current->describe(report);
  return report;
}

} // namespace suture
