// The outer iteration x <- x + A~^-1 (b - A x), where A~^-1 is one pass of a corrector. A pass
// leaves a residual of two parts: what its Krylov method has not reduced yet, and what no further
// iteration would reduce, because of a stand-in for lambda or rounding. The second part is about
// the same share of each pass's starting residual: the contraction. A pass ends when the first part
// is below the second, or below the goal.

#include "solver/defect_correction.h"

#include "solver/acceleration.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>
#include <optional>
#include <utility>

namespace suture {

namespace {
/// The Krylov method's measure is only near the true residual, so a pass aims below the goal: a
/// little, and by more after a miss or in a block, where a miss costs a pass of its own.
constexpr double first_margin = 0.95;
constexpr double later_margin = 0.5;
/// Two residuals within this factor count as the same.
constexpr double same_level = 3;
/// The estimate of the contraction is capped, so that each pass gains some digits.
constexpr double largest_contraction = 0.1;
/// No Krylov method gains more in one pass.
constexpr double least_share_of_peak = 1e-13;
/// After so many passes in a row that leave over this share of the residual, there is no hope.
constexpr int most_idle_passes = 3;
constexpr double idle_share = 0.98;
/// One digit of a correction tells its size.
constexpr double probing_reduction = 0.1;

class DefectCorrection {
public:
  DefectCorrection(Passes &all_passes, const ErrorModel &error_model, double starting_margin)
      : passes(all_passes), model(error_model), now(passes.iterate), acceleration(passes.system),
        goal(model.tolerated_residual()), margin(starting_margin) {}

  Outcome run() {
    while (!meets_goal()) {
      if (is_at_floor())
        return at_floor();
      if (!passes.has_iterations_left())
        return give_up(Outcome::Kind::out_of_iterations);
      if (is_hopeless())
        return give_up(Outcome::Kind::no_progress);
      learn_from(passes.run(plan_pass()));
    }
    return {};
  }

  /// Whether the next step of run() would be a pass, after passes that have all gone well.
  bool is_under_way() {
    return !meets_goal() && !is_at_floor() && passes.has_iterations_left() && n_idle_passes == 0 &&
           !is_hopeless();
  }

  PassGoal plan_pass() {
    const double reachable = std::max(goal, model.rounding(now.x));
    const double useful_reduction = passes.corrector().useful_reduction();
    const double remainder = contraction ? *contraction * now.residual : 0;
    may_be_last = contraction ? remainder < reachable / 2 : useful_reduction == 0;
    old_residual = now.r;
    old_norm = now.residual;
    return {std::min(std::max(margin * reachable, remainder / same_level), least_gain * old_norm),
            0, may_be_last ? least_share_of_peak : useful_reduction};
  }

  void learn_from(Pass pass) {
    last_change = pass.enriched ? INFINITY : model.change(pass.correction, now.x);
    if (!pass.enriched && std::isfinite(now.residual))
      estimate_contraction(pass);
    n_idle_passes = now.residual < idle_share * old_norm || pass.enriched ? 0 : n_idle_passes + 1;
    if (now.residual < (best ? best->residual : INFINITY))
      best = now;
  }

private:
  bool is_at_floor() const { return now.residual <= model.floor(now.x); }
  bool is_hopeless() const {
    return n_idle_passes == most_idle_passes || is_corrector_spoilt || !std::isfinite(now.residual);
  }
  bool meets_tolerance() const { return now.residual <= model.tolerated_residual(); }

  /// The full goal costs a product with A, and means little for a rough answer.
  bool meets_goal() {
    if (now.residual > goal)
      return false;
    const double full_goal = model.goal(now.x, now.r);
    if (now.residual <= full_goal)
      return true;
    goal = full_goal / same_level;
    return false;
  }

  void estimate_contraction(Pass &pass) {
    if (may_be_last)
      margin = later_margin;

    const bool fell_short = now.residual > std::max(same_level * pass.last, goal);
    if (!contraction) {
      // The first pass starts from an error of the size of its peak, not of the load.
      const double left = fell_short ? now.residual : passes.corrector().defect(pass.correction);
      contraction = std::min(left / pass.peak, largest_contraction);
    } else if (fell_short && !is_at_floor()) {
      contraction = std::min(now.residual / old_norm, largest_contraction);
      // Going on would take many passes, and a careful corrector needs few.
      is_corrector_spoilt =
          passes.corrector().risks_digits() && now.residual > std::max(old_norm, model.load());
      accelerate(std::move(pass.correction));
    }
  }

  void accelerate(Fields correction) {
    acceleration.improve(std::move(correction), std::move(old_residual), now.x, now.r);
    now.residual = passes.system.norm(now.r);
    // The updated residual is accurate enough to go on with, but not to stop on.
    if (now.residual <= std::max(model.tolerated_residual(), model.floor(now.x)))
      passes.recompute_residual();
  }

  Outcome at_floor() {
    const Outcome outcome = settle();
    return meets_tolerance() ? Outcome{Outcome::Kind::short_of_goal} : outcome;
  }

  /// Corrects for as long as the changes matter and fall. The pass that got there has
  /// corrected for noise too, so if its change was negligible, no other is needed.
  Outcome settle() {
    using Kind = Outcome::Kind;
    while (last_change > model.negligible_change()) {
      if (!passes.has_iterations_left())
        return {Kind::out_of_iterations};
      Iterate before = now;
      const Pass pass = passes.run({probing_reduction * now.residual, 0, 0});
      const double change = model.change(pass.correction, now.x);
      if (!std::isfinite(now.residual))
        return give_up(Kind::no_progress);
      if (change <= model.negligible_change() && before.residual < now.residual)
        now = std::move(before);
      if (pass.enriched || (!pass.krylov.converged && !passes.has_iterations_left()))
        continue;
      if (change > last_change / 2) {
        const double noise = std::max(change, last_change);
        return {noise <= model.tolerated_change() ? Kind::limited_by_rounding
                                                  : Kind::spoilt_by_rounding,
                noise};
      }
      last_change = change;
    }
    return {Kind::limited_by_rounding, last_change};
  }

  Outcome give_up(Outcome::Kind reason) {
    if (best)
      now.x = best->x;
    passes.recompute_residual();
    return {meets_tolerance() ? Outcome::Kind::short_of_goal : reason};
  }

  Passes &passes;
  const ErrorModel &model;
  Iterate &now;
  Acceleration acceleration;
  double goal;
  double margin;
  double last_change = INFINITY;
  bool is_corrector_spoilt = false;
  int n_idle_passes = 0;
  /// Of the pass that was planned last: whether it may reach the goal, and the residual before it.
  bool may_be_last = false;
  Fields old_residual;
  double old_norm = 0;
  /// Unknown until a pass has run to its end.
  std::optional<double> contraction;
  /// Of least residual, among the results of passes.
  std::optional<Iterate> best;
};
} // namespace

Outcome reach_true_residual(Passes &passes, const ErrorModel &model) {
  return DefectCorrection(passes, model, first_margin).run();
}

void approach_true_residuals(const std::vector<Passes *> &passes,
                             const std::vector<const ErrorModel *> &models) {
  std::deque<DefectCorrection> all;
  for (std::size_t k = 0; k < passes.size(); ++k)
    all.emplace_back(*passes[k], *models[k], later_margin);
  std::vector<std::size_t> active(all.size());
  std::iota(active.begin(), active.end(), 0);
  for (;;) {
    std::vector<std::size_t> under_way;
    std::vector<Passes *> block;
    std::vector<PassGoal> goals;
    for (const std::size_t k : active)
      if (all[k].is_under_way()) {
        under_way.push_back(k);
        block.push_back(passes[k]);
        goals.push_back(all[k].plan_pass());
      }
    if (under_way.empty())
      return;
    active = std::move(under_way);
    std::vector<Pass> results = Passes::run_together(block, goals);
    for (std::size_t j = 0; j < active.size(); ++j)
      all[active[j]].learn_from(std::move(results[j]));
  }
}

} // namespace suture
