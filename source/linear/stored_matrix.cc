#include "linear/stored_matrix.h"

#include "linear/flops.h"
#include "linear/vectorize.h"

#include <algorithm>

namespace suture {

namespace {
// Four columns at a time keep enough loads in flight.
SUTURE_VECTORIZE void multiply(const float *a, std::ptrdiff_t m, int n, const double *x,
                               double *y) {
  int j = 0;
  for (; j + 4 <= n; j += 4, a += 4 * m) {
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < m; ++i)
      y[i] += a[i] * x[j] + a[m + i] * x[j + 1] + a[2 * m + i] * x[j + 2] + a[3 * m + i] * x[j + 3];
  }
  for (; j < n; ++j, a += m) {
#pragma omp simd
    for (std::ptrdiff_t i = 0; i < m; ++i)
      y[i] += a[i] * x[j];
  }
}

SUTURE_VECTORIZE void multiply_transposed(const float *a, std::ptrdiff_t m, int n, const double *x,
                                          double *y) {
  int j = 0;
  for (; j + 4 <= n; j += 4, a += 4 * m) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
#pragma omp simd reduction(+ : first, second, third, fourth)
    for (std::ptrdiff_t i = 0; i < m; ++i) {
      first += a[i] * x[i];
      second += a[m + i] * x[i];
      third += a[2 * m + i] * x[i];
      fourth += a[3 * m + i] * x[i];
    }
    y[j] += first;
    y[j + 1] += second;
    y[j + 2] += third;
    y[j + 3] += fourth;
  }
  for (; j < n; ++j, a += m)
    for (std::ptrdiff_t i = 0; i < m; ++i)
      y[j] += a[i] * x[i];
}
} // namespace

StoredMatrix::StoredMatrix(Matrix matrix, bool single_precision)
    : n_rows(matrix.n_rows()), n_columns(matrix.n_columns()) {
  if (single_precision)
    rounded.assign(matrix.data(), matrix.data() + matrix.size());
  else
    exact = std::move(matrix);
}

Matrix StoredMatrix::values() const {
  if (!exact.empty())
    return exact;
  Matrix matrix(n_rows, n_columns);
  std::copy(rounded.begin(), rounded.end(), matrix.data());
  return matrix;
}

void StoredMatrix::multiply_add(Op op, const double *x, double *y) const {
  if (rounded.empty()) {
    suture::multiply_add(1, exact, op, x, y);
    return;
  }
  (op == Op::plain ? multiply : multiply_transposed)(rounded.data(), n_rows, n_columns, x, y);
  counted_flops() += 2. * static_cast<double>(rounded.size());
  counted_bytes() += 4. * static_cast<double>(rounded.size());
}

} // namespace suture
