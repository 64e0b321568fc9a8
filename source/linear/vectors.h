#pragma once

// The algebra of distributed vectors.

#include "base/communicator.h"
#include "linear/matrix.h"

namespace suture {

/// y += factor * x.
void add(Vector &y, double factor, const Vector &x);
void scale(Vector &x, double factor);
/// The product entry by entry.
Vector scaled(Vector x, const Vector &factors);
/// Y += factor * X C, with as many vectors of X as C has rows.
void add_combinations(Vectors &y, double factor, const Vectors &x, const Matrix &coefficients);
void add_combination(Vector &y, double factor, const Vectors &x, const Vector &coefficients);

/// The inner product of distributed vectors. Weights make an entry count once that is held twice.
struct InnerProduct {
  Communicator comm;
  Vector weights;

  double operator()(const Vector &x, const Vector &y) const;
  double norm(const Vector &x) const;
  /// With each of several vectors, in one reduction.
  Vector with_each(const Vectors &vectors, const Vector &x) const;
  /// X^T Y, in one reduction.
  Matrix of_all_pairs(const Vectors &x, Vectors y) const;
};

} // namespace suture
