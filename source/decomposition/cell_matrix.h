#pragma once

#include "decomposition/decomposed_space.h"

namespace suture::decomposition {

/// A view of a caller's matrix, on the element's degrees of freedom.
struct CellMatrix {
  const double *entries;
  int size;

  const double *row(int i) const { return entries + static_cast<std::size_t>(i) * size; }
  double operator()(int i, int j) const { return row(i)[j]; }
  double largest_diagonal(const std::vector<int> &dofs) const;
};

/// Throws InputError unless the matrix is finite and symmetric.
void check_symmetry(const CellMatrix &matrix, const MixedSpace &space, int cell);

/// Whether K couples no two components and treats all alike.
bool has_identical_components(const CellMatrix &matrix, const FieldNodes &displacement);

/// The matrix T that gives a field's degrees of freedom on one cell from the unknowns of its piece.
class CellRestriction {
public:
  explicit CellRestriction(const SubdomainMap &field_map) : map(field_map) {}

  void reinit(int cell, int piece);

  /// Of the nodes that the cell has unknowns at, ascending. The unknowns follow this order.
  const std::vector<int> &places() const { return sorted_places; }
  int size() const { return n_unknowns; }

  /// T^T A T, in a matrix that may be that of an earlier cell. It is complete only in the upper
  /// triangle and the nodes' diagonal blocks, as SparseMatrix::add() reads no more.
  void restrict_upper(const CellMatrix &matrix, Matrix &restricted) const;
  /// T^T A S, where S is the restriction of the columns.
  Matrix restrict(const CellMatrix &matrix, const CellRestriction &columns) const;
  /// T^T v.
  void restrict(const double *values, Vector &restricted) const;
  /// The same for a matrix and a vector in the order of the field's own degrees of freedom.
  Matrix restrict_own(const CellMatrix &matrix) const;
  Vector restrict_own(const double *values) const;

private:
  struct Entry {
    /// Among the degrees of freedom of the element, and among those of the field.
    int dof;
    int own_dof;
    int unknown;
    double weight;
  };
  struct NodePlace {
    int place;
    int node;
    /// The node's number in the element, or `none` for a master.
    int in_element;
  };

  void list_selected();
  void list_combined(int cell, int piece);

  const SubdomainMap &map;
  std::vector<NodePlace> nodes;
  std::vector<int> sorted_places;
  int n_unknowns = 0;
  std::vector<Entry> entries;
  /// Without masters, each unknown is one of the element's degrees of freedom.
  bool is_selection = true;
  std::vector<int> selected_dofs;
};

} // namespace suture::decomposition
