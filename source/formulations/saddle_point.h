#pragma once

#include "estimators/splitting.h"

#include <memory>
#include <utility>

namespace suture {

/// FETI-DP before the last elimination (Klawonn and Rheinbach, "Inexact FETI-DP methods",
/// equations (3.1) and (3.3)):
///
///   | A   B^T | | x      |   | b |
///   | B  -C   | | lambda | = | c |
///
/// Vectors x have a run for each substructure, and agree in the constraints. Forces on a constraint
/// are shared evenly, so that the plain dot product pairs the two.
class SaddlePointSystem {
public:
  using Pair = std::pair<Vector, Vector>;

  virtual ~SaddlePointSystem() = default;
  virtual const Layout &layout() const = 0;
  /// Of the Euclidean norm of x.
  virtual Vector norm_weights() const = 0;
  virtual Pair right_hand_side(const Vector &forces) const = 0;
  virtual Pair multiply(const Vector &x, const Vector &lambda) const = 0;
  /// A x, B x, and the preconditioner of A.
  virtual Vector stiffness(const Vector &x) const = 0;
  virtual Vector jump(const Vector &x) const = 0;
  virtual Vector approximate_inverse(const Vector &r) const = 0;
  virtual Vector displacements(const Vector &forces, const Vector &x,
                               const Vector &lambda) const = 0;
};

/// x holds all displacements, A is K assembled in the constraints, and C = 0.
std::unique_ptr<SaddlePointSystem> full_system(const Tearing &tearing, const Splitting &splitting,
                                               const CoarseSolver &coarse);
/// x holds the coarse unknowns, A is the coarse matrix, and C = B N B^T.
std::unique_ptr<SaddlePointSystem>
reduced_system(const Tearing &tearing, const Splitting &splitting, const CoarseSolver &coarse);

} // namespace suture
