#pragma once

#include "tearing/interface.h"

#include <cmath>

namespace suture {

/// What the set-up and one solve would take, judged before anything is factorized. The unit is a
/// second of the core on which the constants were measured. No clock is read, so a case always gets
/// the same method on the same number of ranks.
struct CostEstimate {
  /// Collective.
  CostEstimate(const DecomposedSystem &system, const Interface &interface);

  bool is_direct_affordable() const { return std::isfinite(direct); }
  bool is_direct_faster() const { return direct < iterative; }
  /// How many iterations take as long as the direct solver.
  double iterations_worth_direct() const;

  /// Infinite if the factor is too large to be made without being asked for.
  double direct = INFINITY;
  double iterative = 0;
};

} // namespace suture
