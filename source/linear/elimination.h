#pragma once

#include "linear/elimination_tree.h"
#include "linear/packed_symmetric.h"

namespace suture {

/// The numerical elimination of one matrix, front by front.
class Elimination {
public:
  /// Keeps the references.
  Elimination(const SparseMatrix &sparse_matrix, const SymbolicFactor &symbolic_factor);
  ~Elimination();

  /// Returns the supernode's columns of the factor with its first n_rows rows, valid until the next
  /// call. The supernodes must be asked for in turn. Throws RunError if a pivot is not positive.
  Panel columns_of(int s, int n_rows);
  /// What remains after the last supernode.
  PackedSymmetric schur_complement();

private:
  class Update;

  void eliminate(const SymbolicFactor::Front &shape);
  void add_matrix_blocks(const SymbolicFactor::Front &shape) const;

  const SparseMatrix &matrix;
  const SymbolicFactor &symbolic;
  const EliminationTree &tree;
  Storage<double> front_values;
  Panel front{};
  /// The number of fronts that have been eliminated.
  std::size_t n_fronts = 0;
  /// A supernode's columns without the zeros of its front.
  Vector own_columns;
  /// For each unknown, its row in the current front.
  std::vector<int> places;
  std::vector<Update> pending;
};

} // namespace suture
