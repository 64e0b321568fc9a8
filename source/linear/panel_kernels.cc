#include "linear/panel_kernels.h"

#include "linear/blas.h"
#include "linear/flops.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
constexpr int leaf_width = 8;

int first_half(int n) { return (n / 2 + leaf_width - 1) / leaf_width * leaf_width; }

void subtract_multiple(double *x, double factor, const double *y, int n) {
#pragma omp simd
  for (int i = 0; i < n; ++i)
    x[i] -= factor * y[i];
}

void multiply(double *x, double factor, int n) {
#pragma omp simd
  for (int i = 0; i < n; ++i)
    x[i] *= factor;
}

SUTURE_VECTORIZE bool factorize_leaf(const Panel &a) {
  for (int j = 0; j < a.n_columns; ++j) {
    double *column = a.column(j) + j;
    for (int k = 0; k < j; ++k)
      subtract_multiple(column, a.column(k)[j], a.column(k) + j, a.n_rows - j);
    if (!(column[0] > 0))
      return false;
    multiply(column, 1 / std::sqrt(column[0]), a.n_rows - j);
  }
  return true;
}

SUTURE_VECTORIZE void solve_leaf_transposed(const Panel &x, const Panel &lower) {
  for (int j = 0; j < x.n_columns; ++j) {
    for (int k = 0; k < j; ++k)
      subtract_multiple(x.column(j), lower.column(k)[j], x.column(k), x.n_rows);
    multiply(x.column(j), 1 / lower.column(j)[j], x.n_rows);
  }
}

SUTURE_VECTORIZE void solve_leaf(const Panel &x, const Panel &lower) {
  for (int j = x.n_columns - 1; j >= 0; --j) {
    for (int k = j + 1; k < x.n_columns; ++k)
      subtract_multiple(x.column(j), lower.column(j)[k], x.column(k), x.n_rows);
    multiply(x.column(j), 1 / lower.column(j)[j], x.n_rows);
  }
}

void count_leaf(const Panel &a) {
  counted_flops() += static_cast<double>(a.n_rows) * a.n_columns * a.n_columns;
}

/// Where row 0 of a packed column would be.
template <typename Number>
const Number *packed_column(const Number *packed, int n_rows, int j) {
  return packed + packed_size(n_rows, j) - j;
}

// The substitutions run at the speed of memory. They take three columns at a time, the unknowns of
// a node, in whole lanes that may overrun a column, and fetch the next three meanwhile.
using Lanes = double
    __attribute__((vector_size(substitution_overrun * sizeof(double)), aligned(8), may_alias));
using FloatLanes =
    float __attribute__((vector_size(substitution_overrun * sizeof(float)), aligned(4), may_alias));

void load(const double *values, Lanes &lanes) { lanes = *reinterpret_cast<const Lanes *>(values); }
void load(const float *values, Lanes &lanes) {
  lanes = __builtin_convertvector(*reinterpret_cast<const FloatLanes *>(values), Lanes);
}

double total(const Lanes &v) {
  return ((v[0] + v[4]) + (v[1] + v[5])) + ((v[2] + v[6]) + (v[3] + v[7]));
}

template <typename Number>
struct ThreeColumns {
  ThreeColumns(const Number *packed, int n_rows, int j)
      : a(packed_column(packed, n_rows, j)), b(a + n_rows - j - 1), c(b + n_rows - j - 2) {}

  /// Also asks for as many values as it loads, from `ahead` on.
  void load_row(int i, const Number *ahead) {
    for (std::size_t k = 0; k < std::size_t{3} * substitution_overrun; k += 64 / sizeof(Number))
      __builtin_prefetch(ahead + k, 0, 2);
    load(a + i, at_a);
    load(b + i, at_b);
    load(c + i, at_c);
  }

  const Number *a, *b, *c;
  Lanes at_a{}, at_b{}, at_c{};
};

constexpr int lookahead = 512;

template <typename Number>
void forward(const Number *packed, int n_rows, int n_columns, double *x) {
  int j = 0;
  for (; j + 3 <= n_columns; j += 3) {
    ThreeColumns<Number> l(packed, n_rows, j);
    const double xa = x[j] *= l.a[j];
    const double xb = x[j + 1] = (x[j + 1] - l.a[j + 1] * xa) * l.b[j + 1];
    const double xc = x[j + 2] = (x[j + 2] - l.a[j + 2] * xa - l.b[j + 2] * xb) * l.c[j + 2];
    const Number *ahead = l.c + n_rows + lookahead;
    for (int i = j + 3; i < n_rows; i += substitution_overrun, ahead += 3 * substitution_overrun) {
      l.load_row(i, ahead);
      *reinterpret_cast<Lanes *>(x + i) -= l.at_a * xa + l.at_b * xb + l.at_c * xc;
    }
  }
  for (; j < n_columns; ++j) {
    const Number *a = packed_column(packed, n_rows, j);
    const double xa = x[j] *= a[j];
#pragma omp simd
    for (int i = j + 1; i < n_rows; ++i)
      x[i] -= a[i] * xa;
  }
}

template <typename Number>
void back(const Number *packed, int n_rows, int n_columns, double *x) {
  std::fill_n(x + n_rows, substitution_overrun, 0.);
  int j = n_columns - 3;
  for (; j >= 0; j -= 3) {
    ThreeColumns<Number> l(packed, n_rows, j);
    Lanes sum_a{};
    Lanes sum_b{};
    Lanes sum_c{};
    const Number *ahead = l.a + j - lookahead;
    // From the bottom up, as the topmost values were found only just now.
    const int n_steps = (n_rows - j - 3 + substitution_overrun - 1) / substitution_overrun;
    for (int i = j + 3 + (n_steps - 1) * substitution_overrun; i >= j + 3;
         i -= substitution_overrun) {
      l.load_row(i, ahead -= 3 * substitution_overrun);
      const Lanes &at_x = *reinterpret_cast<const Lanes *>(x + i);
      sum_a += l.at_a * at_x;
      sum_b += l.at_b * at_x;
      sum_c += l.at_c * at_x;
    }
    x[j + 2] = (x[j + 2] - total(sum_c)) * l.c[j + 2];
    x[j + 1] = (x[j + 1] - total(sum_b) - l.b[j + 2] * x[j + 2]) * l.b[j + 1];
    x[j] = (x[j] - total(sum_a) - l.a[j + 1] * x[j + 1] - l.a[j + 2] * x[j + 2]) * l.a[j];
  }
  for (j += 2; j >= 0; --j) {
    const Number *a = packed_column(packed, n_rows, j);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = j + 1; i < n_rows; ++i)
      sum += a[i] * x[i];
    x[j] = (x[j] - sum) * a[j];
  }
}

void multiply_panels(const Panel &c, const Panel &a, const Panel &b, char op_b, double keep) {
  if (c.n_rows == 0 || c.n_columns == 0 || a.n_columns == 0)
    return;
  blas::gemm('N', op_b, c.n_rows, c.n_columns, a.n_columns, -1, a.values, a.stride, b.values,
             b.stride, keep, c.values, c.stride);
  counted_flops() += 2. * c.n_rows * c.n_columns * a.n_columns;
}
} // namespace

void subtract_product_transposed(const Panel &c, const Panel &a, const Panel &b, double keep) {
  multiply_panels(c, a, b, 'T', keep);
}

void subtract_product(const Panel &c, const Panel &a, const Panel &b) {
  multiply_panels(c, a, b, 'N', 1);
}

void subtract_lower_gram(const Panel &c, const Panel &a, double keep) {
  // Narrow strips waste little above the diagonal; wide ones repay the packing of large panels.
  const int strip = c.n_rows > 1000 ? 192 : 24;
  for (int j = 0; j < c.n_columns; j += strip) {
    const int width = std::min(strip, c.n_columns - j);
    const int height = c.n_rows - j;
    subtract_product_transposed(c.part(j, height, j, width), a.part(j, height, 0, a.n_columns),
                                a.part(j, width, 0, a.n_columns), keep);
  }
}

bool factorize_panel(const Panel &a) {
  if (a.n_columns <= leaf_width) {
    count_leaf(a);
    return factorize_leaf(a);
  }
  const int half = first_half(a.n_columns);
  if (!factorize_panel(a.part(0, a.n_rows, 0, half)))
    return false;
  const Panel rest = a.part(half, a.n_rows - half, half, a.n_columns - half);
  subtract_lower_gram(rest, a.part(half, rest.n_rows, 0, half));
  return factorize_panel(rest);
}

void solve_lower_transposed(const Panel &x, const Panel &lower) {
  if (x.n_columns <= leaf_width) {
    count_leaf(x);
    solve_leaf_transposed(x, lower);
    return;
  }
  const int half = first_half(x.n_columns);
  const int rest = x.n_columns - half;
  const Panel left = x.part(0, x.n_rows, 0, half);
  const Panel right = x.part(0, x.n_rows, half, rest);
  solve_lower_transposed(left, lower);
  subtract_product_transposed(right, left, lower.part(half, rest, 0, half));
  solve_lower_transposed(right, lower.part(half, rest, half, rest));
}

void solve_lower(const Panel &x, const Panel &lower) {
  if (x.n_columns <= leaf_width) {
    count_leaf(x);
    solve_leaf(x, lower);
    return;
  }
  const int half = first_half(x.n_columns);
  const int rest = x.n_columns - half;
  const Panel left = x.part(0, x.n_rows, 0, half);
  const Panel right = x.part(0, x.n_rows, half, rest);
  solve_lower(right, lower.part(half, rest, half, rest));
  subtract_product(left, right, lower.part(half, rest, 0, half));
  solve_lower(left, lower);
}

SUTURE_VECTORIZE void forward_substitute(const double *packed, int n_rows, int n_columns,
                                         double *x) {
  forward(packed, n_rows, n_columns, x);
}

SUTURE_VECTORIZE void forward_substitute(const float *packed, int n_rows, int n_columns,
                                         double *x) {
  forward(packed, n_rows, n_columns, x);
}

SUTURE_VECTORIZE void back_substitute(const double *packed, int n_rows, int n_columns, double *x) {
  back(packed, n_rows, n_columns, x);
}

SUTURE_VECTORIZE void back_substitute(const float *packed, int n_rows, int n_columns, double *x) {
  back(packed, n_rows, n_columns, x);
}

} // namespace suture
