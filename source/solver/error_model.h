#pragma once

// When an answer x to A x = b is good enough. With D the diagonal of A, residuals are measured as
// |r| = |D^-1/2 r| and solutions as |x| = |D^1/2 x|.
//
// 1. The goal. The user asks for |r| <= tolerance |b|. But most of b can have a trivial effect: a
//    pressure that moves nothing, or the forces that carry a stiff part along with its prescribed
//    values. So the residual must also be small beside the motion, and beside the reactions.
//
// 2. The floor. Rounding x to double precision leaves a residual of about
//    epsilon |x|, whatever the method. That can lie far above the goal where stiff or slender
//    parts move much more than they deform.
//
// 3. The change. At the floor the size of the residual says nothing more about the answer, but a
//    correction for it does: it is the error, provided that the residual itself is accurate (see
//    PreciseStiffness). If the corrections become small, the answer has converged, limited by
//    rounding. If they stay large, rounding has spoilt the corrector's factors, and the answer
//    cannot be trusted.

#include "solver/mixed_system.h"

#include <functional>

namespace suture {

/// As Solver::GrossForce.
using ForceScale = std::function<double(const Fields &x)>;

/// All calls are collective.
class ErrorModel {
public:
  ErrorModel(const MixedSystem &mixed, const Fields &b, ForceScale gross_force_of,
             double relative_tolerance);

  double load() const { return b_norm; }
  /// The residual that the tolerance allows.
  double tolerated_residual() const { return tolerance * b_norm; }
  /// The same, lowered for the motion and the reactions of an answer that meets the tolerance.
  double goal(const Fields &x, const Fields &r) const;
  /// For an answer that falls short of its goal, a bound for the error of the reactions as a share
  /// of all forces. Zero if that is too small to mention.
  double doubt_in_reactions(const Fields &x, const Fields &r) const;

  /// epsilon |x|.
  double rounding(const Fields &x) const;
  /// The most that rounding alone leaves of the residual.
  double floor(const Fields &x) const;

  /// The size of a correction, as a share of the answer.
  double change(const Fields &correction, const Fields &x) const;
  /// A change that needs no further correction.
  double negligible_change() const;
  /// The most that is accepted of a change that has ceased to fall.
  double tolerated_change() const;

private:
  double motion(const Fields &x) const;
  double share_of_all_forces(double force, const Fields &x) const;

  const MixedSystem &system;
  ForceScale gross_force;
  double tolerance;
  double b_norm;
};

} // namespace suture
