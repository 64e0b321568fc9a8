#pragma once

#include "app/case_view.h"
#include "app/nonlinear_case.h"
#include "app/path_output.h"
#include "app/run_folder.h"
#include "output/nodal_fields.h"
#include "output/probes.h"
#include "physics/unit_motions.h"
#include <suture/feti_solver.h>

#include <optional>

namespace suture {

/// A case on one mesh. All calls are collective.
template <int dim>
class Problem {
public:
  /// Makes every check that needs no solve. Keeps references to all three.
  Problem(const Settings &settings, const Mesh<dim> &mesh, const Context &run_context);

  /// Must come once, before any solve.
  void assemble();
  /// Load cases must come in their order. A nonlinear one writes the fields on its way.
  SolvedCase solve(const LoadCase &load_case, RunFolder *folder);
  /// Also writes the fields, as run_case() does.
  LoadCaseResult evaluate(const SolvedCase &solved, RunFolder *folder);

  /// A summary without the results of load cases.
  Summary sizes() const;
  /// In place of assemble() and solve().
  CaseView view();

private:
  Load load_of(const LoadCase &load_case, Log &log) const;
  void check_linear_loads();
  SolvedCase solve_linear(const LoadCase &load_case);
  SolvedCase solve_nonlinear(const LoadCase &load_case, RunFolder *folder);
  void write_output(SolvedCase &solved, int output, const RunFolder *folder);
  PathOutput::Moment moment_of(const SolvedCase &solved) const;
  void write_fields(const NodalFields &fields, const std::string &folder) const;
  void estimate_error_of(SolvedCase &solved) const;
  Report solve_for(const Load &load, DofVector &unknowns);
  DofVector whole_solution(const Load &load, const DofVector &unknowns,
                           const std::vector<double> &mean_pressures = {}) const;
  NodalState nodal_state(const Load &load, const DofVector &solution) const;
  void log_sizes() const;

  const Context &context;
  Discretization<dim> space;
  UnknownCounts counts;
  ModelDescription model;
  ProbeSites probes;
  Enclosures<dim> enclosures;
  UnitMotions<dim> unit_motions;
  std::optional<Load> next_load;
  FetiSolver<dim> solver;
  std::optional<NonlinearCases<dim>> nonlinear;
  std::optional<PathOutput> path_output;
};

} // namespace suture
