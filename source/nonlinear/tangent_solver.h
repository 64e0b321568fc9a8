#pragma once

// Solves with the true tangent by flexible conjugate residuals (GCR), preconditioned by FetiSolver.
// That gets a symmetric, definite stand-in: the tangent's symmetric part, with the cuts' terms of
// face_terms.h, and if need be with a shift. Most often the two are equal, and one step suffices.
// They differ with friction or a pressure on an open edge, and when an earlier set-up is reused.
//
// The shift is G = s |stress| grad v : grad u. It also tells whether an equilibrium is stable: the
// tangent A is definite if no eigenvalue of G x = theta (A + G) x exceeds 1.

#include "base/context.h"
#include "nonlinear/equilibrium.h"
#include <suture/feti_solver.h>

namespace suture {

/// A motion that releases energy.
struct Instability {
  /// Where it strains the body most.
  Point place{};
  /// It is confined to a few cells, as a crease at a corner is.
  bool is_local = false;
  /// The energy that it releases, over that of |stress| grad v : grad v.
  double strength = 0;
};

/// All calls are collective.
template <int dim>
class TangentSolver {
public:
  /// Keeps the references.
  TangentSolver(Equilibrium<dim> &equations, FetiSolver<dim> &feti_solver,
                const Context &run_context);

  /// At the state of the last linearization. False if no shift makes the stand-in definite.
  bool set_up(const DofVector &field);
  /// Lets the next set-up try a smaller shift.
  void relax_shift() { shift_level = std::max(0, shift_level - 1); }
  /// Notes that the state has moved by a correction.
  void move(const DofVector &correction, double share);
  /// Whether the set-up is near enough to the present tangent to be worth keeping.
  bool is_reusable() const;
  /// How far any node has moved since the set-up, at most.
  double moved() const { return distance; }
  void discard() { is_set_up = false; }

  /// Empty if the residual does not fall to this share.
  std::optional<FreeVector> solve(const FreeVector &forces, double tolerance, bool is_fresh);
  /// Of the tangent at the last set-up.
  std::optional<Instability> find_instability();

  /// Of all solves so far: the iterations are summed, and the rest is the last one's.
  const Report &report() const { return total; }
  int n_set_ups() const { return set_ups; }

private:
  void add_cells(const DofVector &field);
  /// At each node, with more weight on soft cells. They are the ones that need the cuts' terms.
  std::vector<Tensor2> nodal_stresses() const;
  /// Returns whether the body's stiffness against them is definite.
  bool solve_unit_motions();
  DofVector solve_field(const DofVector &forces, double tolerance);
  FreeVector precondition(const FreeVector &forces, double tolerance);
  /// Also gives each cell's share of x G x, if asked.
  FreeVector apply_shift(const FreeVector &correction, Vector *energies = nullptr) const;
  Instability locate(const FreeVector &mode) const;

  Equilibrium<dim> &body;
  const Discretization<dim> &space;
  FetiSolver<dim> &solver;
  const Context &context;
  Log silent;

  bool is_set_up = false;
  int shift_level = 0;
  /// G for each cell and one component.
  bool shifts_are_zero = true;
  std::vector<Matrix> shifts;
  /// The body's response to each free motion of a rigid boundary, and its stiffness against them.
  std::vector<FreeVector> unit_motions;
  Matrix rigid_stiffness;
  /// About the relative change of the tangent since the set-up.
  double drift = 0;
  double distance = 0;
  /// Of the last solve on a fresh set-up.
  int fresh_steps = 1;
  Report total;
  int set_ups = 0;
};

} // namespace suture
