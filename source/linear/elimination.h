#pragma once

#include "linear/elimination_tree.h"
#include "linear/packed_symmetric.h"

namespace suture {

/// Memory that is not filled with zeros first.
template <typename Number>
using Storage = std::unique_ptr<Number[]>; // NOLINT(modernize-avoid-c-arrays)

template <typename Number>
Storage<Number> allocate(std::size_t size) {
  return Storage<Number>(new Number[size]);
}

/// Room for the columns of any supernode.
Storage<double> allocate_front(const EliminationTree &tree);

/// The numerical elimination of one matrix, supernode by supernode.
class Elimination {
public:
  /// Keeps the references.
  Elimination(const SparseMatrix &sparse_matrix, const SymbolicFactor &symbolic_factor);
  ~Elimination();

  /// Returns the supernode's columns of the factor, valid until the next call. Throws RunError if a
  /// pivot is not positive.
  Panel eliminate(int s);
  /// What remains after the last supernode.
  PackedSymmetric schur_complement();

private:
  class Update;

  void add_matrix_blocks(int s, const Panel &front) const;

  const SparseMatrix &matrix;
  const SymbolicFactor &symbolic;
  const EliminationTree &tree;
  Storage<double> front_values;
  /// For each unknown, its row in the current front.
  std::vector<int> places;
  std::vector<Update> pending;
};

} // namespace suture
