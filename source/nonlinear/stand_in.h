#pragma once

// What FetiSolver gets in place of the tangent: its symmetric part, with the cuts' terms of
// face_terms.h, and if need be with a shift G = s |stress| grad v : grad u.

#include "nonlinear/equilibrium.h"
#include <suture/feti_solver.h>

namespace suture {

/// A way to make the stand-in definite: the factor s, the cells that get the shift, and whether
/// the cuts have their terms.
struct Remedy {
  enum class Cells { at_cuts, all };

  double shift = 0;
  Cells cells = Cells::all;
  bool has_cuts = true;
};

/// All calls are collective.
template <int dim>
class StandIn {
public:
  /// Keeps the reference.
  explicit StandIn(const Equilibrium<dim> &equations) : body(equations), space(body.space) {}

  /// Gives the solver the cells' matrices at the body's last linearization, which was at `field`.
  void assemble(const DofVector &field, const Remedy &remedy, FetiSolver<dim> &solver);

  /// s.
  double shift() const { return shift_factor; }
  /// G x. Also sets each cell's share of x G x, if asked.
  FreeVector apply_shift(const FreeVector &correction, Vector *energies = nullptr) const;

private:
  std::vector<Tensor2> stresses_on_cuts() const;

  const Equilibrium<dim> &body;
  const Discretization<dim> &space;
  double shift_factor = 0;
  /// G for each cell and one component.
  std::vector<Matrix> shifts;
};

} // namespace suture
