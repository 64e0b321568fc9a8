#pragma once

// The dense steps of a supernodal Cholesky factorization. At the sizes of a subdomain's supernodes
// a matrix product is two to five times as fast as OpenBLAS's dsyrk and dtrsm, so these recur down
// to products.

#include "linear/lanes.h"
#include "linear/matrix.h"

#include <algorithm>
#include <cstddef>
#include <memory>

namespace suture {

/// A part of a matrix that is stored column by column.
struct Panel {
  double *values;
  int n_rows;
  int n_columns;
  int stride;

  double *column(int j) const { return values + static_cast<std::size_t>(j) * stride; }
  Panel part(int first_row, int rows, int first_column, int columns) const {
    return {column(first_column) + first_row, rows, columns, stride};
  }
};

inline Panel whole(Matrix &a) { return {a.data(), a.n_rows(), a.n_columns(), a.n_rows()}; }

/// Memory that is not filled with zeros first.
template <typename Number>
using Storage = std::unique_ptr<Number[]>; // NOLINT(modernize-avoid-c-arrays)

template <typename Number>
Storage<Number> allocate(std::size_t size) {
  return Storage<Number>(new Number[size]);
}

/// A panel with such memory of its own.
class Workspace : public Panel {
public:
  Workspace(int height, int width)
      : Panel{nullptr, height, width, height},
        storage(allocate<double>(std::size_t{1} * height * width)) {
    values = storage.get();
  }

private:
  Storage<double> storage;
};

/// C = keep * C - A B^T.
void subtract_product_transposed(const Panel &c, const Panel &a, const Panel &b, double keep = 1);
/// C -= A B.
void subtract_product(const Panel &c, const Panel &a, const Panel &b);
/// C = keep * C - A A^T on and below the diagonal of C, which may be taller than wide. What lies
/// above the diagonal is overwritten.
void subtract_lower_gram(const Panel &c, const Panel &a, double keep = 1);

/// Overwrites the first columns of a symmetric matrix with those of its Cholesky factor. False if a
/// pivot is not positive.
bool factorize_panel(const Panel &a);
/// X = X L^-T.
void solve_lower_transposed(const Panel &x, const Panel &lower);
/// X = X L^-1.
void solve_lower(const Panel &x, const Panel &lower);
/// Puts L^-T on and above the diagonal of L. What lies below is spoilt.
void invert_and_transpose(const Panel &lower);
/// X X^T.
Matrix gram(const Panel &x);

/// For one vector, with a packed trapezoid: column j holds its rows from j on, and the inverse of
/// its pivot in the first place. x has n_rows entries. Both arrays need room for
/// substitution_overrun more, which in `packed` must be finite.
constexpr int substitution_overrun = 4;
void forward_substitute(const double *packed, int n_rows, int n_columns, double *x);
void forward_substitute(const float *packed, int n_rows, int n_columns, double *x);
void back_substitute(const double *packed, int n_rows, int n_columns, double *x);
void back_substitute(const float *packed, int n_rows, int n_columns, double *x);
/// y += A x for a symmetric A, packed likewise but with its true diagonal. The overrun of x must
/// hold zeros.
void add_symmetric_product(const double *packed, int size, const double *x, double *y);

template <typename Number>
Storage<Number> allocate_packed(std::size_t n_entries) {
  Storage<Number> packed = allocate<Number>(n_entries + substitution_overrun);
  std::fill_n(packed.get() + n_entries, substitution_overrun, 0);
  return packed;
}

/// Whether floats can hold the factor of a matrix with this diagonal.
bool fits_single_precision(const Vector &diagonal);

/// Between the lower trapezoid of a panel and that form.
void pack(const Panel &panel, double *packed);
void pack(const Panel &panel, float *packed);
void unpack(const double *packed, const Panel &panel);
void unpack(const float *packed, const Panel &panel);

/// In values.
constexpr std::ptrdiff_t lookahead = 512;

/// Asks memory for the values that will be read soon after these n. The processor's own foresight
/// gives only half the speed.
template <typename Number>
void prefetch_beyond(const Number *values, int n) {
  prefetch(values + 2 * lookahead, n);
}

inline std::size_t packed_size(int n_rows, int n_columns) {
  return static_cast<std::size_t>(n_columns) * (2 * n_rows - n_columns + 1) / 2;
}

} // namespace suture
