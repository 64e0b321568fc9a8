#pragma once

#include "solver/mixed_system.h"

#include <deque>
#include <utility>

namespace suture {

/// Combines the corrections so far for the least residual (GCR). That matters where the pressure
/// converges slowly: in thin layers, or in rubber that steel encloses.
class Acceleration {
public:
  explicit Acceleration(const MixedSystem &mixed) : system(mixed) {}

  /// `step` has just taken the residual from `before` to `r`. Improves x, and r with it.
  void improve(Fields step, Fields before, Fields &x, Fields &r);

private:
  const MixedSystem &system;
  /// Steps, and their orthonormal images under the matrix.
  std::deque<std::pair<Fields, Fields>> history;
};

} // namespace suture
