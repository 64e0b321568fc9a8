#pragma once

#include "base/communicator.h"
#include "tearing/penalized_stiffness.h"

#include <cmath>
#include <cstdint>

namespace suture {

/// Whether fixed constraints are unlikely to suffice around a subdomain.
bool needs_adaptivity(const SubdomainSystem &subdomain);

/// What the automatic choices depend on, over all ranks.
struct Survey {
  Survey(const DecomposedSystem &system, const Communicator &comm);

  bool is_uniform() const { return stiffest < 1.001 * softest; }
  bool is_incompressible() const { return std::isinf(largest_ratio); }
  /// Whether a plan for the one suits the other.
  bool resembles(const Survey &other) const;

  /// Of mu.
  double softest = INFINITY;
  double stiffest = 0;
  /// Of lambda to mu, where there is a discontinuous pressure.
  double largest_ratio = 0;
  /// The geometric mean over the subdomains of their largest. A few slivers, as most meshes of
  /// tetrahedra have, do not make a part slender.
  double typical_aspect_ratio = 1;
  bool nearly_incompressible = false;
  std::int64_t n_adaptive = 0;
  /// Whether the subdomains are far from boxes.
  bool is_jagged = false;
};

/// What a penalty does to a system.
struct PenaltyEffect {
  PenaltyEffect(const DecomposedSystem &system, const Survey &survey, const Penalty &penalty,
                const Communicator &comm);

  bool changes_lambda = false;
  /// Of the largest modulus of any kind to the smallest, raised for slender cells.
  double stiffness_ratio = 1;
};

} // namespace suture
