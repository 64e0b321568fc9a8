#include "nonlinear/load_path.h"

#include <fmt/format.h>

namespace suture {
namespace {

/// As shares of the end time: the step at which the run gives up, and how closely it finds a
/// buckling load.
constexpr double smallest_step = 1e-4;
constexpr double buckling_resolution = 4e-3;
/// A step that took no more corrections than this is followed by a larger one.
constexpr std::size_t easy_corrections = 6;
constexpr std::size_t easy_corrections_in_contact = 10;
constexpr double growth = 1.6;
/// A prediction is dropped if it misses a prescribed value by this share of its own length.
constexpr double sharp_turn = 0.5;
/// Between the outputs, only the history sees the answer.
constexpr double tolerance_between_outputs = 1e-6;
/// A step that moves the body this much further than its tangent foresaw has left the path.
constexpr double largest_jump = 10;
/// A set-up tells of the stability if it was made this near to the state, as a share of its size.
/// No later step checks the last.
constexpr double near_set_up = 0.02;
constexpr double near_last_set_up = 1e-3;
/// A round body that touches at a few nodes can rock from one to the next. An instability weaker
/// than this may be no more than that.
constexpr double rocking_strength = 0.05;
/// A change of an enclosed volume under this share may come from interpolating the boundary values.
constexpr double notable_volume_change = 1e-3;

using End = NewtonResult::End;

template <int dim>
class LoadPath {
public:
  LoadPath(Equilibrium<dim> &equations, FetiSolver<dim> &solver, const LoadCase &case_to_follow,
           State start, const PathTally &tally, const Context &run_context)
      : body(equations), space(body.space), tangent(body, solver, run_context),
        load_case(case_to_follow), context(run_context), end_time(space.settings.steps.end_time),
        n_outputs(space.settings.steps.n_outputs), size(end_time / n_outputs),
        state(std::move(start)), loading(body.loading(load_case, state, state.time)),
        earlier_iterations(tally.linear_iterations), n_steps(tally.n_steps),
        newton_iterations(tally.newton_iterations),
        largest_volume_change(tally.largest_volume_change) {}

  PathEnd follow(const std::function<void(const Step &)> &observe) {
    for (int output = 1; output <= n_outputs; ++output) {
      const double goal = output == n_outputs ? end_time : output * end_time / n_outputs;
      while (state.time < goal) {
        // Equal steps to the next output leave no sliver.
        const double n_left = std::ceil((goal - state.time) / size - 1e-6);
        const double time = n_left <= 1 ? goal : state.time + (goal - state.time) / n_left;
        const double step = time - state.time;
        const NewtonResult result = try_step(time, time == goal);
        if (result.end == End::converged) {
          observe({state,
                   loading,
                   static_cast<int>(result.residuals.size()),
                   time == goal ? std::optional(output) : std::nullopt,
                   {n_steps, newton_iterations, earlier_iterations + tangent.report().iterations,
                    largest_volume_change}});
          grow(result, step);
        } else if (!cut_back(result, step)) {
          return give_up(result);
        }
      }
    }
    return finish(check_enclosed_volumes());
  }

private:
  NewtonResult try_step(double time, bool is_output) {
    Loading next_loading = body.loading(load_case, state, time);
    State next = predict(time, next_loading);
    next.field.update_ghost_values();
    const double predicted = distance(next, state);
    const double tolerance = space.settings.solver.tolerance;
    NewtonResult result = solve_by_newton(
        body, tangent, next_loading,
        is_output ? tolerance : std::max(tolerance, tolerance_between_outputs), next, context);
    newton_iterations += static_cast<int>(result.residuals.size());
    if (result.end == End::converged && space.settings.obstacles.empty() &&
        distance(next, state) > largest_jump * (predicted + result.first_correction))
      result.end = End::no_convergence;
    if (result.end == End::converged && space.settings.finite_strain)
      check_stability(next, result);
    if (result.end != End::converged) {
      tangent.discard();
      return result;
    }
    tangent.accept();
    residuals.insert(residuals.end(), result.residuals.begin(), result.residuals.end());
    limited_by_rounding = result.limited_by_rounding;
    earlier = std::exchange(state, std::move(next));
    loading = std::move(next_loading);
    for (const double change : body.volume_changes())
      largest_volume_change = std::max(largest_volume_change, is_output ? std::abs(change) : 0);
    log_step(result);
    return result;
  }

  /// Goes on in a straight line, unless the prescribed values have taken a turn.
  State predict(double time, const Loading &next_loading) {
    State resting = state;
    resting.time = time;
    if (!earlier)
      return resting;
    State next = resting;
    const double factor = (time - state.time) / (state.time - earlier->time);
    next.field.sadd(1 + factor, -factor, earlier->field);
    next.field.update_ghost_values();
    for (std::size_t j = 0; j < next.amplitudes.size(); ++j)
      next.amplitudes[j] += factor * (state.amplitudes[j] - earlier->amplitudes[j]);
    if (body.largest_shortfall(next, next_loading) > sharp_turn * distance(next, state))
      return resting;
    tangent.move(difference(next, state), 1);
    return next;
  }

  DofVector difference(const State &a, const State &b) const {
    DofVector motion = a.field;
    motion -= b.field;
    motion.update_ghost_values();
    return motion;
  }

  double distance(const State &a, const State &b) const {
    return largest_length(space.at_nodes(difference(a, b)), space.comm);
  }

  void check_stability(const State &reached, NewtonResult &result) {
    // While its contacts are only a few nodes wide, a loose body always seems about to roll.
    if (body.contact.holds_body() && reached.time < end_time)
      return;
    const double size_of_state = largest_length(space.at_nodes(reached.field), space.comm);
    if (tangent.moved() >
        (reached.time == end_time ? near_last_set_up : near_set_up) * size_of_state)
      if (!tangent.set_up(reached.field)) {
        result.end = End::no_convergence;
        return;
      }
    if (has_warned_of_instability && reached.time < end_time)
      return;
    const std::optional<Instability> instability = tangent.find_instability(reached.field);
    if (!instability ||
        (!space.settings.obstacles.empty() && instability->strength < rocking_strength))
      return;
    // Friction and follower loads can hold what the energy alone would not.
    if (instability->is_local || !space.settings.obstacles.empty() || has_warned_of_instability) {
      if (!std::exchange(has_warned_of_instability, true) || !instability->is_local)
        warn_of(*instability, reached.time);
      return;
    }
    result.end = End::unstable;
    result.place = instability->place;
  }

  void warn_of(const Instability &instability, double time) const {
    context.log.warning(fmt::format(
        instability.is_local
            ? "{}At {}, the surface near {} is unstable: real rubber would fold into a crease "
              "there. "
              "The stresses at that place cannot be trusted. The forces on the whole part can."
            : "{}At {}, the equilibrium is unstable, and the real part would buckle or slip away "
              "near {}. Give it a small imperfection or another support to follow that.",
        prefix(), load_text(time), place_text(instability.place)));
  }

  void grow(const NewtonResult &result, double step) {
    const bool is_easy =
        result.residuals.size() <=
        (space.settings.obstacles.empty() ? easy_corrections : easy_corrections_in_contact);
    // Equal steps to an output may be only half of the size that was allowed.
    if (is_easy && !std::exchange(was_cut, false) && 2 * step > size)
      size *= growth;
  }

  /// False if a smaller step would be of no use.
  bool cut_back(const NewtonResult &result, double step) {
    context.log.detail("Cutting back",
                       fmt::format("{} near {}",
                                   result.end == End::unstable        ? "unstable"
                                   : result.end == End::inverted_cell ? "a cell is inside out"
                                                                      : "no convergence",
                                   place_text(result.place)));
    // After one failure the straight line may be to blame, as where the load turns round.
    if (std::exchange(was_cut, true) && result.end != End::unstable)
      earlier.reset();
    size = step / 2;
    return size >
           end_time * (result.end == End::unstable ? buckling_resolution / 2 : smallest_step);
  }

  PathEnd give_up(const NewtonResult &result) {
    const std::string place = place_text(result.place);
    const std::string cause =
        result.end == End::unstable
            ? "Beyond it the part buckles, most of all near " + place +
                  ". To follow it further, give it a small imperfection, such as a side load."
        : result.end == End::inverted_cell
            ? "Beyond it the cell at " + place +
                  " turns inside out, or leaves the range of its law. Round the corner there, or "
                  "give it cells of a better shape."
            : "No equilibrium lies close beyond it, as at a limit point, where a part snaps "
              "through "
              "or gives way. It moves most near " +
                  place + ". Prescribe a displacement in place of the force to pass such a point.";
    body.linearize(state, loading);
    return finish(fmt::format("The part carries {}, and the results are those up to there. {}",
                              load_text(state.time), cause));
  }

  /// Returns the cause of a failure.
  std::string check_enclosed_volumes() const {
    for (const double change : body.volume_changes())
      if (std::abs(change) > notable_volume_change)
        return fmt::format("The prescribed displacements change the volume of an enclosed, "
                           "incompressible part by {:.3g}%. Balance them, leave part of its "
                           "surface free, or give a finite Bulk modulus.",
                           100 * change);
    if (largest_volume_change > notable_volume_change)
      context.log.warning(fmt::format(
          "{}On their way, the prescribed displacements change an enclosed, incompressible volume "
          "by up to {:.3g}%, so only the last output is right. Write them as functions of time.",
          prefix(), 100 * largest_volume_change));
    return {};
  }

  PathEnd finish(const std::string &failure) {
    Report report = tangent.report();
    report.iterations += earlier_iterations;
    report.converged = failure.empty();
    report.advice = failure;
    report.limited_by_rounding = limited_by_rounding;
    report.residual = residuals.back();
    report.history = residuals;
    context.log.detail("Set-ups", with_commas(tangent.n_set_ups()));
    return {std::move(state), std::move(loading), std::move(report), newton_iterations};
  }

  void log_step(const NewtonResult &result) {
    const int iterations = tangent.report().iterations;
    context.log.entry(
        fmt::format("Step {}", ++n_steps),
        fmt::format(
            "{}, in {} and {}", load_text(state.time),
            counted(static_cast<int>(result.residuals.size()), "Newton iteration"),
            counted(iterations - std::exchange(logged_iterations, iterations), "linear one")));
  }

  std::string prefix() const {
    return load_case.name.empty() ? "" : "Load case '" + load_case.name + "': ";
  }
  std::string load_text(double time) const {
    return fmt::format("{:.4g}% of the load (time {:.4g})", 100 * time / end_time, time);
  }
  std::string place_text(const Point &place) const {
    return point_text(place, dim, space.mesh.bounds.diameter());
  }

  Equilibrium<dim> &body;
  const Discretization<dim> &space;
  TangentSolver<dim> tangent;
  const LoadCase &load_case;
  const Context &context;
  double end_time;
  int n_outputs;

  /// Of the next step.
  double size;
  bool was_cut = false;
  State state;
  Loading loading;
  std::optional<State> earlier;

  /// The linear ones before the start.
  int earlier_iterations;
  int n_steps;
  int newton_iterations;
  int logged_iterations = 0;
  std::vector<double> residuals{1};
  bool limited_by_rounding = false;
  bool has_warned_of_instability = false;
  double largest_volume_change;
};

} // namespace

template <int dim>
PathEnd follow_load_path(Equilibrium<dim> &body, FetiSolver<dim> &solver, const LoadCase &load_case,
                         const State &start, const PathTally &tally_at_start,
                         const std::function<void(const Step &)> &observe, const Context &context) {
  return LoadPath<dim>(body, solver, load_case, start, tally_at_start, context).follow(observe);
}

template PathEnd follow_load_path(Equilibrium<2> &, FetiSolver<2> &, const LoadCase &,
                                  const State &, const PathTally &,
                                  const std::function<void(const Step &)> &, const Context &);
template PathEnd follow_load_path(Equilibrium<3> &, FetiSolver<3> &, const LoadCase &,
                                  const State &, const PathTally &,
                                  const std::function<void(const Step &)> &, const Context &);

} // namespace suture
