#include "nonlinear/tangent_solver.h"

#include "base/timed.h"
#include "linear/dense.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

/// From the mildest on. The last two outweigh all stiffness that comes from stress.
constexpr std::array<Remedy, 6> remedies{{{0},
                                          {0.25, Remedy::Cells::at_cuts},
                                          {0.8, Remedy::Cells::at_cuts},
                                          {1},
                                          {1, Remedy::Cells::all, false},
                                          {5, Remedy::Cells::all, false}}};
/// A reused set-up leaves about its drift of the residual in each step, and a few steps cost as
/// much as a new one. So the drift must be below the tolerance, and below this.
constexpr double largest_drift = 0.03;
/// A milder remedy is tried again after so many steps with a stronger one, and after twice as many
/// each time that it fails.
constexpr int steps_worth_a_set_up = 15;
constexpr int most_steps = 60;
/// A stand-in that differs from the tangent is not worth solving more exactly.
constexpr double stand_in_tolerance = 0.02;
/// The stiffness against them has the square of this error, times the contrast of the moduli.
constexpr double unit_motion_tolerance = 1e-6;

} // namespace

template <int dim>
TangentSolver<dim>::TangentSolver(Equilibrium<dim> &equations, FetiSolver<dim> &feti_solver,
                                  const Context &run_context)
    : body(equations), space(body.space), stand_in(body), solver(feti_solver),
      context(run_context) {
  // Its warnings would be about a correction, and Newton's method judges the answer.
  solver.report_to(silent, context.timings);
}

template <int dim>
bool TangentSolver<dim>::set_up(const DofVector &field) {
  const int n_levels = space.settings.finite_strain ? remedies.size() : 1;
  drift = distance = 0;
  int &level = search.level;
  const int earlier_level = level;
  const bool relaxes =
      level > 0 && search.n_steps >= std::ldexp(steps_worth_a_set_up, search.n_failures);
  if (relaxes) {
    --level;
    search.n_steps = 0;
  }
  for (; level < n_levels; ++level) {
    if (relaxes && level == earlier_level)
      ++search.n_failures;
    ++set_ups;
    timed(context.timings, "assembly", [&] { stand_in.assemble(field, remedies[level], solver); });
    try {
      solver.set_up();
      if (solve_unit_motions())
        return is_set_up = true;
    } catch (const std::runtime_error &) {
      if (body.force_scale() == 0) // nothing is stressed, so the fault is another
        throw;
      context.log.detail("Tangent",
                         fmt::format("no set-up with a shift of {}", remedies[level].shift));
    }
  }
  level = 0;
  return is_set_up = false;
}

template <int dim>
bool TangentSolver<dim>::solve_unit_motions() {
  const auto apply_stand_in = [&](const FreeVector &motion) {
    FreeVector forces = body.apply(motion);
    forces.add(1, stand_in.apply_shift(motion));
    return forces;
  };
  const int n = body.rigid.size();
  if (n == 0)
    return true;
  // Those of the last set-up are a start, and the tolerance is a share of the forces without one.
  unit_motions.resize(n, body.zero());
  std::vector<DofVector> unbalanced;
  double tolerance = 1;
  for (int j = 0; j < n; ++j) {
    FreeVector bare = body.zero();
    bare.rigid[j] = unit_motions[j].rigid[j] = 1;
    const auto size = [&](const DofVector &forces) {
      const FreeVector on_field{forces, Vector(n)};
      return std::sqrt(body.product(on_field, on_field, true));
    };
    unbalanced.push_back(apply_stand_in(unit_motions[j]).field);
    tolerance =
        std::min({tolerance, stand_in_tolerance,
                  unit_motion_tolerance * size(apply_stand_in(bare).field) / size(unbalanced[j])});
  }
  const std::vector<DofVector> corrections =
      solve_fields(unbalanced, std::max(tolerance, unit_motion_tolerance));
  for (int j = 0; j < n; ++j)
    unit_motions[j].field -= corrections[j];
  rigid_stiffness = Matrix(n, n);
  for (int j = 0; j < n; ++j) {
    const FreeVector forces = apply_stand_in(unit_motions[j]);
    for (int i = 0; i < n; ++i)
      rigid_stiffness(i, j) = unit_motions[i] * forces;
  }
  Matrix symmetric = rigid_stiffness;
  symmetrize(symmetric);
  return Cholesky(symmetric).succeeded();
}

template <int dim>
std::vector<DofVector> TangentSolver<dim>::solve_fields(const std::vector<DofVector> &forces,
                                                        double tolerance) {
  std::vector<DofVector> fields(forces.size(), space.zero_vector());
  solver.set_tolerance(tolerance);
  const std::vector<Report> reports = solver.solve_together(fields, forces);
  const int earlier_iterations = total.iterations;
  total = *std::max_element(reports.begin(), reports.end(), [](const Report &a, const Report &b) {
    return a.iterations < b.iterations;
  });
  total.iterations += earlier_iterations;
  for (DofVector &field : fields)
    field.zero_out_ghost_values();
  return fields;
}

template <int dim>
FreeVector TangentSolver<dim>::precondition(const FreeVector &forces, double tolerance) {
  FreeVector correction{solve_fields({forces.field}, tolerance)[0], Vector(forces.rigid.size())};
  Vector works;
  for (const FreeVector &motion : unit_motions)
    works.push_back(motion * forces);
  const Matrix amplitudes = solve_general(rigid_stiffness, column_matrix(works));
  for (int j = 0; j < amplitudes.n_rows(); ++j)
    correction.add(amplitudes(j, 0), unit_motions[j]);
  return correction;
}

template <int dim>
std::optional<FreeVector> TangentSolver<dim>::solve(const FreeVector &forces, double tolerance,
                                                    bool is_fresh) {
  const auto product = [&](const FreeVector &a, const FreeVector &b) {
    return body.product(a, b, true);
  };
  FreeVector correction = body.zero();
  FreeVector residual = forces;
  double size = std::sqrt(product(residual, residual));
  const double goal = std::max(tolerance * size, body.rounding() / 10);
  std::vector<FreeVector> directions;
  std::vector<FreeVector> images;
  const int limit = is_fresh ? most_steps : 2 * fresh_steps + 4;
  // As long as the stand-in does as well as it is asked to, it is asked for all that is left.
  bool is_faithful = stand_in.shift() == 0 && fresh_steps <= 2 && is_fresh;
  while (size > goal) {
    if (static_cast<int>(images.size()) == limit) {
      context.log.detail(
          "Tangent",
          fmt::format("{} steps leave {:.3g} times the residual asked for", limit, size / goal));
      return {};
    }
    const double asked = std::max(0.7 * goal / size, is_faithful ? 0 : stand_in_tolerance);
    FreeVector direction = precondition(residual, asked);
    FreeVector image = body.apply(direction);
    for (std::size_t k = 0; k < images.size(); ++k) {
      const double overlap = product(image, images[k]);
      image.add(-overlap, images[k]);
      direction.add(-overlap, directions[k]);
    }
    const double norm = std::sqrt(product(image, image));
    directions.push_back(direction.times(1 / norm));
    images.push_back(image.times(1 / norm));
    const double step = product(residual, images.back());
    correction.add(step, directions.back());
    residual.add(-step, images.back());
    const double earlier = std::exchange(size, std::sqrt(product(residual, residual)));
    is_faithful = size < 3 * asked * earlier && is_faithful;
  }
  search.n_steps += search.level > 0 ? static_cast<int>(images.size()) : 0;
  if (is_fresh)
    fresh_steps = static_cast<int>(images.size());
  return std::isfinite(size) ? std::optional(correction) : std::nullopt;
}

template <int dim>
void TangentSolver<dim>::move(const DofVector &correction, double share) {
  if (!space.settings.finite_strain)
    return;
  // A stiff cell that turns a little is far out of line for the soft ones.
  const std::vector<Point> motions = space.at_nodes(correction);
  distance += share * largest_length(motions, space.comm);
  Vector sums(2);
  double softest = infinity;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const int *nodes = space.nodes.of_cell(cell);
    double slope = 0;
    for (int a = 1; a < space.nodes.n_vertices; ++a)
      slope =
          std::max(slope, length(motions[nodes[a]] - motions[nodes[0]]) /
                              length(space.nodes.points[nodes[a]] - space.nodes.points[nodes[0]]));
    sums[0] += space.volumes[cell] * space.materials[cell].mu * slope * slope;
    sums[1] += space.volumes[cell];
    softest = std::min(softest, space.materials[cell].mu);
  }
  space.comm.sum_in_place(sums);
  drift += share * std::sqrt(sums[0] / sums[1] / space.comm.min(softest));
}

template <int dim>
bool TangentSolver<dim>::is_reusable(double tolerance) const {
  return is_set_up && drift < std::min(largest_drift, tolerance);
}

template <int dim>
std::optional<Instability> TangentSolver<dim>::find_instability(const DofVector &field) {
  const auto find = [this] {
    return suture::find_instability(body, stand_in,
                                    [this](const FreeVector &forces, double tolerance) {
                                      return precondition(forces, tolerance);
                                    });
  };
  const std::optional<Instability> found = find();
  if (!found || remedies[search.level].cells == Remedy::Cells::all)
    return found;
  // A shift at the cuts tells that there is one, but not where it lies or how far it spreads.
  const RemedySearch earlier = search;
  search.n_steps = 0;
  while (remedies[search.level].cells != Remedy::Cells::all)
    ++search.level;
  const std::optional<Instability> located = set_up(field) ? find() : std::nullopt;
  search = earlier;
  is_set_up = false;
  return located ? located : found;
}

template class TangentSolver<2>;
template class TangentSolver<3>;

} // namespace suture
