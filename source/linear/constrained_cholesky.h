#pragma once

#include "linear/dense.h"
#include "linear/packed_symmetric.h"

#include <vector>

namespace suture {

/// Solves A u = f + C^T m under the constraints C u = a, for a dense A that is definite where
/// C u = 0. A change of basis Q makes the values a the last unknowns, and the others are
/// eliminated:
///
///   Q^T A Q = | L   0 | | I   0   | | L^T  G^T |
///             | G   I | | 0   S_c | | 0    I   |
class ConstrainedCholesky {
public:
  /// The sets hold every unknown once. Each has some constraints, as orthonormal columns. Gives S_c
  /// in `stiffness`. Single precision for L and G suits a preconditioner.
  ConstrainedCholesky(const PackedSymmetric &a, const IndexSets &sets,
                      const std::vector<Matrix> &constraints, bool single_precision,
                      PackedSymmetric &stiffness);
  /// False if rounding has made the matrix indefinite; nothing else may be called then.
  bool succeeded() const { return positive; }

  /// The first half of a solve. It overwrites each f, and returns the forces on the values a.
  Vectors eliminate(Vectors &f) const;
  /// The second half, which turns each such result into u.
  void substitute(Vectors &x, const Vectors &amplitudes) const;

private:
  /// One set's part of Q, a product of reflections I - v v^T. Each v has `size` values, and zeros
  /// that fill its last lanes.
  struct Block {
    int first;
    int size;
    int n_reflections;
    std::size_t offset;
  };

  int size() const { return static_cast<int>(unknowns.size()); }
  void add_set(const std::vector<int> &set, const Matrix &constraints,
               std::vector<int> &constrained);
  /// x = op(Q) x, in the order of `unknowns`.
  void reflect(Op op, Vector &x) const;
  void prefetch_basis() const;
  void move_constrained_last(const Panel &lower) const;

  std::vector<Block> blocks;
  Vector reflections;
  /// The sets, one after the other.
  std::vector<int> unknowns;
  /// For each unknown of the factor, its place among those.
  std::vector<int> places;
  int n_free = 0;
  bool positive = false;
  /// L above G, packed. One of them is null.
  Storage<double> exact;
  Storage<float> rounded;
};

} // namespace suture
