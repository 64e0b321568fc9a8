#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace suture {

struct Eigenvalues {
  double min = 0;
  double max = 0;
};

/// How one load case was solved. The same on all ranks.
struct Report {
  bool converged = false;
  /// The run converged with a residual above the tolerance: rounding lets it fall no further, and
  /// a further correction no longer changes the answer.
  bool limited_by_rounding = false;
  /// If not converged: how far it got, why, and what to try.
  std::string advice;
  /// The method in use, never "automatic".
  std::string method;
  int iterations = 0;
  /// With a continuous pressure, the total of the inner solves; `iterations` counts Uzawa's steps.
  std::optional<int> inner_iterations;
  std::optional<Eigenvalues> eigenvalues;
  /// The scaled relative residual of the undecomposed system, from the final solution.
  double residual = 0;
  /// The stopping criterion's value before the first iteration and after each.
  std::vector<double> history;

  std::optional<std::int64_t> n_multipliers;
  std::optional<std::int64_t> n_coarse_unknowns;
  /// Counted floating-point operations of all ranks.
  double setup_flops = 0;
  double flops_per_iteration = 0;
  double bytes_per_iteration = 0;
  /// The most that any rank sends to its neighbours in one exchange of interface values.
  std::int64_t messages_per_exchange = 0;
  std::int64_t bytes_per_exchange = 0;
};

} // namespace suture
