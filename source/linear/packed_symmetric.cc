#include "linear/packed_symmetric.h"

#include "linear/block_kernels.h"
#include "linear/dense.h"

#include <algorithm>
#include <numeric>

namespace suture {

std::vector<Run> runs_of(const std::vector<int> &order) {
  std::vector<Run> runs;
  for (int k = 0; k < static_cast<int>(order.size()); ++k) {
    if (k == 0 || order[k] != order[k - 1] + 1)
      runs.push_back({k, 0, order[k]});
    ++runs.back().length;
  }
  return runs;
}

PackedSymmetric::PackedSymmetric(int size)
    : n(size), packed(packed_size(n, n) + substitution_overrun) {}

PackedSymmetric::PackedSymmetric(const Panel &a) : n(a.n_rows) {
  packed.reserve(packed_size(n, n) + substitution_overrun);
  for (int j = 0; j < n; ++j)
    packed.insert(packed.end(), a.column(j) + j, a.column(j) + n);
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

void PackedSymmetric::reorder_into(const std::vector<int> &order, const Panel &lower) const {
  const std::vector<Run> runs = runs_of(order);
  for (auto across = runs.begin(); across != runs.end(); ++across) {
    for (int j = 0; j < across->length; ++j) {
      const double *from = column(across->source + j);
      double *to = lower.column(across->first + j);
      std::copy_n(from + across->source + j, across->length - j, to + across->first + j);
      for (auto down = across + 1; down != runs.end(); ++down)
        if (down->source > across->source)
          std::copy_n(from + down->source, down->length, to + down->first);
    }
    for (auto down = across + 1; down != runs.end(); ++down)
      for (int i = 0; down->source < across->source && i < down->length; ++i) {
        const double *from = column(down->source + i) + across->source;
        for (int j = 0; j < across->length; ++j)
          lower.column(across->first + j)[down->first + i] = from[j];
      }
  }
}

// With the sets last, their blocks are those of X X^T, where X = L^-T for the trailing block of the
// Cholesky factor. The largest come last of all, where the rows of X are shortest.
std::optional<std::vector<Matrix>> PackedSymmetric::inverse_blocks(const IndexSets &sets,
                                                                   const Vector &shifts) const {
  std::vector<std::size_t> by_size(sets.size());
  std::iota(by_size.begin(), by_size.end(), 0);
  IndexSets ascending = sets;
  for (std::vector<int> &set : ascending)
    std::sort(set.begin(), set.end());
  std::sort(by_size.begin(), by_size.end(), [&](auto a, auto b) {
    return sets[a].size() != sets[b].size() ? sets[a].size() < sets[b].size()
                                            : ascending[a] < ascending[b];
  });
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
    order.insert(order.end(), ascending[k].begin(), ascending[k].end());

  const Workspace lower(n, n);
  reorder_into(order, lower);
  for (int k = 0; k < n; ++k)
    lower.column(k)[k] += shifts[order[k]];
  if (!factorize_panel(lower))
    return {};
  const Panel x = lower.part(n - n_wanted, n_wanted, n - n_wanted, n_wanted);
  invert_and_transpose(x);

  std::vector<Matrix> blocks(sets.size());
  int first = 0;
  for (const std::size_t k : by_size) {
    const int height = static_cast<int>(sets[k].size());
    std::vector<int> places;
    for (const int unknown : sets[k])
      places.push_back(
          static_cast<int>(std::lower_bound(ascending[k].begin(), ascending[k].end(), unknown) -
                           ascending[k].begin()));
    const Panel rows = x.part(first, height, first, n_wanted - first);
    for (int j = 0; j < height; ++j)
      std::fill(rows.column(j) + j + 1, rows.column(j) + height, 0.);
    blocks[k] = select_rows(select_columns(gram(rows), places), places);
    first += height;
  }
  return blocks;
}

} // namespace suture
