#include "linear/constrained_cholesky.h"

#include "linear/block_kernels.h"
#include "linear/dense.h"
#include "linear/small_products.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
/// x -= v v^T x.
void reflect(const double *v, int n, double *x) {
  double amount = 0;
#pragma omp simd reduction(+ : amount)
  for (int i = 0; i < n; ++i)
    amount += v[i] * x[i];
#pragma omp simd
  for (int i = 0; i < n; ++i)
    x[i] -= amount * v[i];
}

/// x = op(Q) x, where Q is the product of the reflections.
SUTURE_VECTORIZE void reflect(const Matrix &reflections, Op op, double *x) {
  const int k = reflections.n_columns();
  for (int step = 0; step < k; ++step)
    reflect(reflections.column(op == Op::plain ? k - 1 - step : step), reflections.n_rows(), x);
}

/// The reflections whose product has these orthonormal columns as its first.
Matrix reflections_onto(Matrix columns) {
  const int n = columns.n_rows();
  for (int j = 0; j < columns.n_columns(); ++j) {
    double *v = columns.column(j);
    std::fill_n(v, j, 0.);
    double rest = 0;
    for (int i = j + 1; i < n; ++i)
      rest += v[i] * v[i];
    // v = c - |c| e_j, without cancellation.
    const double length = std::sqrt(v[j] * v[j] + rest);
    v[j] = v[j] > 0 ? -rest / (v[j] + length) : v[j] - length;
    const double square = v[j] * v[j] + rest;
    const double factor = std::isnormal(square) ? std::sqrt(2 / square) : 0;
    for (int i = j; i < n; ++i)
      v[i] *= factor;
    for (int k = j + 1; k < columns.n_columns(); ++k)
      reflect(v, n, columns.column(k));
  }
  return columns;
}

/// A = Q^T A Q in the lower triangle, for a Q that acts on the unknowns from `first` on.
void transform(Matrix &a, int first, Matrix v) {
  const int m = v.n_rows();
  const int k = v.n_columns();
  // Q = I - W V^T.
  Matrix w = v;
  for (int j = 1; j < k; ++j)
    for (int earlier = j - 1; earlier >= 0; --earlier)
      reflect(v.column(earlier), m, w.column(j));
  for (int j = first; j < first + m; ++j)
    for (int i = first; i < j; ++i)
      a(i, j) = a(j, i);

  const Panel columns = whole(a).part(first, a.n_rows() - first, first, m);
  Matrix amounts(columns.n_rows, k);
  multiply_panels(whole(amounts), 0, 1, columns, {w.data(), 1, m});
  subtract_product_transposed(columns, whole(amounts), whole(v));

  const Panel rows = whole(a).part(first, m, 0, first + m);
  Matrix w_transposed = transpose(w);
  amounts = Matrix(k, rows.n_columns);
  multiply_panels(whole(amounts), 0, 1, whole(w_transposed), {rows.values, 1, rows.stride});
  subtract_product(rows, whole(v), whole(amounts));
}
} // namespace

ConstrainedCholesky::ConstrainedCholesky(const PackedSymmetric &a, const IndexSets &sets,
                                         const std::vector<Matrix> &constraints,
                                         bool single_precision, Matrix &stiffness) {
  std::vector<int> constrained;
  for (std::size_t g = 0; g < sets.size(); ++g) {
    if (!constraints[g].empty())
      blocks.push_back({size(), reflections_onto(constraints[g])});
    for (int k = 0; k < static_cast<int>(sets[g].size()); ++k) {
      (k < constraints[g].n_columns() ? constrained : places).push_back(size());
      unknowns.push_back(sets[g][k]);
    }
  }
  n_free = static_cast<int>(places.size());
  places.insert(places.end(), constrained.begin(), constrained.end());

  Matrix lower = in_new_basis(a);
  Vector diagonal(n_free);
  for (int k = 0; k < n_free; ++k)
    diagonal[k] = lower(k, k);
  const Panel factor = whole(lower).part(0, size(), 0, n_free);
  if (positive = factorize_panel(factor); !positive)
    return;
  const int n_coarse = size() - n_free;
  stiffness = block(lower, n_free, n_coarse, n_free, n_coarse);
  subtract_lower_gram(whole(stiffness), factor.part(n_free, n_coarse, 0, n_free));
  for (int j = 0; j < n_coarse; ++j)
    for (int i = 0; i < j; ++i)
      stiffness(i, j) = stiffness(j, i);

  const std::size_t n_entries = packed_size(size(), n_free) + substitution_overrun;
  if (single_precision && fits_single_precision(diagonal)) {
    rounded.resize(n_entries);
    pack(factor, rounded.data());
  } else {
    exact.resize(n_entries);
    pack(factor, exact.data());
  }
}

/// The lower triangle of Q^T A Q.
Matrix ConstrainedCholesky::in_new_basis(const PackedSymmetric &a) const {
  Matrix lower = a.reordered(unknowns);
  for (const Block &part : blocks)
    transform(lower, part.first, part.reflections);

  // The constrained rows go last. The free ones keep their order, and close up in place.
  Matrix last_rows(size() - n_free, size());
  for (int j = 0; j < size(); ++j)
    for (int i = std::max(j, n_free); i < size(); ++i)
      last_rows(i - n_free, j) =
          lower(std::max(places[i], places[j]), std::min(places[i], places[j]));
  for (int j = 0; j < n_free; ++j) {
    const double *from = lower.column(places[j]);
    double *to = lower.column(j);
    for (int i = j; i < n_free; ++i)
      to[i] = from[places[i]];
  }
  set_block(lower, n_free, 0, last_rows);
  return lower;
}

Vectors ConstrainedCholesky::eliminate(Vectors &f) const {
  Vector by_sets(size());
  for (Vector &y : f) {
    for (int k = 0; k < size(); ++k)
      by_sets[k] = y[unknowns[k]];
    for (const Block &part : blocks)
      reflect(part.reflections, Op::transposed, &by_sets[part.first]);
    y.resize(size() + substitution_overrun);
    for (int k = 0; k < size(); ++k)
      y[k] = by_sets[places[k]];
  }
  if (rounded.empty())
    forward_substitute(exact.data(), size(), n_free, f);
  else
    forward_substitute(rounded.data(), size(), n_free, f);
  Vectors coarse_forces;
  for (Vector &y : f) {
    y.resize(size());
    coarse_forces.emplace_back(y.begin() + n_free, y.end());
  }
  return coarse_forces;
}

void ConstrainedCholesky::substitute(Vectors &x, const Vectors &amplitudes) const {
  for (std::size_t k = 0; k < x.size(); ++k) {
    x[k].resize(size() + substitution_overrun);
    std::copy(amplitudes[k].begin(), amplitudes[k].end(), x[k].begin() + n_free);
  }
  if (rounded.empty())
    back_substitute(exact.data(), size(), n_free, x);
  else
    back_substitute(rounded.data(), size(), n_free, x);
  Vector by_sets(size());
  for (Vector &y : x) {
    for (int k = 0; k < size(); ++k)
      by_sets[places[k]] = y[k];
    for (const Block &part : blocks)
      reflect(part.reflections, Op::plain, &by_sets[part.first]);
    y.resize(size());
    for (int k = 0; k < size(); ++k)
      y[unknowns[k]] = by_sets[k];
  }
}

} // namespace suture
