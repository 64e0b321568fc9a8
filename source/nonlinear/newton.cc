#include "nonlinear/newton.h"

#include "base/timed.h"

#include <fmt/format.h>

namespace suture {
namespace {

/// With more corrections than this, two smaller steps are cheaper. Contact needs some more to find
/// the nodes that touch and slide.
constexpr int most_corrections = 16;
constexpr int most_corrections_in_contact = 40;
/// Iterations are cheap beside a set-up, and looser solves would cost corrections.
constexpr double loosest_forcing = 1e-3;
/// The last solve aims this far below the tolerance, to spare one more correction.
constexpr double share_of_goal = 0.05;
/// A small residual alone can hide a large error in a slender or soft part. So the last correction
/// must have been under this share of the displacement, which leaves about its square.
constexpr double small_correction = 1e-2;
/// The line search halves a correction at most this often.
constexpr int most_halvings = 4;
/// It only acts where the forces at the end of a correction oppose it this much more than those at
/// the start drove it. A stiff part that turns is stretched, and the next correction mends that.
constexpr double tolerated_overshoot = 1e3;

template <int dim>
class Newton {
public:
  Newton(Equilibrium<dim> &equations, TangentSolver<dim> &tangent_solver, const Loading &load,
         double relative_tolerance, State &iterate, const Context &run_context)
      : body(equations), space(body.space), tangent(tangent_solver), loading(load),
        tolerance(relative_tolerance), state(iterate), context(run_context) {}

  NewtonResult run() {
    if (!linearize())
      return result;
    const int limit =
        space.settings.obstacles.empty() ? most_corrections : most_corrections_in_contact;
    for (int count = 0; count < limit; ++count) {
      const std::optional<FreeVector> correction = solve();
      if (!correction || !search_line(*correction))
        return result;
      result.residuals.push_back(relative_residual());
      context.log.detail(
          "Newton",
          fmt::format("residual {:.2e}, correction {:.2e}, {} set-ups and {} iterations so far",
                      result.residuals.back(), corrections.back(), tangent.n_set_ups(),
                      tangent.report().iterations));
      if (has_converged()) {
        result.end = NewtonResult::End::converged;
        return result;
      }
      if (diverges())
        break;
    }
    return result;
  }

private:
  bool linearize() {
    const std::optional<Point> place =
        timed(context.timings, "assembly", [&] { return body.linearize(state, loading); });
    result.end = place ? NewtonResult::End::inverted_cell : NewtonResult::End::no_convergence;
    result.place = place.value_or(result.place);
    return !place;
  }

  double residual() const {
    return std::sqrt(body.product(body.residual(), body.residual(), false));
  }
  double relative_residual() const {
    const double size = residual();
    return size == 0 ? 0 : size / std::max({body.force_scale(), body.rounding(), size});
  }
  double largest(const DofVector &motion) const {
    return largest_length(space.at_nodes(motion), space.comm);
  }

  std::optional<FreeVector> solve() {
    const FreeVector forces = body.right_hand_side();
    const double size = std::sqrt(body.product(forces, forces, true));
    const double share = size / std::max(body.force_scale(), size);
    const double sufficient = size == 0 ? 1 : share_of_goal * tolerance / share;
    const double forcing =
        std::max(std::min(share, loosest_forcing), std::min(sufficient, share_of_goal));
    if (!body.take_contact_change() && tangent.is_reusable(forcing))
      if (std::optional<FreeVector> correction = tangent.solve(forces, forcing, false))
        return correction;
    if (!tangent.set_up(state.field))
      return {};
    return tangent.solve(forces, forcing, true);
  }

  bool search_line(const FreeVector &correction) {
    DofVector motion = body.expand(correction);
    const bool is_free = largest(body.shortfall()) <= tolerance * largest(motion);
    motion += body.shortfall();
    const std::vector<Point> at_nodes = space.at_nodes(motion);
    const double size = largest_length(at_nodes, space.comm);
    const double drive = correction * body.residual();
    const bool may_search = is_free && drive > 0 && space.settings.obstacles.empty() &&
                            size > small_correction * largest(state.field);
    const State start = state;
    // Linearizing replaces what the contact forces follow from.
    std::vector<Point> full_forces = start.contact_forces;
    body.contact.update(at_nodes, full_forces);

    double share = body.contact.safe_share(at_nodes);
    for (int halvings = 0;; ++halvings, share /= 2) {
      state = start;
      state.field.add(share, motion);
      state.field.update_ghost_values();
      for (std::size_t j = 0; j < state.amplitudes.size(); ++j)
        state.amplitudes[j] += share * correction.rigid[j];
      for (std::size_t k = 0; k < full_forces.size(); ++k)
        state.contact_forces[k] += share * (full_forces[k] - start.contact_forces[k]);
      const bool is_admissible = linearize();
      if (is_admissible && (!may_search || halvings == most_halvings ||
                            correction * body.residual() > -tolerated_overshoot * drive))
        break;
      if (halvings == most_halvings)
        return false;
      ++n_cuts;
    }
    tangent.move(motion, share);
    corrections.push_back(share * size);
    result.first_correction = corrections[0];
    was_whole = share == 1;
    note_place_of(at_nodes, size);
    return true;
  }

  void note_place_of(const std::vector<Point> &motions, double size) {
    if (n_cuts > 0)
      return;
    std::vector<Point> places;
    for (int node = 0; node < space.nodes.size() && places.empty(); ++node)
      if (length(motions[node]) == size)
        places.push_back(space.nodes.points[node]);
    places = space.comm.all_gather(places);
    result.place = places.empty() ? Point{} : places[0];
  }

  bool has_converged() {
    const double displacement = largest(state.field);
    if (!was_whole || largest(body.shortfall()) > tolerance * displacement)
      return false;
    const double size = residual();
    // A first correction is as large as the step. If it leaves no residual, it was exact.
    const bool has_settled =
        corrections.back() <= small_correction * displacement ||
        size <= std::max(tolerance * small_correction * body.force_scale(), body.rounding());
    if (has_settled && size <= tolerance * body.force_scale())
      return true;
    result.limited_by_rounding = has_settled && size <= body.rounding();
    return result.limited_by_rounding;
  }

  bool diverges() const {
    constexpr std::size_t n_free = 3; // the first corrections may well grow
    return n_cuts > 2 * most_halvings ||
           (corrections.size() > n_free && space.settings.obstacles.empty() &&
            corrections.back() >
                2 * *std::max_element(corrections.begin(), corrections.begin() + n_free));
  }

  Equilibrium<dim> &body;
  const Discretization<dim> &space;
  TangentSolver<dim> &tangent;
  const Loading &loading;
  double tolerance;
  State &state;
  const Context &context;

  NewtonResult result;
  /// The largest displacement in each.
  std::vector<double> corrections;
  bool was_whole = false;
  int n_cuts = 0;
};

} // namespace

template <int dim>
NewtonResult solve_by_newton(Equilibrium<dim> &body, TangentSolver<dim> &tangent,
                             const Loading &loading, double tolerance, State &state,
                             const Context &context) {
  return Newton<dim>(body, tangent, loading, tolerance, state, context).run();
}

template NewtonResult solve_by_newton(Equilibrium<2> &, TangentSolver<2> &, const Loading &, double,
                                      State &, const Context &);
template NewtonResult solve_by_newton(Equilibrium<3> &, TangentSolver<3> &, const Loading &, double,
                                      State &, const Context &);

} // namespace suture
