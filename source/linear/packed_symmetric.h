#pragma once

#include "linear/matrix.h"

#include <vector>

namespace suture {

/// Disjoint sets of unknowns, each of which picks a principal block of a matrix.
using IndexSets = std::vector<std::vector<int>>;

/// A dense symmetric matrix A, of which only one triangle is kept.
class PackedSymmetric {
public:
  /// Reads the lower triangle.
  explicit PackedSymmetric(const Matrix &a);

  int size() const { return n; }
  /// y = A x.
  void multiply(const double *x, double *y) const;
  /// The block of some unknowns.
  Matrix block(const std::vector<int> &unknowns) const;
  /// The lower triangle, with the unknowns in this order. Above it are zeros.
  Matrix reordered(const std::vector<int> &order) const;
  /// Blocks of the inverse of A + diag(shifts). Throws RunError if that is far from definite.
  std::vector<Matrix> inverse_blocks(const IndexSets &sets, const Vector &shifts) const;

private:
  /// Its entries from row j on are valid.
  const double *column(int j) const;

  int n;
  Vector packed;
};

} // namespace suture
