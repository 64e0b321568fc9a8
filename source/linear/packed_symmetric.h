#pragma once

#include "linear/panel_kernels.h"

#include <algorithm>
#include <optional>
#include <tuple>
#include <vector>

namespace suture {

/// Disjoint sets of unknowns, each of which picks a principal block of a matrix.
using IndexSets = std::vector<std::vector<int>>;

/// Entries of a list of numbers that count up by one: list[first + k] = source + k.
struct Run {
  int first;
  int length;
  int source;
};
std::vector<Run> runs_of(const std::vector<int> &order);

/// A dense symmetric matrix A, of which only one triangle is kept.
class PackedSymmetric {
public:
  /// A matrix of zeros.
  explicit PackedSymmetric(int size = 0);
  /// Reads the lower triangle.
  explicit PackedSymmetric(const Panel &a);
  explicit PackedSymmetric(const Matrix &a) : PackedSymmetric(whole(const_cast<Matrix &>(a))) {}

  int size() const { return n; }
  double operator()(int i, int j) const { return column(std::min(i, j))[std::max(i, j)]; }
  /// Where row 0 of a column would be. Only its entries from row j on are there.
  const double *column(int j) const { return &packed[packed_size(n, j) - j]; }
  double *column(int j) { return &packed[packed_size(n, j) - j]; }
  Matrix full() const;

  /// y = A x.
  void multiply(const double *x, double *y) const;
  Vectors multiply(Vectors x) const;
  /// The block of some unknowns.
  Matrix block(const std::vector<int> &unknowns) const;
  /// Copies the lower triangle, with the unknowns in this order. Long runs make that quick.
  void reorder_into(const std::vector<int> &order, const Panel &lower) const;
  /// Blocks of the inverse of A + diag(shifts). Empty if that is not positive definite.
  std::optional<std::vector<Matrix>> inverse_blocks(const IndexSets &sets,
                                                    const Vector &shifts) const;

  /// For an Archive.
  auto members() { return std::tie(n, packed); }

private:
  int n;
  Vector packed;
};

} // namespace suture
