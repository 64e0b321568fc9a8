#pragma once

#include "tearing/subdomain_system.h"

#include <functional>
#include <vector>

namespace suture {

/// The finite lambda with which a cell's discontinuous pressure is eliminated. If there is no
/// function, pressures are left out.
using Penalty = std::function<double(const PressureCell &)>;

/// The unknowns of a cell's nodes.
void list_unknowns(const SparseMatrix &matrix, const std::vector<int> &nodes,
                   std::vector<int> &unknowns);

/// Asks memory for a cell that comes soon in the same list. The cells' arrays lie apart, so the
/// processor cannot foresee them.
void prefetch_after(const PressureCell *cell, const PressureCell *last);

/// A = K + B^T lambda M^-1 B for one subdomain. The two terms are kept apart: that spares a second
/// matrix, and the rounding errors of a large lambda stay pressure-like.
class PenalizedStiffness {
public:
  PenalizedStiffness(const SubdomainSystem &subdomain, const Penalty &penalty);

  int size() const { return stiffness.size(); }
  int n_interior_nodes() const { return first_shared_node; }
  int n_interior() const { return stiffness.node_starts()[first_shared_node]; }

  /// y += A x.
  void multiply_add(const double *x, double *y) const;
  /// The same, but only the entries of A in an interface row or column are sure to take part.
  void multiply_add_interface(const double *x, double *y) const;
  /// For an x that is zero on the interface, and only the interface rows of y.
  void multiply_add_coupling(const double *x, double *y) const;
  SparseMatrix assemble() const;
  /// For some interface unknowns G, counted from the first, A_GG and A_Gi.
  std::pair<Matrix, Matrix> interface_rows(const std::vector<int> &unknowns) const;

private:
  struct Cell {
    const PressureCell *source;
    double lambda;
    bool on_interface;
  };
  enum class Cells { all, on_interface };
  void add_pressure_forces(Cells which, const double *x, double *y) const;
  static Matrix weighted_gradient(const Cell &cell);

  const SparseMatrix &stiffness;
  int first_shared_node;
  std::vector<Cell> cells;
  IndexLists cell_unknowns;
  /// lambda over the mass, for each pressure of each cell.
  Vector factors;
  std::vector<int> first_factors;
};

} // namespace suture
