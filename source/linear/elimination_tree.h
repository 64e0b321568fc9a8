#pragma once

#include "linear/sparse_matrix.h"

#include <cstddef>
#include <map>
#include <memory>
#include <tuple>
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
  /// For each unknown, its row in the matrix. A border keeps its rows.
  std::vector<int> matrix_rows;
  std::size_t n_entries = 0;
  int largest_front = 0;

  int n_rows(int supernode) const {
    return supernodes[supernode].n_columns + rows_below.length(supernode);
  }
  int n_eliminated() const {
    return supernodes.empty() ? 0 : supernodes.back().first + supernodes.back().n_columns;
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

  /// Consecutive supernodes that are eliminated together, as one dense matrix with the rows of the
  /// last. Arithmetic on a few more zeros is cheaper than passing on many small updates.
  struct Front {
    int first_supernode;
    int last_supernode;
    int n_columns;
    int n_children;
  };

  /// Children come before their parent.
  std::vector<Front> fronts;
  std::shared_ptr<const EliminationTree> tree;
  /// The same without the rows of the border.
  std::shared_ptr<const EliminationTree> interior_tree;
  /// For each node, the number of its first unknown in the tree.
  std::vector<int> first_unknowns;
  /// The blocks that fall into each supernode's columns, and last into the border's.
  std::vector<Block> blocks;
  std::vector<int> block_starts;
};

/// Analyses the elimination of the first n_eliminated nodes from the block of the first n_nodes.
/// The others are its border.
std::shared_ptr<const SymbolicFactor> analyse(const SparseMatrix &matrix, int n_nodes,
                                              int n_eliminated);

/// Many repay a more thorough analysis.
enum class Factorizations { one, many };

/// The analyses for several matrices of one pattern, as the subdomains of a structured mesh have.
class SharedAnalyses {
public:
  explicit SharedAnalyses(Factorizations count) : factorizations(count) {}

  /// The matrix may also be one component of those.
  std::shared_ptr<const SymbolicFactor> analyse(const SparseMatrix &matrix, int n_nodes,
                                                int n_eliminated);

private:
  Factorizations factorizations;
  std::map<std::tuple<int, int, int>, std::shared_ptr<const SymbolicFactor>> known;
};

/// For each matrix, the analyses that it shares with those of its pattern; null if there are none,
/// and it is factorized only once.
std::vector<std::shared_ptr<SharedAnalyses>>
share_analyses(const std::vector<const SparseMatrix *> &matrices, Factorizations of_each);

} // namespace suture
