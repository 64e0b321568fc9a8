#include "linear/panel_kernels.h"

#include "linear/flops.h"
#include "linear/lanes.h"
#include "linear/small_products.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

namespace suture {

namespace {
constexpr int leaf_width = 8;
static_assert(n_lanes == substitution_overrun);

int first_half(int n) { return (n / 2 + leaf_width - 1) / leaf_width * leaf_width; }

/// Solves X op(L) = B for a few rows, in registers.
template <int width, bool transposed, typename Value>
void solve_strip(double *x, std::ptrdiff_t stride, const double *triangle) {
  std::array<Value, width> values;
#pragma GCC unroll 8
  for (int step = 0; step < width; ++step) {
    double *column = x + (transposed ? step : width - 1 - step) * stride;
    Value sum;
    std::memcpy(&sum, column, sizeof(sum));
#pragma GCC unroll 8
    for (int k = 0; k < step; ++k)
      sum -= values[k] * *triangle++;
    values[step] = sum *= *triangle++;
    std::memcpy(column, &sum, sizeof(sum));
  }
}

template <bool transposed, int width = leaf_width>
void solve_leaf(const Panel &x, const Panel &lower) {
  if constexpr (width > 0) {
    if (x.n_columns < width) {
      solve_leaf<transposed, width - 1>(x, lower);
      return;
    }
    // In the order of their use, with the diagonal inverted.
    std::array<double, width *(width + 1) / 2> triangle;
    for (int step = 0, next = 0; step < width; ++step)
      for (int k = 0; k <= step; ++k) {
        const double entry =
            transposed ? lower.column(k)[step] : lower.column(width - 1 - step)[width - 1 - k];
        triangle[next++] = k < step ? entry : 1 / entry;
      }
    int i = 0;
    for (; i + n_lanes <= x.n_rows; i += n_lanes)
      solve_strip<width, transposed, Register>(x.values + i, x.stride, triangle.data());
    for (; i < x.n_rows; ++i)
      solve_strip<width, transposed, double>(x.values + i, x.stride, triangle.data());
  }
}

SUTURE_VECTORIZE void solve_leaf_transposed(const Panel &x, const Panel &lower) {
  solve_leaf<true>(x, lower);
}

SUTURE_VECTORIZE void solve_leaf_plain(const Panel &x, const Panel &lower) {
  solve_leaf<false>(x, lower);
}

bool factorize_leaf(const Panel &a) {
  for (int j = 0; j < a.n_columns; ++j) {
    double *column = a.column(j);
    for (int k = 0; k < j; ++k)
      for (int i = j; i < a.n_columns; ++i)
        column[i] -= a.column(k)[j] * a.column(k)[i];
    if (!(column[j] > 0))
      return false;
    const double factor = 1 / std::sqrt(column[j]);
    for (int i = j; i < a.n_columns; ++i)
      column[i] *= factor;
  }
  solve_leaf_transposed(a.part(a.n_columns, a.n_rows - a.n_columns, 0, a.n_columns), a);
  return true;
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
template <typename Number>
struct ThreeColumns {
  ThreeColumns(const Number *packed, int n_rows, int j)
      : a(packed_column(packed, n_rows, j)), b(a + n_rows - j - 1), c(b + n_rows - j - 2) {}

  /// Also asks for as many values as it loads, from `ahead` on.
  void load_row(int i, const Number *ahead) {
    for (std::size_t k = 0; k < std::size_t{3} * substitution_overrun;
         k += cache_line / sizeof(Number))
      __builtin_prefetch(ahead + k, 0, 2);
    load(a + i, at_a);
    load(b + i, at_b);
    load(c + i, at_c);
  }

  const Number *a, *b, *c;
  Lanes at_a{}, at_b{}, at_c{};
};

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
      lanes_at(x + i) -= l.at_a * xa + l.at_b * xb + l.at_c * xc;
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
      const Lanes &at_x = lanes_at(x + i);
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

template <typename From, typename To>
void convert(const From *from, int n, To *to) {
#pragma omp simd
  for (int i = 0; i < n; ++i)
    to[i] = static_cast<To>(from[i]);
}

template <typename Number>
void pack_columns(const Panel &panel, Number *packed) {
  for (int j = 0; j < panel.n_columns; packed += panel.n_rows - j++) {
    convert(panel.column(j) + j, panel.n_rows - j, packed);
    packed[0] = static_cast<Number>(1 / panel.column(j)[j]);
  }
}

template <typename Number>
void unpack_columns(const Number *packed, const Panel &panel) {
  for (int j = 0; j < panel.n_columns; packed += panel.n_rows - j++) {
    prefetch_beyond(packed, panel.n_rows - j);
    convert(packed, panel.n_rows - j, panel.column(j) + j);
    panel.column(j)[j] = 1. / packed[0];
  }
}

} // namespace

void subtract_product_transposed(const Panel &c, const Panel &a, const Panel &b, double keep) {
  multiply_panels(c, keep, -1, a, {b.values, b.stride, 1});
}

void subtract_product(const Panel &c, const Panel &a, const Panel &b) {
  multiply_panels(c, 1, -1, a, {b.values, 1, b.stride});
}

void subtract_lower_gram(const Panel &c, const Panel &a, double keep) {
  multiply_panels(c, keep, -1, a, {a.values, a.stride, 1}, Shape::lower);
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
    solve_leaf_plain(x, lower);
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

Matrix gram(const Panel &x) {
  Matrix result(x.n_rows, x.n_rows);
  subtract_lower_gram(whole(result), x);
  for (int j = 0; j < x.n_rows; ++j)
    for (int i = j; i < x.n_rows; ++i)
      result(j, i) = result(i, j) = -result(i, j);
  return result;
}

// A strip of the result's rows needs only the columns of L from its own on, which no earlier strip
// has overwritten.
void invert_and_transpose(const Panel &lower) {
  constexpr int strip = 48;
  const int n = lower.n_rows;
  const Workspace room(std::min(strip, n), n);
  for (int first = 0; first < n; first += strip) {
    const int rest = n - first;
    const Panel x = room.part(0, std::min(strip, rest), 0, rest);
    std::fill(x.column(0), x.column(rest), 0.);
    for (int i = 0; i < x.n_rows; ++i)
      x.column(i)[i] = 1;
    solve_lower_transposed(x, lower.part(first, rest, first, rest));
    for (int j = 0; j < rest; ++j)
      std::copy_n(x.column(j), x.n_rows, lower.column(first + j) + first);
  }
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

SUTURE_VECTORIZE void add_symmetric_product(const double *packed, int size, const double *x,
                                            double *y) {
  int j = 0;
  for (; j + 3 <= size; j += 3) {
    ThreeColumns<double> l(packed, size, j);
    const double xa = x[j];
    const double xb = x[j + 1];
    const double xc = x[j + 2];
    Lanes sum_a{};
    Lanes sum_b{};
    Lanes sum_c{};
    const double *ahead = l.c + size + lookahead;
    for (int i = j + 3; i < size; i += n_lanes, ahead += 3 * n_lanes) {
      l.load_row(i, ahead);
      const Lanes at_x = lanes_at(x + i);
      sum_a += l.at_a * at_x;
      sum_b += l.at_b * at_x;
      sum_c += l.at_c * at_x;
      lanes_at(y + i) += l.at_a * xa + l.at_b * xb + l.at_c * xc;
    }
    y[j] += total(sum_a) + l.a[j] * xa + l.a[j + 1] * xb + l.a[j + 2] * xc;
    y[j + 1] += total(sum_b) + l.a[j + 1] * xa + l.b[j + 1] * xb + l.b[j + 2] * xc;
    y[j + 2] += total(sum_c) + l.a[j + 2] * xa + l.b[j + 2] * xb + l.c[j + 2] * xc;
  }
  for (; j < size; ++j) {
    const double *a = packed_column(packed, size, j);
    y[j] += a[j] * x[j];
    for (int i = j + 1; i < size; ++i) {
      y[j] += a[i] * x[i];
      y[i] += a[i] * x[j];
    }
  }
}

bool fits_single_precision(const Vector &diagonal) {
  constexpr double range = 1e40; // its root is far inside the range of a float
  return std::all_of(diagonal.begin(), diagonal.end(),
                     [](double value) { return value > 1 / range && value < range; });
}

SUTURE_VECTORIZE void pack(const Panel &panel, double *packed) { pack_columns(panel, packed); }
SUTURE_VECTORIZE void pack(const Panel &panel, float *packed) { pack_columns(panel, packed); }
SUTURE_VECTORIZE void unpack(const double *packed, const Panel &panel) {
  unpack_columns(packed, panel);
}
SUTURE_VECTORIZE void unpack(const float *packed, const Panel &panel) {
  unpack_columns(packed, panel);
}

} // namespace suture
