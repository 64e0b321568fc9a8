#pragma once

// With the shift G of the stand-in, the tangent A is definite if no eigenvalue of
// G x = theta (A + G) x exceeds 1. Lanczos's method finds the largest.

#include "nonlinear/stand_in.h"

namespace suture {

/// A motion that releases energy.
struct Instability {
  /// Where it strains the body most.
  Point place{};
  /// It is confined to a few cells, as a crease at a corner is.
  bool is_local = false;
  /// The energy that it releases, over that of |stress| grad v : grad v.
  double strength = 0;
};

/// Applies the stand-in's inverse to forces, to a relative tolerance.
using StandInSolve = std::function<FreeVector(const FreeVector &forces, double tolerance)>;

/// The stand-in must be definite. Collective.
template <int dim>
std::optional<Instability> find_instability(const Equilibrium<dim> &body,
                                            const StandIn<dim> &stand_in,
                                            const StandInSolve &solve);

} // namespace suture
