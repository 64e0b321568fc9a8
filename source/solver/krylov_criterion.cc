// Publications stop on the Krylov method's own residual, relative to its first value. To give their
// counts, one pass is the rule here. More follow only where that would leave a wrong answer.

#include "solver/defect_correction.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace suture {

namespace {
/// A pass that has not met the criterion is repeated if it gained this much, and each repeat aims
/// for as much.
constexpr double one_digit = 0.1;
/// In tolerances: the residual of a stand-in for lambda that calls for another pass, the true
/// residual that calls for a check of the answer, and the change that passes the check.
constexpr double largest_defect = 10;
constexpr double largest_unchecked_residual = 1e4;
constexpr double largest_change = 100;
/// Passes that need no iteration are not bounded by the limit on iterations.
constexpr int most_empty_passes = 100;
/// No Krylov method gains more in one pass.
constexpr double least_reduction = 1e-12;

/// Rounding can spoil an answer and leave no trace in the Krylov method's residual. Then a
/// correction for the true residual, taken to the same level, changes it. Only corrections that
/// mend the answer are kept and counted.
bool survives_check(Passes &passes, const ErrorModel &model, double level) {
  const Report unchecked = passes.report;
  const Iterate answer = passes.iterate;
  const double allowed =
      std::max(largest_change * passes.settings.tolerance, model.negligible_change());
  bool settled = false;
  int n_passes = 0;
  for (double last_change = INFINITY; !settled && passes.has_iterations_left();) {
    const Pass pass = passes.run({level, least_reduction, 0});
    ++n_passes;
    const double change = model.change(pass.correction, passes.iterate.x);
    settled = change < allowed;
    if (!(change < std::exchange(last_change, change) / 2))
      break;
  }
  if (!settled || n_passes == 1) {
    passes.report = unchecked;
    passes.iterate = answer;
  }
  return settled;
}
} // namespace

Outcome reach_krylov_criterion(Passes &passes, const ErrorModel &model) {
  using Kind = Outcome::Kind;
  const std::vector<double> &history = passes.report.history;
  const double goal = model.tolerated_residual();
  double reduction = passes.settings.tolerance;
  for (int n_empty = 0; n_empty < most_empty_passes && passes.has_iterations_left();) {
    const double level = history.back();
    const Pass pass = passes.run({0, reduction, 0});
    n_empty += pass.krylov.iterations == 0 ? 1 : 0;
    if (!pass.krylov.converged) {
      if (!pass.enriched && !(history.back() < one_digit * level))
        break;
      reduction = std::min(one_digit, reduction * level / history.back());
    } else if (const double defect = passes.corrector().defect(pass.correction);
               defect > largest_defect * goal) {
      reduction = std::clamp(goal / defect, passes.corrector().useful_reduction(), one_digit);
    } else {
      const bool is_plain =
          passes.iterate.residual <= std::min(largest_unchecked_residual * goal, model.load());
      return {is_plain || survives_check(passes, model, pass.last) ? Kind::converged
                                                                   : Kind::misled_by_criterion};
    }
  }
  return {passes.has_iterations_left() ? Kind::no_progress : Kind::out_of_iterations};
}

} // namespace suture
