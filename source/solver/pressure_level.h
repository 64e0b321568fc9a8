#pragma once

#include "solver/mixed_system.h"

#include <vector>

namespace suture {

/// The mean pressure of bodies whose whole surface is held.
///
/// A constant pressure z exerts no force on such a body, so only its compressibility sets the
/// level. An error d in the level leaves the residual d M z / lambda, which a large lambda hides
/// below any tolerance, and which a stand-in for lambda hardly reduces. So the level is solved for
/// by itself, from z^T r = 0. If lambda is infinite nothing sets the level, and it is kept at zero.
/// All calls are collective.
class PressureLevels {
public:
  explicit PressureLevels(const MixedSystem &mixed);

  /// Shifts the pressures of x, whose residual is r. Returns false if there is no such body.
  bool correct(Fields &x, const Fields &r) const;
  /// Takes the free levels out of a correction. Rounding puts them there, and they would pass for a
  /// change of the answer.
  void remove_free(Fields &correction) const;

private:
  /// Subtracts z^T g / divisor from the pressure of each body whose divisor is not zero.
  void shift(Vector &p, const Vector &g, const Vector &divisors) const;
  /// Sums a torn vector over each body.
  Vector body_sums(const Layout &layout, const Vector &values) const;

  const MixedSystem &system;
  /// For each subdomain of the rank, its body.
  std::vector<int> bodies;
  int n_bodies = 0;
  /// z, on all bodies at once.
  Vector constant;
  /// z^T M z / lambda for each body, or zero if the body's level needs no help. Empty if none does.
  Vector compliances;
  /// In the same way, the volumes of the bodies whose level is free.
  Vector free_volumes;
};

} // namespace suture
