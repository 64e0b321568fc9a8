#pragma once

#include <suture/report.h>
#include <suture/solver_settings.h>

#include <string>

namespace suture {

/// Why the passes ended.
struct Outcome {
  enum class Kind {
    converged,
    /// The tolerance is met, but perhaps not the goal for the motion or the reactions.
    short_of_goal,
    /// At the floor, where a correction no longer changes the answer.
    limited_by_rounding,
    /// At the floor, where corrections go on changing the answer.
    spoilt_by_rounding,
    /// The Krylov method's own criterion was met by an answer that fails the check.
    misled_by_criterion,
    no_progress,
    out_of_iterations
  };

  Kind kind = Kind::converged;
  /// As ErrorModel::change(), of the last correction at the floor.
  double change = 0;

  bool is_converged() const {
    return kind == Kind::converged || kind == Kind::short_of_goal ||
           kind == Kind::limited_by_rounding;
  }
};

/// For a solve that has converged: how much rounding changes the answer, and the reactions.
std::string warning_of_noise(double change);
std::string warning_of_reactions(double doubt);

/// For a solve that has not converged: how far it got, why, and what to try.
std::string advice_on(const Outcome &outcome, const Report &report, const SolverSettings &settings);

} // namespace suture
