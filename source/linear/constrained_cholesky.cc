#include "linear/constrained_cholesky.h"

#include "linear/block_kernels.h"
#include "linear/small_products.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>

namespace suture {

namespace {
int padded(int n) { return (n + n_lanes - 1) / n_lanes * n_lanes; }

/// x -= v v^T x, in whole lanes.
void reflect_once(const double *v, int n, double *x) {
  Lanes sums{};
  for (int i = 0; i < n; i += n_lanes)
    sums += lanes_at(v + i) * lanes_at(x + i);
  const double amount = total(sums);
  for (int i = 0; i < n; i += n_lanes)
    lanes_at(x + i) -= amount * lanes_at(v + i);
}

/// x = op(Q) x, where Q is the product of k reflections.
SUTURE_VECTORIZE void reflect_all(const double *vectors, int n, int k, Op op, double *x) {
  for (std::ptrdiff_t step = 0; step < k; ++step)
    reflect_once(vectors + (op == Op::plain ? k - 1 - step : step) * n, n, x);
}

/// The reflections whose product has these orthonormal columns as its first, in whole lanes.
Matrix reflections_onto(const Matrix &orthonormal) {
  const int n = padded(orthonormal.n_rows());
  Matrix columns(n, orthonormal.n_columns());
  set_block(columns, 0, 0, orthonormal);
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
      reflect_all(v, n, 1, Op::plain, columns.column(k));
  }
  return columns;
}

/// A = Q^T A Q in the lower triangle, for the reflections V of the m unknowns from `first` on.
void transform(const Panel &a, int first, int m, const Panel &v) {
  const int k = v.n_columns;
  // Q = I - W V^T.
  Matrix w(v.n_rows, k);
  std::copy_n(v.values, w.size(), w.data());
  for (int j = 1; j < k; ++j)
    reflect_all(v.values, v.n_rows, j, Op::plain, w.column(j));
  for (int j = first; j < first + m; ++j)
    for (int i = first; i < j; ++i)
      a.column(j)[i] = a.column(i)[j];

  const Panel columns = a.part(first, a.n_rows - first, first, m);
  const Workspace amounts(columns.n_rows, k);
  multiply_panels(amounts, 0, 1, columns, {w.data(), 1, w.n_rows()});
  subtract_product_transposed(columns, amounts, v.part(0, m, 0, k));

  // With at least a register of rows.
  Matrix w_transposed(std::max(k, n_lanes), m);
  for (int i = 0; i < m; ++i)
    for (int j = 0; j < k; ++j)
      w_transposed(j, i) = w(i, j);
  const Panel rows = a.part(first, m, 0, first + m);
  const Workspace row_amounts(w_transposed.n_rows(), rows.n_columns);
  multiply_panels(row_amounts, 0, 1, whole(w_transposed), {rows.values, 1, rows.stride});
  subtract_product(rows, v.part(0, m, 0, k), row_amounts);
}
} // namespace

ConstrainedCholesky::ConstrainedCholesky(const PackedSymmetric &a, const IndexSets &sets,
                                         const std::vector<Matrix> &constraints,
                                         bool single_precision, PackedSymmetric &stiffness) {
  // The nearer to the order of A, the quicker the copy.
  std::vector<std::pair<int, std::size_t>> by_first_unknown;
  by_first_unknown.reserve(sets.size());
  for (std::size_t g = 0; g < sets.size(); ++g)
    by_first_unknown.emplace_back(*std::min_element(sets[g].begin(), sets[g].end()), g);
  std::sort(by_first_unknown.begin(), by_first_unknown.end());
  std::vector<std::vector<int>> constrained(sets.size());
  for (const auto &[first, g] : by_first_unknown)
    add_set(sets[g], constraints[g], constrained[g]);
  n_free = static_cast<int>(places.size());
  for (const std::vector<int> &own : constrained)
    places.insert(places.end(), own.begin(), own.end());
  reflections.shrink_to_fit();

  const Workspace lower(size(), size());
  a.reorder_into(unknowns, lower);
  for (const Block &part : blocks)
    transform(
        lower, part.first, part.size,
        {&reflections[part.offset], padded(part.size), part.n_reflections, padded(part.size)});
  move_constrained_last(lower);
  Vector diagonal(n_free);
  for (int k = 0; k < n_free; ++k)
    diagonal[k] = lower.column(k)[k];
  const Panel factor = lower.part(0, size(), 0, n_free);
  if (positive = factorize_panel(factor); !positive)
    return;
  const int n_coarse = size() - n_free;
  const Panel corner = lower.part(n_free, n_coarse, n_free, n_coarse);
  subtract_lower_gram(corner, factor.part(n_free, n_coarse, 0, n_free));
  stiffness = PackedSymmetric(corner);

  const std::size_t n_entries = packed_size(size(), n_free);
  if (single_precision && fits_single_precision(diagonal)) {
    rounded = allocate_packed<float>(n_entries);
    pack(factor, rounded.get());
  } else {
    exact = allocate_packed<double>(n_entries);
    pack(factor, exact.get());
  }
}

void ConstrainedCholesky::add_set(const std::vector<int> &set, const Matrix &constraints,
                                  std::vector<int> &constrained) {
  const int n = static_cast<int>(set.size());
  const int k = constraints.n_columns();
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  if (k < n || !(constraints == identity(n))) {
    std::sort(order.begin(), order.end(), [&](int i, int j) { return set[i] < set[j]; });
    if (k > 0) {
      blocks.push_back({size(), n, k, reflections.size()});
      const Matrix vectors = reflections_onto(select_rows(constraints, order));
      reflections.insert(reflections.end(), vectors.data(), vectors.data() + vectors.size());
    }
  }
  for (int i = 0; i < n; ++i) {
    (i < k ? constrained : places).push_back(size());
    unknowns.push_back(set[order[i]]);
  }
}

void ConstrainedCholesky::move_constrained_last(const Panel &lower) const {
  const int n_coarse = size() - n_free;
  // The columns of the constrained unknowns, whole.
  const Workspace last(size(), n_coarse);
  const std::vector<Run> free_runs = runs_of({places.begin(), places.begin() + n_free});
  for (int c = 0; c < n_coarse; ++c) {
    const int place = places[n_free + c];
    std::copy(lower.column(place) + place, lower.column(place) + size(), last.column(c) + place);
  }
  Vector coupling(n_coarse);
  // The free ones keep their order, and close up in place.
  for (int j = 0; j < n_free; ++j) {
    const int place = places[j];
    const double *from = lower.column(place);
    double *to = lower.column(j);
    for (int c = 0; c < n_coarse; ++c)
      coupling[c] = places[n_free + c] > place ? from[places[n_free + c]] : last.column(c)[place];
    for (const Run &run : free_runs)
      if (const int skipped = std::max(j - run.first, 0); skipped < run.length)
        std::memmove(to + run.first + skipped, from + run.source + skipped,
                     (run.length - skipped) * sizeof(double));
    std::copy(coupling.begin(), coupling.end(), to + n_free);
  }
  for (int j = 0; j < n_coarse; ++j)
    for (int i = j; i < n_coarse; ++i) {
      const int row = places[n_free + i];
      const int column = places[n_free + j];
      lower.column(n_free + j)[n_free + i] =
          row > column ? last.column(j)[row] : last.column(i)[column];
    }
}

void ConstrainedCholesky::reflect(Op op, Vector &x) const {
  for (const Block &part : blocks)
    reflect_all(&reflections[part.offset], padded(part.size), part.n_reflections, op,
                &x[part.first]);
}

void ConstrainedCholesky::prefetch_basis() const {
  prefetch(unknowns.data(), unknowns.size());
  prefetch(places.data(), places.size());
  prefetch(reflections.data(), reflections.size());
}

Vectors ConstrainedCholesky::eliminate(Vectors &f) const {
  prefetch_basis();
  Vector by_sets(size() + n_lanes);
  for (Vector &y : f) {
    for (int k = 0; k < size(); ++k)
      by_sets[k] = y[unknowns[k]];
    reflect(Op::transposed, by_sets);
    y.resize(size() + substitution_overrun);
    for (int k = 0; k < size(); ++k)
      y[k] = by_sets[places[k]];
  }
  if (exact)
    forward_substitute(exact.get(), size(), n_free, f);
  else
    forward_substitute(rounded.get(), size(), n_free, f);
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
  if (exact)
    back_substitute(exact.get(), size(), n_free, x);
  else
    back_substitute(rounded.get(), size(), n_free, x);
  prefetch_basis();
  Vector by_sets(size() + n_lanes);
  for (Vector &y : x) {
    for (int k = 0; k < size(); ++k)
      by_sets[places[k]] = y[k];
    reflect(Op::plain, by_sets);
    y.resize(size());
    for (int k = 0; k < size(); ++k)
      y[unknowns[k]] = by_sets[k];
  }
}

} // namespace suture
