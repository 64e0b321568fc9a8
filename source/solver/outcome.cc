#include "solver/outcome.h"

#include <fmt/format.h>

#include <cmath>

namespace suture {

namespace {
constexpr const char *better_models =
    "Stiff or thin parts move far more than they deform. Lower the contrast between the "
    "materials, or model a shorter piece of the thin parts.";

std::string way_to_accept(double change) {
  // The change is noise, so the next run's may be some times larger.
  const double enough = std::pow(10., std::ceil(std::log10(3 * change)));
  return enough < 1 ? fmt::format(" To accept such an error, set Solver/Tolerance = {:g}.", enough)
                    : "";
}

std::string percent(double share) {
  return share < 0.1 ? fmt::format("{:.2g}%", 100 * share) : fmt::format("{:.0f}%", 100 * share);
}
} // namespace

std::string warning_of_noise(double change) {
  return fmt::format("Rounding makes the answer uncertain by {}. {}", percent(change),
                     better_models);
}

std::string warning_of_reactions(double doubt) {
  return fmt::format("The reactions may be wrong by up to {} of all forces, as the stiffest parts "
                     "magnify errors in their displacement. Make those parts less stiff.",
                     percent(doubt));
}

std::string advice_on(const Outcome &outcome, const Report &report,
                      const SolverSettings &settings) {
  using Kind = Outcome::Kind;
  const std::string reached = fmt::format(
      "Not converged: at iteration {} the true residual is {:.2e}, and the tolerance is {:.2e}. ",
      report.iterations, report.residual, settings.tolerance);
  const bool is_direct = report.method == name_of(Method::direct);
  if (outcome.kind == Kind::spoilt_by_rounding && is_direct)
    return reached + warning_of_noise(outcome.change) + way_to_accept(outcome.change);
  if (outcome.kind == Kind::spoilt_by_rounding)
    return reached +
           "Rounding spoils the iteration, as stiff or thin parts move far more than they "
           "deform. Set Solver/Method = direct, which loses fewer digits.";
  if (outcome.kind == Kind::misled_by_criterion)
    return reached + "The stopping criterion was met, but a correction for the true residual still "
                     "changes the answer. Set Solver/Stopping criterion = true residual and "
                     "Solver/Method = BDDC.";
  if (is_direct)
    return reached + "The matrix is too near to singular for its factors to reduce the residual. " +
           better_models;
  if (outcome.kind == Kind::out_of_iterations)
    return reached + "Raise Solver/Maximum iterations, or set Solver/Method = direct.";
  return reached + "The iteration makes no more progress. Set Solver/Method = direct.";
}

} // namespace suture
