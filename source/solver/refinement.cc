#include "solver/refinement.h"

#include "linear/flops.h"
#include "solver/acceleration.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace suture {

namespace {
class Refinement {
public:
  Refinement(const MixedSystem &mixed, Corrector &chosen, const Fields &rhs, Fields &solution,
             const SolverSettings &solver_settings, const Context &run)
      : system(mixed), corrector(chosen), settings(solver_settings), context(run), b(rhs),
        x(solution), r(rhs), b_norm(mixed.norm(rhs)), r_norm(b_norm),
        goal(settings.tolerance * b_norm) {
    x = system.zero();
    report.history = {b_norm > 0 ? 1. : 0.};
  }

  Report run(const ForceScale &gross_force) {
    const double flops_before = counted_flops();
    const double bytes_before = counted_bytes();
    if (b_norm == 0)
      report.converged = true;
    else if (settings.stopping_criterion != StoppingCriterion::true_residual)
      reach_iterated_residual();
    else if (report.converged = reach_true_residual(); report.converged)
      sharpen(gross_force);
    report.residual = b_norm > 0 ? r_norm / b_norm : 0;
    report.converged = report.converged && std::isfinite(report.residual);
    report.setup_flops = context.comm.sum(enrichment_flops);
    report.flops_per_iteration =
        context.comm.sum(counted_flops() - flops_before - enrichment_flops) /
        std::max(report.iterations, 1);
    report.bytes_per_iteration =
        context.comm.sum(counted_bytes() - bytes_before) / std::max(report.iterations, 1);
    corrector.describe(report);
    if (!report.converged)
      report.advice = advice();
    return report;
  }

private:
  bool has_iterations_left() const { return report.iterations < settings.max_iterations; }

  bool reach_true_residual() {
    Acceleration acceleration(system);
    double margin = 0.95;
    // The residual that even a perfect pass leaves, as a share of the error that it starts from.
    double leftover = corrector.useful_reduction() > 0 ? 1 : 0;
    for (int n_idle = 0, n_passes = 0; n_idle < 3 && r_norm > goal && has_iterations_left();
         ++n_passes) {
      const double before = r_norm;
      // A pass that cannot be the last ends early: the next would start above its level anyway.
      const bool may_be_last = leftover * before < 0.5 * goal;
      const double least = n_passes > 0 ? 0.3 * leftover * before : 0;
      const double target = std::min(std::max(margin * goal, least), before / 3);
      Fields old_residual = r;
      Fields step = pass({target, 0, 0, {}}, may_be_last ? 1e-13 : corrector.useful_reduction());
      if (!std::isfinite(r_norm))
        return false;
      if (stalled) {
        strengthen();
        continue;
      }
      const bool fell_short = r_norm > 3 * std::max(last_value, goal / 3);
      const double left = fell_short ? r_norm : corrector.defect(step);
      if (fell_short || n_passes == 0)
        leftover = std::min(left / (n_passes == 0 ? peak_value : before), 0.1);
      if (fell_short && n_passes > 0)
        accelerate(acceleration, std::move(step), std::move(old_residual));
      margin = may_be_last ? 0.5 : margin;
      const bool is_slow = r_norm > 0.5 * before && r_norm < 10 * rounding_level();
      n_idle = is_slow || r_norm > 0.98 * before ? n_idle + 1 : 0;
    }
    if (r_norm > goal)
      recompute_residual();
    return r_norm <= goal;
  }

  /// Most of a load can have a trivial effect: a pressure that moves nothing, or the forces that
  /// carry a stiff part along with its prescribed values. The tolerance, which is relative to all
  /// of it, then says little of the motion or the reactions. So these set a goal of their own.
  void sharpen(const ForceScale &gross_force) {
    const auto imbalance = [&] {
      const double gross = gross_force(x);
      return gross > 0 ? system.net_force(r) / gross : 0;
    };
    double unbalanced = imbalance();
    while (has_iterations_left() && r_norm > 30 * rounding_level()) {
      const double motion = system.solution_norm({x.u, Vector(x.p.size())});
      const double excess = std::max(r_norm / motion / 100, unbalanced / 1000) / settings.tolerance;
      if (!(excess > 1))
        break;
      const Fields answer = x;
      const double before = r_norm;
      goal = std::max(r_norm / excess / 3, 10 * rounding_level());
      const bool reached = reach_true_residual();
      if (!(r_norm < before)) {
        x = answer;
        recompute_residual();
      }
      unbalanced = imbalance();
      if (!reached)
        break;
    }
    if (unbalanced > std::max(1000 * settings.tolerance, 1e-3))
      context.log.warning(fmt::format(
          "The reactions miss the load by {:.2g}% of all forces, as the stiffest parts magnify "
          "errors in their displacement. Make those parts less stiff.",
          100 * unbalanced));
  }

  void accelerate(Acceleration &acceleration, Fields step, Fields old_residual) {
    acceleration.improve(std::move(step), std::move(old_residual), x, r);
    // The updated residual is accurate enough to go on with, but not to stop on.
    if (r_norm = system.norm(r); r_norm <= goal)
      recompute_residual();
  }

  /// The criterion judges the Krylov method alone, so one pass is the rule.
  void reach_iterated_residual() {
    double reduction = settings.tolerance;
    for (int n_idle = 0; n_idle < 100 && has_iterations_left();) {
      const double level = report.history.back();
      const Fields step = pass({0, reduction, 0, {}}, 0);
      n_idle += pass_iterations == 0 ? 1 : 0;
      if (stalled) {
        strengthen();
      } else if (!pass_converged && !(report.history.back() < 0.1 * level)) {
        return;
      }
      if (!pass_converged) {
        reduction = std::min(0.1, reduction * level / report.history.back());
      } else if (const double defect = corrector.defect(step); defect > 10 * goal) {
        reduction = std::clamp(goal / defect, corrector.useful_reduction(), 0.1);
      } else {
        report.converged = r_norm <= std::min(1e4 * goal, b_norm) || survives_check();
        return;
      }
    }
  }

  /// Rounding can spoil an answer and leave no trace in the Krylov method's residual. Then a
  /// correction for the true residual, taken to the same level, changes it. Only corrections that
  /// mend the answer are kept and counted.
  bool survives_check() {
    const Report unchecked = report;
    const Fields answer = x;
    const double level = last_value;
    bool settled = false;
    int n_passes = 0;
    for (double last_change = INFINITY; !settled && has_iterations_left(); ++n_passes) {
      const Fields step = pass({level, 1e-12, 0, {}}, 0);
      const double change = system.solution_norm(step) / system.solution_norm(x);
      settled = change < std::max(100 * settings.tolerance, 1e-4);
      if (!(change < std::exchange(last_change, change) / 2))
        break;
    }
    if (!settled || n_passes <= 1) {
      report = unchecked;
      x = answer;
      recompute_residual();
    }
    is_spoilt = !settled;
    return settled;
  }

  /// Adds one correction to x and returns it. It also ends when the residual has fallen to this
  /// share of its peak.
  Fields pass(KrylovControl krylov, double share_of_peak) {
    const bool is_true = settings.stopping_criterion == StoppingCriterion::true_residual;
    peak_value = last_value = 0;
    const int first = report.iterations;
    const double reached = report.history.back();
    stalled = false;
    krylov.max_iterations = settings.max_iterations - first;
    krylov.observer = [&](int iteration, double value, double initial) {
      const double relative = is_true ? value / b_norm : reached * value / initial;
      if (iteration > 0) {
        peak_value = std::max(peak_value, value);
        report.history.push_back(relative);
        context.log.iteration(first + iteration, relative);
      }
      stalled = relative > settings.tolerance && is_stalling(iteration);
      last_value = value;
      return !stalled && value > std::min(share_of_peak * peak_value, r_norm / 3);
    };
    Fields step;
    const KrylovResult result =
        corrector.correct(r, step, {settings.stopping_criterion, krylov, r_norm});
    peak_value = std::max(peak_value, r_norm);
    pass_converged = result.converged;
    pass_iterations = result.iterations;
    report.iterations += result.iterations;
    // Later passes see an operator from which the earlier directions are deflated.
    if (result.spectrum && !std::exchange(has_spectrum, true))
      report.eigenvalues = {result.spectrum->first, result.spectrum->second};
    add(x, 1, step);
    recompute_residual();
    return step;
  }

  /// Whether, at the recent rate, the rest would take longer than a richer set-up.
  bool is_stalling(int iterations_of_pass) const {
    constexpr int window = 8;
    constexpr int patience = 60;
    if (!corrector.can_strengthen() || iterations_of_pass < 2 * window)
      return false;
    const auto best_before = [&](int age) {
      return *std::min_element(report.history.end() - age - window / 2, report.history.end() - age);
    };
    const double now = best_before(0);
    const double rate = std::log(best_before(window) / now) / window;
    const double remaining = std::log(now / settings.tolerance);
    return remaining > patience * rate && remaining > 2;
  }

  void strengthen() {
    const Stopwatch watch;
    const double flops_before = counted_flops();
    corrector.strengthen();
    enrichment_flops += counted_flops() - flops_before;
    context.timings.add("setup", watch.seconds());
    context.timings.add("solve", -watch.seconds());
    has_spectrum = false;
  }

  /// About the residual that rounding x to double precision causes.
  double rounding_level() const {
    return std::numeric_limits<double>::epsilon() * system.solution_norm(x);
  }

  void recompute_residual() {
    r = system.residual(b, x);
    r_norm = system.norm(r);
  }

  std::string advice() const {
    const std::string reached =
        fmt::format("Not converged: at iteration {} the true residual is {:.2e}, and the "
                    "tolerance is {:.2e}. ",
                    report.iterations, report.residual, settings.tolerance);
    if (is_spoilt)
      return reached +
             "The stopping criterion was met, but rounding has spoilt the answer: correcting it "
             "for the true residual changes it. Try a primal method, such as BDDC.";
    const double rounding = rounding_level() / b_norm;
    if (report.residual < 10 * rounding)
      return reached +
             fmt::format("Rounding the solution to double precision alone leaves about {:.0e}, as "
                         "stiff or slender parts move far more than they deform. The result is as "
                         "accurate as it can be: set Solver/Tolerance to {:.0e}.",
                         rounding, std::pow(10., std::ceil(std::log10(2 * report.residual))));
    const std::string remedy =
        settings.constraints.automatic && settings.method == Method::automatic
            ? "lower Solver/Condition number target, or set Solver/Method = direct."
            : "leave Solver/Method and Solver/Constraints automatic.";
    if (has_iterations_left())
      return reached + "The iteration makes no more progress. Raise Solver/Tolerance, " + remedy;
    return reached + "Raise Solver/Maximum iterations, " + remedy;
  }

  const MixedSystem &system;
  Corrector &corrector;
  const SolverSettings &settings;
  const Context &context;
  const Fields &b;
  Fields &x;
  Fields r;
  double b_norm;
  double r_norm;
  double goal;
  Report report;

  /// Of the last pass, by the Krylov method's measure.
  double peak_value = 0;
  double last_value = 0;
  bool pass_converged = false;
  int pass_iterations = 0;
  bool stalled = false;
  bool is_spoilt = false;
  bool has_spectrum = false;
  double enrichment_flops = 0;
};
} // namespace

Report solve_by_refinement(const MixedSystem &system, Corrector &corrector, const Fields &b,
                           const ForceScale &gross_force, Fields &x, const SolverSettings &settings,
                           const Context &context) {
  return Refinement(system, corrector, b, x, settings, context).run(gross_force);
}

} // namespace suture
