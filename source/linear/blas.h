#pragma once

// BLAS by its Fortran names. deal.II brings GSL's library, which also defines the cblas_ names, and
// whose dgemm is twenty times as slow. The order of linking would decide which one is called.

#include <f77blas.h>

namespace suture::blas {

/// C = alpha op(A) op(B) + beta C, where an op is 'N' or 'T'.
inline void gemm(char op_a, char op_b, int m, int n, int k, double alpha, const double *a, int lda,
                 const double *b, int ldb, double beta, double *c, int ldc) {
  dgemm_(&op_a, &op_b, &m, &n, &k, &alpha, const_cast<double *>(a), &lda, const_cast<double *>(b),
         &ldb, &beta, c, &ldc);
}

/// y += alpha op(A) x.
inline void gemv(char op, int m, int n, double alpha, const double *a, const double *x, double *y) {
  int step = 1;
  double beta = 1;
  dgemv_(&op, &m, &n, &alpha, const_cast<double *>(a), &m, const_cast<double *>(x), &step, &beta, y,
         &step);
}

/// B = A^T, where A has m rows and n columns.
inline void transpose(int m, int n, const double *a, double *b) {
  char by_columns = 'C';
  char op = 'T';
  double alpha = 1;
  domatcopy_(&by_columns, &op, &m, &n, &alpha, const_cast<double *>(a), &m, b, &n);
}

inline double norm(int n, const double *x) {
  int step = 1;
  return dnrm2_(&n, const_cast<double *>(x), &step);
}

inline void scale(int n, double factor, double *x) {
  int step = 1;
  dscal_(&n, &factor, x, &step);
}

} // namespace suture::blas
