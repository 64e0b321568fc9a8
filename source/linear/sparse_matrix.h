#pragma once

#include "linear/matrix.h"

#include <cstddef>
#include <vector>

namespace suture {

/// Lists of indices, one after the other.
struct IndexLists {
  struct List {
    const int *first;
    const int *last;
    const int *begin() const { return first; }
    const int *end() const { return last; }
  };

  std::vector<int> starts{0};
  std::vector<int> indices;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  int length(int list) const { return starts[list + 1] - starts[list]; }
  const int *begin(int list) const { return indices.data() + starts[list]; }
  const int *end(int list) const { return indices.data() + starts[list + 1]; }
  List operator[](int list) const { return {begin(list), end(list)}; }
  /// Ends the list that `indices` has been growing.
  void close() { starts.push_back(static_cast<int>(indices.size())); }
};

/// For each index, the lists that hold it, ascending.
IndexLists transpose(const IndexLists &lists, int n_indices);

/// A symmetric sparse matrix whose unknowns come in nodes: runs of consecutive rows with one
/// pattern. A node stores its rows as a dense panel, from the first column to the end of its
/// diagonal block. So the last rows hold all couplings of the last unknowns.
class SparseMatrix {
public:
  SparseMatrix() = default;
  /// Zeros in the pattern of elements that couple all their nodes. Node i has the unknowns from
  /// node_starts[i] up to node_starts[i + 1], at least one. Each element is a list of nodes.
  SparseMatrix(std::vector<int> node_starts, const IndexLists &elements);

  int size() const { return first_rows.back(); }
  int n_nodes() const { return static_cast<int>(first_rows.size()) - 1; }
  const std::vector<int> &node_starts() const { return first_rows; }
  int node_size(int node) const { return first_rows[node + 1] - first_rows[node]; }
  std::size_t n_stored() const { return values.size(); }
  bool has_same_values(const SparseMatrix &other) const { return values == other.values; }

  /// For each node, the nodes up to itself that it is coupled to, ascending.
  const IndexLists &neighbours() const { return lower_nodes; }
  /// The number of their unknowns, which are the columns of the node's panel.
  int width(int node) const { return widths[node]; }
  /// Calls visit(column) for these.
  template <typename Visitor>
  void for_each_column(int node, const Visitor &visit) const {
    for (const int other : lower_nodes[node])
      for (int column = first_rows[other]; column < first_rows[other + 1]; ++column)
        visit(column);
  }
  /// node_size(node) rows, one after the other.
  const double *panel(int node) const { return values.data() + panel_starts[node]; }
  double *panel(int node) { return values.data() + panel_starts[node]; }

  /// Adds the symmetric matrix of an element. Its nodes ascend, and its rows are their unknowns.
  void add(const std::vector<int> &nodes, const Matrix &element);
  void add_to_diagonal(int row, double value);

  /// y += A x, with only the entries that the panels from first_node on store, and their mirror
  /// images.
  void multiply_add(const double *x, double *y, int first_node = 0) const;
  /// y += A x, with only the block of the rows from first_node on and the columns before it.
  void multiply_add_corner(const double *x, double *y, int first_node) const;
  /// For the unknowns from first_node on.
  Vector diagonal(int first_node = 0) const;

  /// Calls visit(row, column, value) for the entries with column <= row, row by row.
  template <typename Visitor>
  void for_each_entry(const Visitor &visit) const {
    for (int node = 0; node < n_nodes(); ++node) {
      const double *value = panel(node);
      for (int row = first_rows[node]; row < first_rows[node + 1]; ++row)
        for_each_column(node, [&](int column) {
          if (column <= row)
            visit(row, column, *value);
          ++value;
        });
    }
  }

private:
  int diagonal_place(int node, int row) const;

  std::vector<int> first_rows{0};
  IndexLists lower_nodes;
  std::vector<int> widths;
  /// The size that all nodes have, or zero.
  int common_size = 0;
  std::vector<std::size_t> panel_starts{0};
  Vector values;
};

} // namespace suture
