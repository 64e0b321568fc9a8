#include "app/linear_cases.h"

#include "base/timed.h"
#include "physics/assembly.h"

namespace suture {

template <int dim>
LinearCases<dim>::LinearCases(const Discretization<dim> &discretization,
                              const Enclosures<dim> &enclosed_parts, UnitMotions<dim> &motions,
                              FetiSolver<dim> &feti_solver, const Context &run_context)
    : space(discretization), enclosures(enclosed_parts), unit_motions(motions), solver(feti_solver),
      context(run_context) {
  const std::vector<LoadCase> &load_cases = space.settings.load_cases;
  // A fault in a late load case must not wait for the solves of the others.
  for (std::size_t number = 1; number < load_cases.size(); ++number) {
    Log silent;
    load_of(load_cases[number], silent);
  }
  first_load = load_of(load_cases[0], context.log);
}

template <int dim>
void LinearCases<dim>::assemble() {
  timed(context.timings, "assembly", [&] { assemble_system(space, solver, context.log); });
  unit_motions.solve(
      [this](const std::vector<const Load *> &loads, std::vector<DofVector> &unknowns) {
        return solve_for(loads, unknowns);
      },
      context.log);
}

template <int dim>
SolvedCase LinearCases<dim>::solve_next() {
  if (answers.empty())
    solve_block();
  const LoadCase &load_case = space.settings.load_cases[n_handed_out++];
  auto [load, rigid, unknowns, report] = std::move(answers.front());
  answers.pop_front();

  LoadCaseResult result;
  result.solve = std::move(report);
  unit_motions.correct(load, unknowns, rigid);
  for (const Report &unit_report : unit_motions.reports())
    if (result.solve.converged && !unit_report.converged) {
      result.solve.converged = false;
      result.solve.advice =
          "A unit motion of a rigid boundary did not converge. " + unit_report.advice;
    }

  const Timings::Scope scope(context.timings, "output");
  SolvedCase solved{load_case, whole_solution(load, unknowns, rigid.pressures),
                    load.thermal_strains, std::move(result)};
  solved.result.rigid = unit_motions.motions(load_case, rigid, context.log);
  add_forces(space, nodal_state(load, solved.solution), solved.result);
  return solved;
}

template <int dim>
void LinearCases<dim>::solve_block() {
  const std::vector<LoadCase> &load_cases = space.settings.load_cases;
  std::vector<const Load *> loads;
  for (std::size_t k = n_handed_out; k < load_cases.size() && loads.size() < largest_block; ++k) {
    Answer &answer = answers.emplace_back();
    answer.load = k == 0 ? *std::exchange(first_load, std::nullopt)
                         : timed(context.timings, "assembly",
                                 [&] { return load_of(load_cases[k], context.log); });
    answer.rigid = unit_motions.predict(load_cases[k], answer.load);
    loads.push_back(&answer.load);
  }
  std::vector<DofVector> unknowns;
  std::vector<Report> reports = solve_for(loads, unknowns);
  for (std::size_t k = 0; k < answers.size(); ++k) {
    answers[k].unknowns = unknowns[k];
    answers[k].report = std::move(reports[k]);
  }
}

template <int dim>
std::vector<Report> LinearCases<dim>::solve_for(const std::vector<const Load *> &loads,
                                                std::vector<DofVector> &unknowns) {
  std::vector<DofVector> right_hand_sides;
  right_hand_sides.reserve(loads.size());
  for (const Load *load : loads)
    right_hand_sides.push_back(load->right_hand_side);
  unknowns.assign(loads.size(), space.zero_vector());
  return solver.solve_together(
      unknowns, right_hand_sides, [&](std::size_t k, const DofVector &values) {
        return gross_force(space, nodal_state(*loads[k], whole_solution(*loads[k], values))) +
               loads[k]->thermal_force;
      });
}

template <int dim>
CaseView LinearCases<dim>::view() {
  const auto load = std::make_shared<Load>(load_of(space.settings.load_cases[0], context.log));
  const auto assembled = [this, load] {
    assemble_system(space, solver, context.log);
    const DecomposedSystem &system = solver.system();
    const auto split = [this](const std::vector<Point> &at_nodes) {
      DofVector vector = space.zero_vector();
      for (int node = 0; node < space.nodes.size(); ++node)
        for (int axis = 0; axis < dim && space.owns(node); ++axis)
          vector[space.nodes.dofs[node] + axis] = at_nodes[node][axis];
      return solver.load(vector);
    };
    return CaseView::Assembled{system, solver.load(load->right_hand_side), split};
  };
  return {space, nodal_state(*load, load->lifting), enclosures.cells().n_sets, assembled};
}

template <int dim>
Load LinearCases<dim>::load_of(const LoadCase &load_case, Log &log) const {
  Load load = assemble_load(space, load_case);
  enclosures.make_compatible(load_case, load, log);
  return load;
}

template <int dim>
DofVector LinearCases<dim>::whole_solution(const Load &load, const DofVector &unknowns,
                                           const std::vector<double> &mean_pressures) const {
  DofVector solution = space.zero_vector();
  solution.add(1, load.lifting, 1, unknowns);
  enclosures.set_mean_pressures(solution, mean_pressures);
  solution.update_ghost_values();
  return solution;
}

template <int dim>
NodalState LinearCases<dim>::nodal_state(const Load &load, const DofVector &solution) const {
  return {space.at_nodes(solution), space.at_nodes(load.forces),
          support_forces(space, load, solution)};
}

template class LinearCases<2>;
template class LinearCases<3>;

} // namespace suture
