#include "linear/stored_matrix.h"

#include "linear/flops.h"
#include "linear/panel_kernels.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <array>

namespace suture {

namespace {
/// So many columns at a time keep enough loads in flight.
constexpr int strip_width = 4;

/// y += op(A) x for `width` columns, each of m values.
template <Op op, int width, typename Number>
void multiply_strip(const Number *a, std::ptrdiff_t m, const double *x, double *y) {
  const Number *ahead = a + width * m + lookahead;
  Lanes sums[width] = {}; // NOLINT(modernize-avoid-c-arrays)
  std::array<double, width> given{};
  if constexpr (op == Op::plain)
    std::copy_n(x, width, given.begin());
  std::ptrdiff_t i = 0;
  for (; i + n_lanes <= m; i += n_lanes, ahead += width * n_lanes) {
    prefetch(ahead, width * n_lanes);
    Lanes across{};
#pragma GCC unroll 4
    for (int j = 0; j < width; ++j) {
      Lanes entries;
      load(a + j * m + i, entries);
      if constexpr (op == Op::plain)
        across += entries * given[j];
      else
        sums[j] += entries * lanes_at(x + i);
    }
    if constexpr (op == Op::plain)
      lanes_at(y + i) += across;
  }
  std::array<double, width> rests{};
  for (; i < m; ++i) {
    double across = 0;
#pragma GCC unroll 4
    for (int j = 0; j < width; ++j)
      if constexpr (op == Op::plain)
        across += a[j * m + i] * given[j];
      else
        rests[j] += a[j * m + i] * x[i];
    if constexpr (op == Op::plain)
      y[i] += across;
  }
  if constexpr (op == Op::transposed)
#pragma GCC unroll 4
    for (int j = 0; j < width; ++j)
      y[j] += total(sums[j]) + rests[j];
}

template <Op op, int width, typename Number>
void multiply_strips(const Number *a, std::ptrdiff_t m, int n, const double *x, double *y) {
  for (; n >= width; n -= width, a += width * m) {
    multiply_strip<op, width>(a, m, x, y);
    x += op == Op::plain ? width : 0;
    y += op == Op::plain ? 0 : width;
  }
  if constexpr (width > 1)
    multiply_strips<op, width / 2>(a, m, n, x, y);
}

template <typename Number>
SUTURE_VECTORIZE void multiply(Op op, const Number *a, int m, int n, const double *x, double *y) {
  if (op == Op::plain)
    multiply_strips<Op::plain, strip_width>(a, m, n, x, y);
  else
    multiply_strips<Op::transposed, strip_width>(a, m, n, x, y);
  counted_flops() += 2. * m * n;
  counted_bytes() += 1. * sizeof(Number) * m * n;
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
  if (rounded.empty())
    multiply(op, exact.data(), n_rows, n_columns, x, y);
  else
    multiply(op, rounded.data(), n_rows, n_columns, x, y);
}

void StoredMatrix::prefetch_start() const {
  constexpr std::size_t start = 2 * lookahead;
  prefetch(exact.data(), std::min(exact.size(), start));
  prefetch(rounded.data(), std::min(rounded.size(), start));
}

} // namespace suture
