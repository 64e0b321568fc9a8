#pragma once

#include "base/context.h"
#include "tearing/substructures.h"
#include "tearing/weights.h"

namespace suture {

/// Fragakis's operator, which estimates the substructures' displacements from the forces on them.
/// Each one here gives the displacements of least energy that keep some jumps at zero.
class Estimator {
public:
  virtual ~Estimator() = default;
  /// Collective. Both vectors have the layout of the substructures.
  virtual Vector estimate(const Vector &forces) const = 0;
  virtual Vectors estimate_each(Vectors forces) const {
    for (Vector &f : forces)
      f = estimate(f);
    return forces;
  }
  virtual int n_coarse_unknowns() const = 0;
};

/// The torn problem that estimators and formulations work on.
struct Tearing {
  const Interface &interface;
  /// The true stiffness, and the one that preconditions the dual problem.
  Substructures &substructures;
  const Substructures &preconditioner;
  /// Those of the preconditioner, and the nodal ones with which the result is averaged.
  const Weights &weights;
  const Weights &averaging;

  const Layout &layout() const { return substructures.layout(); }
};

} // namespace suture
