#include "linear/block_kernels.h"

#include "linear/flops.h"
#include "linear/small_products.h"

#include <algorithm>

namespace suture {

namespace {
constexpr int strip_width = 24;

/// Fewer vectors, or a narrower matrix, do not repay the unpacking.
bool is_worth_unpacking(const Vectors &x, int n_columns) {
  return x.size() > 2 && n_columns >= strip_width;
}

/// The first n entries of each vector. Rows of zeros fill the last register.
Matrix as_rows(const Vectors &x, int n) {
  const int n_vectors = static_cast<int>(x.size());
  Matrix rows((n_vectors + substitution_overrun - 1) / substitution_overrun * substitution_overrun,
              n);
  for (int k = 0; k < n_vectors; ++k)
    for (int i = 0; i < n; ++i)
      rows(k, i) = x[k][i];
  return rows;
}

void copy_back(const Matrix &rows, Vectors &x) {
  for (int k = 0; k < static_cast<int>(x.size()); ++k)
    for (int i = 0; i < rows.n_columns(); ++i)
      x[k][i] = rows(k, i);
}

/// Some columns of a packed trapezoid from their diagonal down, with the rows that belong to them.
struct Strip {
  Strip(int first_column, int n_columns, Matrix &room)
      : first(first_column), width(std::min(strip_width, n_columns - first)),
        columns(whole(room).part(0, room.n_rows() - first, 0, width)),
        below_diagonal(columns.part(width, columns.n_rows - width, 0, width)) {}

  Panel own(Matrix &rows) const { return whole(rows).part(0, rows.n_rows(), first, width); }
  Panel later(Matrix &rows) const {
    return whole(rows).part(0, rows.n_rows(), first + width, below_diagonal.n_rows);
  }

  int first;
  int width;
  Panel columns;
  Panel below_diagonal;
};

void count_reading(std::size_t n_entries, std::size_t entry_size, std::size_t n_plain_passes) {
  counted_flops() += 2. * static_cast<double>(n_entries * n_plain_passes);
  counted_bytes() += static_cast<double>(n_entries * entry_size);
}
} // namespace

template <typename Number>
void forward_substitute(const Number *packed, int n_rows, int n_columns, Vectors &x) {
  const bool unpacks = is_worth_unpacking(x, n_columns);
  count_reading(packed_size(n_rows, n_columns), sizeof(Number), unpacks ? 0 : x.size());
  if (!unpacks) {
    for (Vector &values : x)
      forward_substitute(packed, n_rows, n_columns, values.data());
    return;
  }
  Matrix rows = as_rows(x, n_rows);
  Matrix room(n_rows, strip_width);
  for (int first = 0; first < n_columns; first += strip_width) {
    const Strip strip(first, n_columns, room);
    unpack(packed + packed_size(n_rows, first), strip.columns);
    solve_lower_transposed(strip.own(rows), strip.columns);
    subtract_product_transposed(strip.later(rows), strip.own(rows), strip.below_diagonal);
  }
  copy_back(rows, x);
}

template <typename Number>
void back_substitute(const Number *packed, int n_rows, int n_columns, Vectors &x) {
  const bool unpacks = is_worth_unpacking(x, n_columns);
  count_reading(packed_size(n_rows, n_columns), sizeof(Number), unpacks ? 0 : x.size());
  if (!unpacks) {
    for (Vector &values : x)
      back_substitute(packed, n_rows, n_columns, values.data());
    return;
  }
  Matrix rows = as_rows(x, n_rows);
  Matrix room(n_rows, strip_width);
  for (int first = (n_columns - 1) / strip_width * strip_width; first >= 0; first -= strip_width) {
    const Strip strip(first, n_columns, room);
    unpack(packed + packed_size(n_rows, first), strip.columns);
    subtract_product(strip.own(rows), strip.later(rows), strip.below_diagonal);
    solve_lower(strip.own(rows), strip.columns);
  }
  copy_back(rows, x);
}

void add_symmetric_product(const double *packed, int size, const Vectors &x, Vectors &y) {
  const bool unpacks = is_worth_unpacking(x, size);
  count_reading(packed_size(size, size), sizeof(double), unpacks ? 0 : 2 * x.size());
  if (!unpacks) {
    for (std::size_t k = 0; k < x.size(); ++k)
      add_symmetric_product(packed, size, x[k].data(), y[k].data());
    return;
  }
  Matrix given = as_rows(x, size);
  Matrix result = as_rows(y, size);
  Matrix room(size, strip_width);
  for (int first = 0; first < size; first += strip_width) {
    const Strip strip(first, size, room);
    for (int j = 0; j < strip.width; packed += size - first - j++) {
      prefetch_beyond(packed, size - first - j);
      std::copy_n(packed, size - first - j, &room(j, j));
      for (int i = 0; i < j; ++i)
        room(i, j) = room(j, i);
    }
    multiply_panels(strip.own(result), 1, 1,
                    whole(given).part(0, given.n_rows(), first, size - first),
                    {room.data(), 1, size});
    multiply_panels(strip.later(result), 1, 1, strip.own(given),
                    {strip.below_diagonal.values, size, 1});
  }
  copy_back(result, y);
}

template void forward_substitute(const float *, int, int, Vectors &);
template void forward_substitute(const double *, int, int, Vectors &);
template void back_substitute(const float *, int, int, Vectors &);
template void back_substitute(const double *, int, int, Vectors &);

} // namespace suture
