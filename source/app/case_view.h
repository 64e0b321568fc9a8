#pragma once

#include "output/integrals.h"
#include "physics/discrete_body.h"
#include "tearing/subdomain_system.h"

#include <functional>

namespace suture {

/// A discrete problem with its first load case, for tests and for the benchmark's other solvers.
struct CaseView {
  struct Assembled {
    const DecomposedSystem &system;
    MixedVector right_hand_side;
    /// Shares a force at each node among the subdomains. Collective.
    std::function<MixedVector(const std::vector<Point> &)> split;
  };

  const DiscreteBody &body;
  /// The state that has the prescribed values, and is zero elsewhere.
  NodalState lifted;
  int n_enclosures = 0;
  /// Can be called once. Collective.
  std::function<Assembled()> assemble;
};

} // namespace suture
