#pragma once

// Dense algebra by BLAS and LAPACK. Every function takes empty matrices.

#include "linear/matrix.h"

#include <vector>

namespace suture {

enum class Op { plain, transposed };

/// C += factor * op(A) * op(B).
void add_product(Matrix &c, double factor, const Matrix &a, Op op_a, const Matrix &b, Op op_b);
/// A B.
Matrix product(const Matrix &a, const Matrix &b);
/// A^T B.
Matrix transposed_product(const Matrix &a, const Matrix &b);
/// A B^T.
Matrix product_transposed(const Matrix &a, const Matrix &b);
/// y += factor * op(A) * x.
void multiply_add(double factor, const Matrix &a, Op op, const double *x, double *y);

Matrix identity(int n);
Matrix column_matrix(const Vector &values);
Matrix transpose(const Matrix &a);
Matrix block(const Matrix &a, int first_row, int n_rows, int first_column, int n_columns);
void set_block(Matrix &a, int first_row, int first_column, const Matrix &part);
Matrix select_rows(const Matrix &a, const std::vector<int> &rows);
Matrix select_columns(const Matrix &a, const std::vector<int> &columns);
/// [A B]. A matrix without columns may have any height.
Matrix join_columns(const Matrix &a, const Matrix &b);
/// A above B. A matrix without rows may have any width.
Matrix join_rows(const Matrix &a, const Matrix &b);
/// A += factor * B.
void add(Matrix &a, double factor, const Matrix &b);
void scale(Matrix &a, double factor);
void scale_rows(Matrix &a, const double *factors);
void symmetrize(Matrix &a);
/// A = (I - Q Q^T) A (I - Q Q^T) + fill * Q Q^T, for a symmetric A and orthonormal columns Q.
void replace_on_subspace(Matrix &a, const Matrix &q, double fill);
double column_norm(const Matrix &a, int column);

/// A = L L^T.
class Cholesky {
public:
  /// Reads the lower triangle.
  explicit Cholesky(Matrix a);
  /// False if the matrix is not positive definite to rounding; nothing else may be called then.
  bool succeeded() const { return positive; }
  const Matrix &lower() const { return factor; }
  /// A^-1 B.
  Matrix solve(const Matrix &b) const;
  /// op(L)^-1 B.
  Matrix solve_lower(Op op, const Matrix &b) const;
  /// L^-T.
  Matrix inverse_of_upper() const;
  Matrix inverse() const;

private:
  Matrix factor;
  bool positive = true;
};

/// The Cholesky factorization of a matrix that is definite but for rounding, whose diagonal is
/// raised by as small a share as it takes. Throws RunError if that is not small.
Cholesky nearest_cholesky(const Matrix &a);

/// A^-1 B for any regular A.
Matrix solve_general(Matrix a, Matrix b);

struct Eigenpairs {
  /// Ascending.
  Vector values;
  Matrix vectors;
};
/// The eigenpairs of a symmetric matrix whose values exceed the bound.
Eigenpairs eigenpairs_above(Matrix a, double bound);
/// Both give them in ascending order.
Vector eigenvalues(Matrix symmetric);
Vector tridiagonal_eigenvalues(Vector diagonal, Vector off_diagonal);

/// An orthonormal basis of the vectors that A shrinks to `tolerance` or less.
Matrix null_space(const Matrix &a, double tolerance);
/// A matrix R of at most as many rows as columns with R^T R = A^T A.
Matrix compress_rows(Matrix a);
/// The `count` most independent columns, by QR with pivoting.
std::vector<int> independent_columns(Matrix a, int count);
/// Appends to an orthonormal basis what the candidates add to it, the largest first, until no
/// candidate is further from its span than `tolerance`.
void extend_basis(Matrix &basis, Matrix candidates, double tolerance);
/// Scales each column to unit length, or to zero if it is no longer than `negligible`.
void normalize_columns(Matrix &a, double negligible = 0);

} // namespace suture
