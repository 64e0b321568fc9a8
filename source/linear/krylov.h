#pragma once

#include "linear/vectors.h"

#include <functional>
#include <optional>
#include <vector>

namespace suture {

using Operator = std::function<Vector(const Vector &)>;

/// A x = b, and when to stop.
struct KrylovProblem {
  Operator matrix;
  Operator preconditioner;
  const InnerProduct &dot;
  /// The size of a residual, or else of a preconditioned one.
  std::function<double(const Vector &)> measure;
  bool measure_preconditioned = false;
};

struct KrylovResult {
  bool converged = false;
  int iterations = 0;
  /// The extreme Ritz values of the preconditioned operator, from conjugate gradients.
  std::optional<std::pair<double, double>> spectrum;
};

struct KrylovControl {
  /// The iteration stops at the larger of the two; the second is a share of the measure of b.
  double target = 0;
  double reduction = 0;
  int max_iterations = 0;
  /// Told the measure at the start and after each iteration, and that of b. May return false to
  /// break off.
  std::function<bool(int iteration, double value, double initial)> observer;

  /// Whether the iteration ends at this measure. Notes in the result whether it has converged.
  bool ends(double value, double initial, KrylovResult &result) const;
};

/// Search directions that are orthonormal with respect to the matrix, and their images under it.
struct Directions {
  /// The share of a residual's energy that rounding may put back into them.
  static constexpr double largest_drift = 0.01;

  std::size_t capacity = 0;
  Vectors vectors;
  Vectors images;
};

/// Conjugate gradients. The solution begins with its part in the known directions; each new one is
/// made conjugate to them all, and joins them while there is room. They give up if rounding, or an
/// inexact matrix, stops the residual from falling.
KrylovResult conjugate_gradients(const KrylovProblem &problem, const Vector &b, Vector &x,
                                 const KrylovControl &control, Directions &directions);

/// Restarted GMRES from x = 0, preconditioned from the left, so that `measure` is given
/// preconditioned residuals.
KrylovResult gmres(const KrylovProblem &problem, const Vector &b, Vector &x,
                   const KrylovControl &control, int restart);

/// Bramble and Pasciak's conjugate gradients: P^-1 A is symmetric positive definite in the inner
/// product of H, which is known only in the combination H P^-1.
struct BramblePasciakProblem {
  Operator matrix;
  /// Returns P^-1 r and H P^-1 r.
  std::function<std::pair<Vector, Vector>(const Vector &r)> preconditioner;
  const InnerProduct &dot;
  /// The size of a preconditioned residual.
  std::function<double(const Vector &)> measure;
};
KrylovResult bramble_pasciak(const BramblePasciakProblem &problem, const Vector &b, Vector &x,
                             const KrylovControl &control);

} // namespace suture
