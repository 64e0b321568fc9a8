#include "output/report/summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture {

namespace {

void add_to_overall(Report &overall, const LoadCaseResult &result) {
  const Report &solve = result.solve;
  overall.iterations += solve.iterations;
  overall.limited_by_rounding |= solve.limited_by_rounding;
  if (solve.inner_iterations)
    overall.inner_iterations = overall.inner_iterations.value_or(0) + *solve.inner_iterations;
  if (std::isnan(solve.residual) || solve.residual > overall.residual)
    overall.residual = solve.residual;
  if (solve.eigenvalues) {
    const Eigenvalues so_far = overall.eigenvalues.value_or(*solve.eigenvalues);
    overall.eigenvalues = {std::min(so_far.min, solve.eigenvalues->min),
                           std::max(so_far.max, solve.eigenvalues->max)};
  }
  if (overall.converged && !solve.converged) {
    overall.converged = false;
    overall.advice = fmt::format("Load case \"{}\": {}", result.name, solve.advice);
  }
}

} // namespace

Report overall_report(const Summary &summary) {
  if (summary.load_cases.size() == 1)
    return summary.load_cases[0].solve;
  // The last load case has the final set-up, if the solver has enriched it on the way.
  Report overall = summary.load_cases.back().solve;
  overall.converged = true;
  overall.iterations = 0;
  overall.inner_iterations.reset();
  overall.history.clear();
  for (const LoadCaseResult &result : summary.load_cases)
    add_to_overall(overall, result);
  return overall;
}

double seconds_of(const Summary &summary, const std::string &phase) {
  for (const auto &[name, seconds] : summary.seconds)
    if (name == phase)
      return seconds;
  return 0;
}

std::string field_name(const Summary &summary) {
  return summary.is_flow ? "velocity" : "displacement";
}

} // namespace suture
