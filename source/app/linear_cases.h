#pragma once

#include "app/case_view.h"
#include "app/solved_case.h"
#include "base/context.h"
#include "physics/unit_motions.h"
#include <suture/feti_solver.h>

#include <deque>

namespace suture {

/// Solves the load cases of a linear model, several at a time. All calls are collective.
template <int dim>
class LinearCases {
public:
  /// Makes every check that needs no solve. Keeps the references.
  LinearCases(const Discretization<dim> &discretization, const Enclosures<dim> &enclosed_parts,
              UnitMotions<dim> &motions, FetiSolver<dim> &feti_solver, const Context &run_context);

  /// Must come once, before any solve.
  void assemble();
  /// Gives the load cases in their order.
  SolvedCase solve_next();
  /// In place of both.
  CaseView view();

private:
  /// A load case that has been solved for, but not yet handed out.
  struct Answer {
    Load load;
    RigidState rigid;
    DofVector unknowns;
    Report report;
  };

  Load load_of(const LoadCase &load_case, Log &log) const;
  void solve_block();
  std::vector<Report> solve_for(const std::vector<const Load *> &loads,
                                std::vector<DofVector> &unknowns);
  DofVector whole_solution(const Load &load, const DofVector &unknowns,
                           const std::vector<double> &mean_pressures = {}) const;
  NodalState nodal_state(const Load &load, const DofVector &solution) const;

  const Discretization<dim> &space;
  const Enclosures<dim> &enclosures;
  UnitMotions<dim> &unit_motions;
  FetiSolver<dim> &solver;
  const Context &context;
  /// That of the first load case, until it is solved for.
  std::optional<Load> first_load;
  std::size_t n_handed_out = 0;
  std::deque<Answer> answers;
};

} // namespace suture
