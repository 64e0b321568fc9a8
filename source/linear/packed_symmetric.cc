#include "linear/packed_symmetric.h"

#include "linear/block_kernels.h"
#include "linear/dense.h"

#include <algorithm>
#include <numeric>

namespace suture {

PackedSymmetric::PackedSymmetric(int size)
    : n(size), packed(packed_size(n, n) + substitution_overrun) {}

PackedSymmetric::PackedSymmetric(const Matrix &a) : n(a.n_rows()) {
  packed.reserve(packed_size(n, n) + substitution_overrun);
  for (int j = 0; j < n; ++j)
    packed.insert(packed.end(), a.column(j) + j, a.column(j + 1));
  packed.resize(packed.size() + substitution_overrun);
}

Matrix PackedSymmetric::full() const {
  std::vector<int> all(n);
  std::iota(all.begin(), all.end(), 0);
  return block(all);
}

void PackedSymmetric::multiply(const double *x, double *y) const {
  std::copy_n(multiply(alone({x, x + n}))[0].data(), n, y);
}

Vectors PackedSymmetric::multiply(Vectors x) const {
  for (Vector &given : x)
    given.resize(n + substitution_overrun);
  Vectors y(x.size(), Vector(n + substitution_overrun));
  add_symmetric_product(packed.data(), n, x, y);
  for (Vector &result : y)
    result.resize(n);
  return y;
}

Matrix PackedSymmetric::block(const std::vector<int> &unknowns) const {
  Matrix part(static_cast<int>(unknowns.size()), static_cast<int>(unknowns.size()));
  for (int j = 0; j < part.n_rows(); ++j) {
    const double *values = column(unknowns[j]);
    for (int i = 0; i < part.n_rows(); ++i)
      if (unknowns[i] >= unknowns[j])
        part(j, i) = part(i, j) = values[unknowns[i]];
  }
  return part;
}

Matrix PackedSymmetric::reordered(const std::vector<int> &order) const {
  std::vector<const double *> columns(n);
  for (int k = 0; k < n; ++k)
    columns[k] = column(k);
  Matrix lower(n, n);
  for (int j = 0; j < n; ++j)
    for (int i = j, other = order[j]; i < n; ++i)
      lower(i, j) = columns[std::min(order[i], other)][std::max(order[i], other)];
  return lower;
}

// With the sets last, their blocks are those of X X^T, where X = L^-T for the trailing block of the
// Cholesky factor. The largest come last of all, where the rows of X are shortest.
std::optional<std::vector<Matrix>> PackedSymmetric::inverse_blocks(const IndexSets &sets,
                                                                   const Vector &shifts) const {
  std::vector<std::size_t> by_size(sets.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  std::stable_sort(by_size.begin(), by_size.end(),
                   [&](auto a, auto b) { return sets[a].size() < sets[b].size(); });
  std::vector<bool> is_wanted(n);
  for (const std::vector<int> &set : sets)
    for (const int unknown : set)
      is_wanted[unknown] = true;
  std::vector<int> order;
  for (int unknown = 0; unknown < n; ++unknown)
    if (!is_wanted[unknown])
      order.push_back(unknown);
  const int n_wanted = n - static_cast<int>(order.size());
  for (const std::size_t k : by_size)
    order.insert(order.end(), sets[k].begin(), sets[k].end());

  Matrix lower = reordered(order);
  for (int k = 0; k < n; ++k)
    lower(k, k) += shifts[order[k]];
  if (!factorize_panel(whole(lower)))
    return {};
  Matrix x = inverse_transposed(whole(lower).part(n - n_wanted, n_wanted, n - n_wanted, n_wanted));

  std::vector<Matrix> blocks(sets.size());
  int first = 0;
  for (const std::size_t k : by_size) {
    const int height = static_cast<int>(sets[k].size());
    blocks[k] = gram(whole(x).part(first, height, first, n_wanted - first));
    first += height;
  }
  return blocks;
}

} // namespace suture
