#pragma once

// The little tensor algebra that the laws need. It spares this folder deal.II's headers.

#include <array>

namespace suture::hyperelastic {

using Triple = std::array<double, 3>;

struct Matrix3 {
  static Matrix3 diagonal(const Triple &d) { return {{d[0], 0, 0, 0, d[1], 0, 0, 0, d[2]}}; }
  static Matrix3 identity() { return diagonal({1, 1, 1}); }

  double &operator()(int i, int j) { return entries[3 * i + j]; }
  double operator()(int i, int j) const { return entries[3 * i + j]; }

  std::array<double, 9> entries{};
};

inline Matrix3 &operator+=(Matrix3 &a, const Matrix3 &b) {
  for (int n = 0; n < 9; ++n)
    a.entries[n] += b.entries[n];
  return a;
}
inline Matrix3 operator*(double factor, Matrix3 a) {
  for (double &entry : a.entries)
    entry *= factor;
  return a;
}
inline Matrix3 operator+(Matrix3 a, const Matrix3 &b) { return a += b; }
inline Matrix3 operator-(const Matrix3 &a, const Matrix3 &b) { return a + -1 * b; }
inline Matrix3 operator*(const Matrix3 &a, const Matrix3 &b) {
  Matrix3 product;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      product(i, j) = a(i, 0) * b(0, j) + a(i, 1) * b(1, j) + a(i, 2) * b(2, j);
  return product;
}
inline Matrix3 outer(const Triple &a, const Triple &b) {
  Matrix3 product;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      product(i, j) = a[i] * b[j];
  return product;
}
inline Triple column(const Matrix3 &a, int j) { return {a(0, j), a(1, j), a(2, j)}; }
inline Matrix3 transposed(const Matrix3 &a) {
  return {{a(0, 0), a(1, 0), a(2, 0), a(0, 1), a(1, 1), a(2, 1), a(0, 2), a(1, 2), a(2, 2)}};
}
inline Matrix3 cofactors(const Matrix3 &a) {
  const auto minor = [&](int i, int k, int j, int l) {
    return a(i, j) * a(k, l) - a(i, l) * a(k, j);
  };
  return {{minor(1, 2, 1, 2), minor(1, 2, 2, 0), minor(1, 2, 0, 1), minor(2, 0, 1, 2),
           minor(2, 0, 2, 0), minor(2, 0, 0, 1), minor(0, 1, 1, 2), minor(0, 1, 2, 0),
           minor(0, 1, 0, 1)}};
}
inline double trace(const Matrix3 &a) { return a(0, 0) + a(1, 1) + a(2, 2); }
inline Matrix3 deviator(const Matrix3 &a) { return a - trace(a) / 3 * Matrix3::identity(); }
/// The trace, the sum of the principal minors, and the determinant.
inline Triple invariants(const Matrix3 &a) {
  const Matrix3 minors = cofactors(a);
  return {trace(a), trace(minors),
          a(0, 0) * minors(0, 0) + a(0, 1) * minors(0, 1) + a(0, 2) * minors(0, 2)};
}

struct Eigensystem {
  Triple values;
  /// In the columns.
  Matrix3 vectors;
};

/// Of a symmetric matrix, in no particular order.
Eigensystem eigensystem(Matrix3 a);

/// A tensor of fourth order.
struct Moduli {
  double &operator()(int i, int j, int k, int l) { return rows[3 * i + j](k, l); }
  double operator()(int i, int j, int k, int l) const { return rows[3 * i + j](k, l); }

  /// Adds a_ij b_kl.
  void add_outer(const Matrix3 &a, const Matrix3 &b) {
    for (int m = 0; m < 9; ++m)
      for (int n = 0; n < 9; ++n)
        rows[m].entries[n] += a.entries[m] * b.entries[n];
  }
  /// Adds factor a_il a_kj.
  void add_crossed(double factor, const Matrix3 &a) {
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        for (int k = 0; k < 3; ++k)
          for (int l = 0; l < 3; ++l)
            (*this)(i, j, k, l) += factor * a(k, j) * a(i, l);
  }
  /// Adds delta_ik a_jl.
  void add_right_product(const Matrix3 &a) {
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        for (int l = 0; l < 3; ++l)
          (*this)(i, j, i, l) += a(j, l);
  }
  /// Adds a_ik delta_jl.
  void add_left_product(const Matrix3 &a) {
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        for (int k = 0; k < 3; ++k)
          (*this)(i, j, k, j) += a(i, k);
  }

  std::array<Matrix3, 9> rows{};
};

} // namespace suture::hyperelastic
