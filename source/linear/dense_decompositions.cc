#include "linear/dense.h"

#include "linear/flops.h"
#include "linear/panel_kernels.h"
#include <suture/errors.h>

#define LAPACK_COMPLEX_STRUCTURE
#define HAVE_LAPACK_CONFIG_H
#include <lapacke.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace suture {

namespace {
void check(int info) {
  if (info != 0)
    throw RunError("A dense decomposition failed. The matrices hold values that are not finite, "
                   "or the materials differ by more than the arithmetic can carry.");
}

double cube(int n) { return static_cast<double>(n) * n * n; }
} // namespace

Cholesky::Cholesky(Matrix a) : factor(std::move(a)) {
  const int n = factor.n_rows();
  positive = factorize_panel(whole(factor));
  for (int j = 1; j < n; ++j)
    std::fill_n(factor.column(j), j, 0.);
}

Matrix Cholesky::solve_lower(Op op, const Matrix &b) const {
  Matrix rows = transpose(b);
  const Panel lower = whole(const_cast<Matrix &>(factor)); // a Panel cannot be const
  if (op == Op::plain)
    solve_lower_transposed(whole(rows), lower);
  else
    suture::solve_lower(whole(rows), lower);
  return transpose(rows);
}

Matrix Cholesky::solve(const Matrix &b) const {
  Matrix rows = transpose(b);
  const Panel lower = whole(const_cast<Matrix &>(factor));
  solve_lower_transposed(whole(rows), lower);
  suture::solve_lower(whole(rows), lower);
  return transpose(rows);
}

Matrix Cholesky::inverse_of_upper() const {
  Matrix half = factor;
  invert_and_transpose(whole(half));
  for (int j = 0; j < half.n_columns(); ++j)
    std::fill(half.column(j) + j + 1, half.column(j + 1), 0.);
  return half;
}

Matrix Cholesky::inverse() const {
  Matrix half = inverse_of_upper();
  return gram(whole(half));
}

Cholesky nearest_cholesky(const Matrix &a) {
  Cholesky cholesky(a);
  for (int exponent = -14; !cholesky.succeeded(); ++exponent) {
    check(exponent > -4 ? 1 : 0);
    Matrix raised = a;
    for (int i = 0; i < a.n_rows(); ++i)
      raised(i, i) *= 1 + std::pow(10., exponent);
    cholesky = Cholesky(std::move(raised));
  }
  return cholesky;
}

Eigenpairs eigenpairs_above(Matrix a, double bound) {
  const int n = a.n_rows();
  if (n == 0)
    return {};
  Vector values(n);
  Matrix vectors(n, n);
  std::vector<int> support(2 * values.size());
  int found = 0;
  check(LAPACKE_dsyevr(LAPACK_COL_MAJOR, 'V', 'V', 'L', n, a.data(), n, bound,
                       std::numeric_limits<double>::max(), 0, 0, 0, &found, values.data(),
                       vectors.data(), n, support.data()));
  counted_flops() += 4. / 3 * cube(n) + 2. * n * n * found;
  values.resize(found);
  return {values, block(vectors, 0, n, 0, found)};
}

Vector eigenvalues(Matrix symmetric) {
  const int n = symmetric.n_rows();
  Vector values(n);
  if (n > 0)
    check(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'L', n, symmetric.data(), n, values.data()));
  return values;
}

Vector tridiagonal_eigenvalues(Vector diagonal, Vector off_diagonal) {
  off_diagonal.resize(diagonal.size());
  check(LAPACKE_dsterf(static_cast<int>(diagonal.size()), diagonal.data(), off_diagonal.data()));
  return diagonal;
}

Matrix null_space(const Matrix &a, double tolerance) {
  const int n = a.n_columns();
  if (a.empty())
    return identity(n);
  Matrix r = compress_rows(a);
  Vector values(n);
  Vector work(n);
  Matrix right(n, n);
  check(LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'A', r.n_rows(), n, r.data(), r.n_rows(),
                       values.data(), nullptr, 1, right.data(), n, work.data()));
  const auto rank = static_cast<int>(
      std::count_if(values.begin(), values.end(), [&](double v) { return v > tolerance; }));
  return transpose(block(right, rank, n - rank, 0, n));
}

Matrix solve_general(Matrix a, Matrix b) {
  std::vector<int> pivots(a.n_rows());
  if (!b.empty())
    check(LAPACKE_dgesv(LAPACK_COL_MAJOR, a.n_rows(), b.n_columns(), a.data(), a.n_rows(),
                        pivots.data(), b.data(), b.n_rows()));
  return b;
}

Matrix compress_rows(Matrix a) {
  const int n = a.n_columns();
  if (a.n_rows() <= n)
    return a;
  Vector reflectors(n);
  check(LAPACKE_dgeqrf(LAPACK_COL_MAJOR, a.n_rows(), n, a.data(), a.n_rows(), reflectors.data()));
  Matrix r(n, n);
  for (int j = 0; j < n; ++j)
    std::copy_n(a.column(j), j + 1, r.column(j));
  return r;
}

std::vector<int> independent_columns(Matrix a, int count) {
  if (count == 0)
    return {};
  std::vector<int> pivots(a.n_columns());
  Vector reflectors(a.n_rows());
  check(LAPACKE_dgeqp3(LAPACK_COL_MAJOR, a.n_rows(), a.n_columns(), a.data(), a.n_rows(),
                       pivots.data(), reflectors.data()));
  pivots.resize(count);
  for (int &pivot : pivots)
    --pivot;
  return pivots;
}

} // namespace suture
