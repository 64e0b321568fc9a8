#pragma once

#include "app/linear_cases.h"
#include "app/nonlinear_case.h"
#include "app/path_output.h"
#include "app/run_folder.h"
#include "output/nodal_fields.h"
#include "output/probes.h"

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
  /// In place of assemble() and solve(), for a linear model.
  CaseView view();

private:
  SolvedCase solve_nonlinear(const LoadCase &load_case, RunFolder *folder);
  void write_output(SolvedCase &solved, int output, const RunFolder *folder);
  PathOutput::Moment moment_of(const SolvedCase &solved) const;
  void write_fields(const NodalFields &fields, const std::string &folder) const;
  void estimate_error_of(SolvedCase &solved) const;
  void log_sizes() const;

  const Context &context;
  Discretization<dim> space;
  UnknownCounts counts;
  ModelDescription model;
  ProbeSites probes;
  Enclosures<dim> enclosures;
  UnitMotions<dim> unit_motions;
  FetiSolver<dim> solver;
  /// One of the two is empty.
  std::optional<LinearCases<dim>> linear;
  std::optional<NonlinearCases<dim>> nonlinear;
  std::optional<PathOutput> path_output;
};

} // namespace suture
