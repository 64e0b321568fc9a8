#include "app/nonlinear_case.h"

#include "nonlinear/contact_results.h"
#include "nonlinear/load_path.h"
#include "nonlinear/refusals.h"
#include "output/reached_stretches.h"
#include "output/solution_response.h"

namespace suture {
namespace {

Point &entry_of(ByName<Point> &list, const std::string &name) {
  return std::find_if(list.begin(), list.end(),
                      [&](const auto &entry) { return entry.first == name; })
      ->second;
}

/// The nodes of a rigid boundary hand its load on to the body, and that is no reaction. Its moments
/// refer to the reference point where that has moved to.
template <int dim>
void add_rigid_results(const Equilibrium<dim> &body, const LoadCase &load_case,
                       LoadCaseResult &result) {
  for (std::size_t index = 0; index < body.rigid.boundaries().size(); ++index) {
    const RigidBoundary &boundary = body.rigid.boundaries()[index];
    const std::string &name = boundary.settings().name;
    const Point displacement = linear_part(body.rigid.motion_of(index));
    const Point rotation = angular_part(body.rigid.motion_of(index));
    const Point force = load_case.boundaries[boundary.number()].force.value_or(Point{});
    const Point moment = load_case.boundaries[boundary.number()].moment.value_or(Point{});
    result.rigid.push_back({name, {displacement, rotation}});
    result.compliance += dot(force, displacement) + dot(moment, rotation);
    Point &reaction = entry_of(result.reactions, name);
    if (!result.moments.empty())
      entry_of(result.moments, name) -=
          moment + (body.space.settings.finite_strain ? cross(displacement, reaction) : Point{});
    reaction -= force;
  }
}

/// The body must be linearized at the state.
template <int dim>
SolvedCase case_at(const Equilibrium<dim> &body, const State &state, const Loading &loading) {
  const Discretization<dim> &space = body.space;
  SolvedCase solved{loading.load_case, state.field, loading.dead_load.thermal_strains, {}};
  solved.solution.update_ghost_values();
  add_forces(space, {space.at_nodes(state.field), body.applied_forces(), body.support_forces()},
             solved.result);
  add_rigid_results(body, loading.load_case, solved.result);
  ContactResults contacts = contact_results(space, body.contact, state.field, loading.contact_step);
  solved.result.contacts = std::move(contacts.by_obstacle);
  solved.contact_pressures = std::move(contacts.pressures);
  return solved;
}

template <int dim>
State state_at(const Checkpoint &checkpoint, const Equilibrium<dim> &body) {
  State state{checkpoint.history.time, body.space.zero_vector(), checkpoint.amplitudes,
              checkpoint.contact_forces};
  std::copy(checkpoint.field.begin(), checkpoint.field.end(), state.field.begin());
  state.field.update_ghost_values();
  return state;
}

} // namespace

template <int dim>
NonlinearCases<dim>::NonlinearCases(const Discretization<dim> &discretization,
                                    const Enclosures<dim> &enclosures,
                                    const ProbeSites &probe_sites, const Context &run_context)
    : space(discretization), probes(probe_sites), context(run_context) {
  refuse_what_is_only_linear(space, enclosures.n_closed() < enclosures.cells().n_sets);
  body = std::make_unique<Equilibrium<dim>>(space, enclosures);
}

template <int dim>
NonlinearCases<dim>::~NonlinearCases() = default;

template <int dim>
SolvedCase NonlinearCases<dim>::solve(const LoadCase &load_case, FetiSolver<dim> &solver,
                                      const std::optional<Checkpoint> &start,
                                      const OutputObserver &observe_output) {
  LoadHistory history = start ? start->history : LoadHistory{};
  ReachedStretches stretches(space);
  if (start)
    stretches.include(start->stretches);
  const auto observe = [&](const Step &step) {
    const Timings::Scope scope(context.timings, "output");
    SolvedCase solved = case_at(*body, step.state, step.loading);
    const LoadCaseResult &result = solved.result;
    const Response response = response_of(space, solved.solution, solved.thermal_strains);
    stretches.include(response);
    history.time = step.state.time;
    history.steps.push_back({step.state.time, step.newton_iterations, result.reactions,
                             result.moments, result.rigid, result.contacts, probes.read(response)});
    solved.result.history = history;
    if (step.output)
      observe_output(solved, {*step.output,
                              {step.state.field.begin(), step.state.field.end()},
                              step.state.amplitudes,
                              step.state.contact_forces,
                              step.tally,
                              history,
                              stretches.extremes()});
  };
  PathEnd end =
      follow_load_path(*body, solver, load_case, start ? state_at(*start, *body) : body->rest(),
                       start ? start->tally : PathTally{}, observe, context);
  stretches.warn(context.log);

  SolvedCase solved = case_at(*body, end.state, end.loading);
  history.newton_iterations = end.newton_iterations;
  solved.result.solve = std::move(end.report);
  solved.result.history = std::move(history);
  return solved;
}

template class NonlinearCases<2>;
template class NonlinearCases<3>;

} // namespace suture
