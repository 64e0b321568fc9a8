#pragma once

#include "app/checkpoint.h"
#include "app/solved_case.h"
#include "base/context.h"
#include "output/probes.h"
#include "physics/enclosures.h"
#include <suture/feti_solver.h>

namespace suture {

template <int dim>
class Equilibrium;

/// Solves the load cases of a model at finite strain or in contact. All calls are collective.
template <int dim>
class NonlinearCases {
public:
  /// Is given the state at each time of output, and what it takes to go on from there.
  using OutputObserver = std::function<void(SolvedCase &solved, Checkpoint checkpoint)>;

  /// Makes every check that needs no solve. Keeps the references.
  NonlinearCases(const Discretization<dim> &discretization, const Enclosures<dim> &enclosures,
                 const ProbeSites &probe_sites, const Context &run_context);
  ~NonlinearCases();

  /// Each starts from the body at rest, unless it has a checkpoint.
  SolvedCase solve(const LoadCase &load_case, FetiSolver<dim> &solver,
                   const std::optional<Checkpoint> &start, const OutputObserver &observe_output);

private:
  const Discretization<dim> &space;
  const ProbeSites &probes;
  const Context &context;
  std::unique_ptr<Equilibrium<dim>> body;
};

} // namespace suture
