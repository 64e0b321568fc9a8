#include "linear/vectors.h"

#include "linear/dense.h"
#include "linear/flops.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
// Not BLAS: copies of an entry on different subdomains must be rounded alike.
SUTURE_VECTORIZE void add_multiple(double *y, double factor, const double *x, std::size_t n) {
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i)
    y[i] += factor * x[i];
  counted_flops() += 2. * static_cast<double>(n);
}

SUTURE_VECTORIZE double local_dot(const double *x, const double *y, std::size_t n) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(32)
  for (std::size_t i = 0; i < n; ++i)
    sum += x[i] * y[i];
  counted_flops() += 2. * static_cast<double>(n);
  return sum;
}

SUTURE_VECTORIZE double weighted_dot(const double *x, const double *weights, const double *y,
                                     std::size_t n) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(32)
  for (std::size_t i = 0; i < n; ++i)
    sum += x[i] * weights[i] * y[i];
  counted_flops() += 3. * static_cast<double>(n);
  return sum;
}

/// Calls visit(i, j, first, length) for pieces of all pairs of vectors. The pieces of the few `y`
/// stay in the first-level cache while those of the many `x` pass.
template <typename Visitor>
void for_each_piece(int n_x, const Vectors &y, const Visitor &visit) {
  if (y.empty())
    return;
  constexpr std::size_t cached_values = 4096;
  const std::size_t piece = std::max<std::size_t>(cached_values / y.size() / 64, 1) * 64;
  for (std::size_t first = 0; first < y[0].size(); first += piece)
    for (int i = 0; i < n_x; ++i)
      for (int j = 0; j < static_cast<int>(y.size()); ++j)
        visit(i, j, first, std::min(piece, y[0].size() - first));
  counted_bytes() += 8. * n_x * static_cast<double>(y[0].size());
}
} // namespace

void add(Vector &y, double factor, const Vector &x) {
  assert(x.size() == y.size());
  add_multiple(y.data(), factor, x.data(), y.size());
}

void scale(Vector &x, double factor) {
  for (double &value : x)
    value *= factor;
}

Vector scaled(Vector x, const Vector &factors) {
  assert(x.size() == factors.size());
#pragma omp simd
  for (std::size_t i = 0; i < x.size(); ++i)
    x[i] *= factors[i];
  return x;
}

void add_combinations(Vectors &y, double factor, const Vectors &x, const Matrix &coefficients) {
  for_each_piece(coefficients.n_rows(), y, [&](int i, int j, std::size_t first, std::size_t n) {
    add_multiple(&y[j][first], factor * coefficients(i, j), &x[i][first], n);
  });
}

void add_combination(Vector &y, double factor, const Vectors &x, const Vector &coefficients) {
  Vectors block = alone(std::move(y));
  add_combinations(block, factor, x, column_matrix(coefficients));
  y = std::move(block[0]);
}

double InnerProduct::operator()(const Vector &x, const Vector &y) const {
  assert(x.size() == weights.size() && y.size() == weights.size());
  return comm.sum(weighted_dot(x.data(), weights.data(), y.data(), x.size()));
}

double InnerProduct::norm(const Vector &x) const { return std::sqrt((*this)(x, x)); }

Vector InnerProduct::with_each(const Vectors &vectors, const Vector &x) const {
  const Matrix products = of_all_pairs(vectors, alone(x));
  return {products.data(), products.data() + products.size()};
}

Matrix InnerProduct::of_all_pairs(const Vectors &x, Vectors y) const {
  Matrix products(static_cast<int>(x.size()), static_cast<int>(y.size()));
  if (products.empty())
    return products;
  for (Vector &vector : y)
    vector = scaled(std::move(vector), weights);
  Vector sums(products.size());
  for_each_piece(products.n_rows(), y, [&](int i, int j, std::size_t first, std::size_t n) {
    sums[j * x.size() + i] += local_dot(&x[i][first], &y[j][first], n);
  });
  comm.sum_in_place(sums);
  std::copy(sums.begin(), sums.end(), products.data());
  return products;
}

} // namespace suture
