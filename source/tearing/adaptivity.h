#pragma once

#include "tearing/constraints.h"
#include "tearing/substructures.h"

namespace suture {

struct Adaptation {
  /// Where weights become deluxe, and where eigenproblems are solved. The same on all sharers.
  PerGlob<bool> deluxe;
  PerGlob<bool> adaptive;
  /// Constraints are added for the local eigenvalues above this.
  double threshold = 10;
  /// For the weights. They then add up to the identity only nearly, which a preconditioner may.
  bool single_precision = false;
};

/// Fits weights and constraints to the actual stiffness on the chosen globs. `energy` gives the
/// stiffness that the preconditioner uses, and `flexibility` the generalized inverses.
void adapt(const Interface &interface, const Substructures &energy,
           const Substructures &flexibility, const Adaptation &adaptation, Weights &weights,
           Constraints &constraints, Log &log);

/// The globs of which at least one sharer is marked.
PerGlob<bool> globs_touching(const Interface &interface, const std::vector<bool> &marked);

} // namespace suture
