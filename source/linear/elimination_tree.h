#pragma once

#include "linear/sparse_matrix.h"

#include <cstddef>
#include <memory>
#include <vector>

namespace suture {

/// The shape of a supernodal Cholesky factor. Unknowns are counted in their order of elimination.
struct EliminationTree {
  struct Supernode {
    int first = 0;
    int n_columns = 0;
    int n_children = 0;
    /// Where its packed columns begin in the factor.
    std::size_t offset = 0;
    /// The highest row of the matrix among its unknowns and its descendants'.
    int last_row_in_subtree = 0;
  };

  /// Children come before their parent.
  std::vector<Supernode> supernodes;
  /// For each supernode, its rows below its own columns, ascending.
  IndexLists rows_below;
  /// For each unknown, its row in the matrix.
  std::vector<int> matrix_rows;
  std::size_t n_entries = 0;
  int largest_front = 0;

  int n_rows(int supernode) const {
    return supernodes[supernode].n_columns + rows_below.length(supernode);
  }
};

/// What the numerical factorization needs besides, and the solves do not.
struct SymbolicFactor {
  /// A block of the matrix: the columns of `column_node` in the panel of `row_node`.
  struct Block {
    int row_node;
    int column_node;
    int place;
  };

  std::shared_ptr<const EliminationTree> tree;
  /// For each node, the number of its first unknown in the tree.
  std::vector<int> first_unknowns;
  /// The blocks that fall into each supernode's columns.
  std::vector<Block> blocks;
  std::vector<int> block_starts;
};

/// Analyses the block of the first n_nodes nodes. Recent patterns are remembered, as the
/// subdomains of a structured mesh have few.
std::shared_ptr<const SymbolicFactor> analyse(const SparseMatrix &matrix, int n_nodes);

} // namespace suture
