#pragma once

// Sorts a subdomain's rigid motions by how well they are held. Geometry alone decides.

#include "tearing/subdomain_system.h"

namespace suture {

/// Rows like those of `restrained_modes`, less the motions that prescribed values hold only weakly,
/// as a slip wall that is nearly a cylinder holds the turn about its axis.
Matrix firm_restraints(const SubdomainSystem &subdomain);

/// The motions that no prescribed value holds firmly, as orthonormal columns at the unknowns.
struct LooseMotions {
  LooseMotions() = default;
  explicit LooseMotions(const SubdomainSystem &subdomain);

  /// Those that cost no energy: K R = 0.
  Matrix kernel;
  /// The others, whose energy may be of any size.
  Matrix elastic;
};

} // namespace suture
