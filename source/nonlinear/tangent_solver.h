#pragma once

// Solves with the true tangent by flexible conjugate residuals (GCR), preconditioned by FetiSolver
// on a symmetric, definite stand-in. Most often the two are equal, and one step suffices. They
// differ with a shift, with friction or a pressure on an open edge, and when an earlier set-up is
// reused.

#include "base/context.h"
#include "nonlinear/stability.h"

namespace suture {

/// All calls are collective.
template <int dim>
class TangentSolver {
public:
  /// Keeps the references.
  TangentSolver(Equilibrium<dim> &equations, FetiSolver<dim> &feti_solver,
                const Context &run_context);

  /// At the state of the last linearization. False if no shift makes the stand-in definite.
  bool set_up(const DofVector &field);
  /// Notes that the state has moved by a correction.
  void move(const DofVector &correction, double share);
  /// Whether a solve to this tolerance would be quicker without a new set-up.
  bool is_reusable(double tolerance) const;
  /// How far any node has moved since the set-up, at most.
  double moved() const { return distance; }
  /// A step has reached its equilibrium, or has failed. What was found in a failed one says
  /// nothing about the next.
  void accept() { accepted = search; }
  void discard() {
    is_set_up = false;
    search = accepted;
    unit_motions.clear();
  }

  /// Empty if the residual does not fall to this share.
  std::optional<FreeVector> solve(const FreeVector &forces, double tolerance, bool is_fresh);
  /// Of the tangent at the last set-up. To locate one it may set up again, at this state.
  std::optional<Instability> find_instability(const DofVector &field);

  /// Of all solves so far: the iterations are summed, and the rest is the last one's.
  const Report &report() const { return total; }
  int n_set_ups() const { return set_ups; }

private:
  /// Returns whether the body's stiffness against them is definite.
  bool solve_unit_motions();
  std::vector<DofVector> solve_fields(const std::vector<DofVector> &forces, double tolerance);
  FreeVector precondition(const FreeVector &forces, double tolerance);

  Equilibrium<dim> &body;
  const Discretization<dim> &space;
  StandIn<dim> stand_in;
  FetiSolver<dim> &solver;
  const Context &context;
  Log silent;

  bool is_set_up = false;
  struct RemedySearch {
    /// The place of the one in use among them.
    int level = 0;
    /// The steps of GCR that have been spent with it, and how often a milder one has failed.
    int n_steps = 0;
    int n_failures = 0;
  };
  RemedySearch search;
  RemedySearch accepted;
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
