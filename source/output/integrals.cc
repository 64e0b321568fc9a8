#include "output/integrals.h"

#include "output/cell_response.h"

namespace suture {
namespace {

using PointVisitor =
    std::function<void(int cell, const CellValues &, int q, const PointResponse &)>;

/// Visits the points of a rule that is two degrees above the stiffness's. Collective.
void for_each_point(const Discretization &space, const MixedField &solution,
                    const PointVisitor &visit) {
  const int degree = space.basis.kind == Basis::Kind::linear ? 5 : 7;
  CellValues values(space.mesh, space.basis, QuadratureRule::on_cell(space.basis.cell, degree));
  CellResponse response(space, solution);
  space.comm.collectively([&] {
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
      values.reinit(cell);
      response.reinit(cell);
      for (int q = 0; q < values.n_points(); ++q)
        visit(cell, values, q, response.at(values, q));
    }
  });
}

/// A central difference. The step keeps it inside the cell, and its error far below the element's.
Point exact_derivative(const std::vector<Expression> &exact, const Point &point, int axis,
                       double cell_size) {
  const Point step = 1e-4 * cell_size * unit_vector(axis);
  const Point ahead = point + step;
  const Point behind = point - step;
  return (evaluate(exact, ahead) - evaluate(exact, behind)) / (ahead[axis] - behind[axis]);
}

void add_displacement_errors(const Discretization &space, const MixedField &solution,
                             ErrorNorms &errors) {
  const std::vector<Expression> &exact = space.settings.output.exact_displacement;
  double value_sum = 0;
  double gradient_sum = 0;
  for_each_point(space, solution, [&](int, const CellValues &values, int q, const auto &response) {
    const Point error = response.displacement - evaluate(exact, values.point(q));
    value_sum += values.weight(q) * dot(error, error);
    const double size = values.smallest_height(q);
    for (int axis = 0; axis < space.dimension(); ++axis) {
      const Point slope_error =
          response.derivatives[axis] - exact_derivative(exact, values.point(q), axis, size);
      gradient_sum += values.weight(q) * dot(slope_error, slope_error);
    }
  });
  errors.displacement_l2 = std::sqrt(space.comm.sum(value_sum));
  errors.displacement_h1 = std::sqrt(space.comm.sum(gradient_sum));
}

double pressure_error(const Discretization &space, const CellSets &enclosures,
                      const MixedField &solution) {
  const Expression &exact = *space.settings.output.exact_pressure;
  Vector offsets(enclosures.n_sets);
  Vector volumes(enclosures.n_sets);
  if (enclosures.n_sets > 0)
    for_each_point(space, solution, [&](int cell, const auto &values, int q, const auto &response) {
      if (const int set = enclosures.of_cell[cell]; set != CellSets::none) {
        offsets[set] += values.weight(q) * (response.pressure - exact(values.point(q)));
        volumes[set] += values.weight(q);
      }
    });
  space.comm.sum_in_place(offsets);
  space.comm.sum_in_place(volumes);

  double sum = 0;
  for_each_point(space, solution, [&](int cell, const auto &values, int q, const auto &response) {
    const int set = enclosures.of_cell[cell];
    const double mean = set == CellSets::none ? 0 : offsets[set] / volumes[set];
    const double error = response.pressure - exact(values.point(q)) - mean;
    sum += values.weight(q) * error * error;
  });
  return std::sqrt(space.comm.sum(sum));
}

/// Calls visit(boundary, force) for each held direction of each node.
void for_each_reaction(const Discretization &space, const std::vector<Point> &forces,
                       const MixedField &solution,
                       const std::function<void(int, const Point &)> &visit) {
  const MixedField internal =
      internal_forces(space, solution, [&](int node) { return space.restraints.holds(node); });
  for (int node = 0; node < space.nodes.size(); ++node) {
    const Restraint &restraint = space.restraints[node];
    for (int k = 0; k < restraint.n_held; ++k)
      visit(restraint.boundaries[k],
            dot(internal.vectors[node] - forces[node], restraint.duals[k]) *
                restraint.directions[k]);
  }
}

/// The largest displacement, times the least modulus and, in 3D, the size of the body.
double straining_force(const Discretization &space, const MixedField &solution) {
  double displacement = 0;
  double size = 0;
  for (int node = 0; node < space.nodes.size(); ++node) {
    displacement = std::max(displacement, length(solution.vectors[node]));
    size = std::max(size, length(space.nodes.points[node] - space.nodes.points[0]));
  }
  double modulus = infinity;
  for (const CellMaterial &material : space.materials)
    modulus = std::min(modulus, material.mu);
  return space.comm.max(displacement) * space.comm.min(modulus) *
         std::pow(space.comm.max(size), space.dimension() - 2);
}

} // namespace

double gross_force(const Discretization &space, const std::vector<Point> &forces,
                   const MixedField &solution) {
  double sum = 0;
  for (const Point &force : forces)
    sum += length(force);
  for_each_reaction(space, forces, solution,
                    [&](int, const Point &force) { sum += length(force); });
  return space.comm.sum(sum) + 1e-6 * straining_force(space, solution);
}

double compliance(const Discretization &space, const std::vector<Point> &forces,
                  const MixedField &solution) {
  double work = 0;
  for (int node = 0; node < space.nodes.size(); ++node)
    work += dot(forces[node], solution.vectors[node]);
  return space.comm.sum(work);
}

std::vector<std::pair<std::string, Point>> reactions(const Discretization &space,
                                                     const std::vector<Point> &forces,
                                                     const MixedField &solution) {
  const std::vector<BoundarySettings> &boundaries = space.settings.boundaries;
  std::vector<Point> totals(boundaries.size());
  for_each_reaction(space, forces, solution,
                    [&](int boundary, const Point &force) { totals[boundary] += force; });
  std::vector<std::pair<std::string, Point>> result;
  for (std::size_t number = 0; number < boundaries.size(); ++number)
    if (holds_nodes(boundaries[number])) {
      Vector total(totals[number].begin(), totals[number].end());
      space.comm.sum_in_place(total);
      result.emplace_back(boundaries[number].name, Point{total[0], total[1], total[2]});
    }
  return result;
}

ErrorNorms error_norms(const Discretization &space, const CellSets &enclosures,
                       const MixedField &solution) {
  ErrorNorms errors;
  if (!space.settings.output.exact_displacement.empty())
    add_displacement_errors(space, solution, errors);
  if (space.settings.output.exact_pressure)
    errors.pressure_l2 = pressure_error(space, enclosures, solution);
  return errors;
}

} // namespace suture
