#pragma once

#include "linear/dense.h"

#include <vector>

namespace suture {

/// A dense matrix that is kept only to be multiplied with vectors. In single precision that takes
/// half the time, as memory sets the pace; the arithmetic stays double.
class StoredMatrix {
public:
  StoredMatrix() = default;
  StoredMatrix(Matrix matrix, bool single_precision);

  bool empty() const { return n_rows == 0 || n_columns == 0; }
  Matrix values() const;
  /// y += op(A) x.
  void multiply_add(Op op, const double *x, double *y) const;
  /// Asks memory for the first values, ahead of a product.
  void prefetch_start() const;

private:
  int n_rows = 0;
  int n_columns = 0;
  /// One of the two is empty.
  Matrix exact;
  std::vector<float> rounded;
};

} // namespace suture
