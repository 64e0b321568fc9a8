#include "linear/dense.h"

#include "linear/blas.h"
#include "linear/flops.h"
#include "linear/small_products.h"

#include <algorithm>

namespace suture {

namespace {
char to_blas(Op op) { return op == Op::plain ? 'N' : 'T'; }
} // namespace

void add_product(Matrix &c, double factor, const Matrix &a, Op op_a, const Matrix &b, Op op_b) {
  const int depth = op_a == Op::plain ? a.n_columns() : a.n_rows();
  if (c.empty() || depth == 0)
    return;
  assert(depth == (op_b == Op::plain ? b.n_rows() : b.n_columns()));
  assert(a.size() == static_cast<std::size_t>(depth) * c.n_rows());
  assert(b.size() == static_cast<std::size_t>(depth) * c.n_columns());
  // Below this width, transposing A would take as long as the product.
  constexpr int least_width = 8;
  if (op_a == Op::plain) {
    multiply_panels(whole(c), 1, factor, whole(const_cast<Matrix &>(a)),
                    op_b == Op::plain ? StridedMatrix{b.data(), 1, b.n_rows()}
                                      : StridedMatrix{b.data(), b.n_rows(), 1});
  } else if (c.n_columns() >= least_width) {
    add_product(c, factor, transpose(a), Op::plain, b, op_b);
  } else {
    blas::gemm('T', to_blas(op_b), c.n_rows(), c.n_columns(), depth, factor, a.data(), a.n_rows(),
               b.data(), b.n_rows(), 1, c.data(), c.n_rows());
    counted_flops() += 2. * static_cast<double>(c.size()) * depth;
  }
}

Matrix product(const Matrix &a, const Matrix &b) {
  Matrix c(a.n_rows(), b.n_columns());
  add_product(c, 1, a, Op::plain, b, Op::plain);
  return c;
}

Matrix transposed_product(const Matrix &a, const Matrix &b) {
  Matrix c(a.n_columns(), b.n_columns());
  add_product(c, 1, a, Op::transposed, b, Op::plain);
  return c;
}

Matrix product_transposed(const Matrix &a, const Matrix &b) {
  Matrix c(a.n_rows(), b.n_rows());
  add_product(c, 1, a, Op::plain, b, Op::transposed);
  return c;
}

void multiply_add(double factor, const Matrix &a, Op op, const double *x, double *y) {
  if (a.empty())
    return;
  blas::gemv(to_blas(op), a.n_rows(), a.n_columns(), factor, a.data(), x, y);
  counted_flops() += 2. * static_cast<double>(a.size());
  counted_bytes() += 8. * static_cast<double>(a.size());
}

Matrix identity(int n) {
  Matrix a(n, n);
  for (int i = 0; i < n; ++i)
    a(i, i) = 1;
  return a;
}

Matrix column_matrix(const Vector &values) {
  Matrix a(static_cast<int>(values.size()), 1);
  std::copy(values.begin(), values.end(), a.data());
  return a;
}

Matrix transpose(const Matrix &a) {
  Matrix t(a.n_columns(), a.n_rows());
  if (!a.empty())
    blas::transpose(a.n_rows(), a.n_columns(), a.data(), t.data());
  return t;
}

Matrix block(const Matrix &a, int first_row, int n_rows, int first_column, int n_columns) {
  Matrix part(n_rows, n_columns);
  for (int j = 0; j < n_columns; ++j)
    std::copy_n(a.column(first_column + j) + first_row, n_rows, part.column(j));
  return part;
}

void set_block(Matrix &a, int first_row, int first_column, const Matrix &part) {
  if (part.empty())
    return;
  for (int j = 0; j < part.n_columns(); ++j)
    std::copy_n(part.column(j), part.n_rows(), a.column(first_column + j) + first_row);
}

Matrix select_rows(const Matrix &a, const std::vector<int> &rows) {
  Matrix part(static_cast<int>(rows.size()), a.n_columns());
  for (int j = 0; j < part.n_columns(); ++j)
    for (int i = 0; i < part.n_rows(); ++i)
      part(i, j) = a(rows[i], j);
  return part;
}

Matrix select_columns(const Matrix &a, const std::vector<int> &columns) {
  Matrix part(a.n_rows(), static_cast<int>(columns.size()));
  for (int j = 0; j < part.n_columns(); ++j)
    std::copy_n(a.column(columns[j]), a.n_rows(), part.column(j));
  return part;
}

Matrix join_columns(const Matrix &a, const Matrix &b) {
  Matrix joined(a.n_columns() > 0 ? a.n_rows() : b.n_rows(), a.n_columns() + b.n_columns());
  set_block(joined, 0, 0, a);
  set_block(joined, 0, a.n_columns(), b);
  return joined;
}

Matrix join_rows(const Matrix &a, const Matrix &b) {
  Matrix joined(a.n_rows() + b.n_rows(), a.n_rows() > 0 ? a.n_columns() : b.n_columns());
  set_block(joined, 0, 0, a);
  set_block(joined, a.n_rows(), 0, b);
  return joined;
}

void add(Matrix &a, double factor, const Matrix &b) {
  assert(a.size() == b.size());
  for (std::size_t k = 0; k < a.size(); ++k)
    a.data()[k] += factor * b.data()[k];
}

void scale(Matrix &a, double factor) {
  for (std::size_t k = 0; k < a.size(); ++k)
    a.data()[k] *= factor;
}

void scale_rows(Matrix &a, const double *factors) {
  for (int j = 0; j < a.n_columns(); ++j)
    for (int i = 0; i < a.n_rows(); ++i)
      a(i, j) *= factors[i];
}

void symmetrize(Matrix &a) {
  for (int j = 0; j < a.n_columns(); ++j)
    for (int i = 0; i < j; ++i)
      a(i, j) = a(j, i) = (a(i, j) + a(j, i)) / 2;
}

void replace_on_subspace(Matrix &a, const Matrix &q, double fill) {
  if (q.empty())
    return;
  add_product(a, -1, product(a, q), Op::plain, q, Op::transposed);
  add_product(a, -1, q, Op::plain, transposed_product(q, a), Op::plain);
  add_product(a, fill, q, Op::plain, q, Op::transposed);
  symmetrize(a);
}

double column_norm(const Matrix &a, int column) { return blas::norm(a.n_rows(), a.column(column)); }

void normalize_columns(Matrix &a, double negligible) {
  for (int j = 0; j < a.n_columns(); ++j) {
    const double norm = column_norm(a, j);
    blas::scale(a.n_rows(), norm > negligible ? 1 / norm : 0, a.column(j));
  }
}

void extend_basis(Matrix &basis, Matrix candidates, double tolerance) {
  const auto remove_span = [](const Matrix &span, Matrix &vectors) {
    add_product(vectors, -1, span, Op::plain, transposed_product(span, vectors), Op::plain);
  };
  if (basis.n_columns() == 0)
    basis = Matrix(candidates.n_rows(), 0);
  remove_span(basis, candidates);
  const int most = std::min(basis.n_rows(), basis.n_columns() + candidates.n_columns());
  while (basis.n_columns() < most) {
    int largest = -1;
    double largest_norm = tolerance;
    for (int j = 0; j < candidates.n_columns(); ++j)
      // The margin lets the order settle ties, so that rounding does not.
      if (const double norm = column_norm(candidates, j); norm > largest_norm * (1 + 1e-6)) {
        largest = j;
        largest_norm = norm;
      }
    if (largest < 0)
      return;
    Matrix next = select_columns(candidates, {largest});
    normalize_columns(next);
    remove_span(basis, next);
    normalize_columns(next);
    remove_span(next, candidates);
    basis = join_columns(basis, next);
  }
}

} // namespace suture
