#include "output/integrals.h"

#include "physics/axis.h"
#include "physics/reference_point.h"

namespace suture {
namespace {

using PointVisitor = std::function<void(int cell, const PointResponse &)>;

/// Visits the points of a rule that is two degrees above the stiffness's. Collective.
void for_each_point(const DiscreteBody &body, const Response &response, const PointVisitor &visit) {
  const CellSampler sampler = response.at_gauss_points(2 * body.element.order() + 3);
  body.comm.collectively([&] {
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
      for (const PointResponse &at_point : sampler.sample(cell))
        visit(cell, at_point);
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

void add_displacement_errors(const DiscreteBody &body, const Response &response,
                             ErrorNorms &errors) {
  const std::vector<Expression> &exact = body.settings.output.exact_displacement;
  double value_sum = 0;
  double gradient_sum = 0;
  for_each_point(body, response, [&](int cell, const PointResponse &at) {
    const Point error = at.displacement - evaluate(exact, at.point);
    value_sum += at.weight * dot(error, error);
    if (body.is_axisymmetric())
      gradient_sum += at.weight * std::pow(error[0] / at.point[0], 2);
    const double size = body.cell_size(cell);
    for (int axis = 0; axis < body.dimension(); ++axis) {
      const Point slope_error =
          at.derivatives[axis] - exact_derivative(exact, at.point, axis, size);
      gradient_sum += at.weight * dot(slope_error, slope_error);
    }
  });
  errors.displacement_l2 = std::sqrt(body.comm.sum(value_sum));
  errors.displacement_h1 = std::sqrt(body.comm.sum(gradient_sum));
}

double pressure_error(const DiscreteBody &body, const CellSets &enclosures,
                      const Response &response) {
  const Expression &exact = *body.settings.output.exact_pressure;
  std::vector<double> offsets(enclosures.n_sets);
  std::vector<double> volumes(enclosures.n_sets);
  if (enclosures.n_sets > 0)
    for_each_point(body, response, [&](int cell, const PointResponse &at) {
      if (const int set = enclosures.of_cell[cell]; set != CellSets::none) {
        offsets[set] += at.weight * (at.pressure - exact(at.point));
        volumes[set] += at.weight;
      }
    });
  body.comm.sum_in_place(offsets);
  body.comm.sum_in_place(volumes);

  double sum = 0;
  for_each_point(body, response, [&](int cell, const PointResponse &at) {
    const int set = enclosures.of_cell[cell];
    const double mean = set == CellSets::none ? 0 : offsets[set] / volumes[set];
    const double error = at.pressure - exact(at.point) - mean;
    sum += at.weight * error * error;
  });
  return std::sqrt(body.comm.sum(sum));
}

/// Calls visit(boundary, node, force) for each held direction of each of this rank's own nodes,
/// and for each node of its foundations' faces.
void for_each_reaction(const DiscreteBody &body, const NodalState &state,
                       const std::function<void(int, int, const Point &)> &visit) {
  for (int node = 0; node < body.nodes.size(); ++node) {
    const Restraint &restraint = body.restraints[node];
    for (int k = 0; k < restraint.n_held && body.owns(node); ++k)
      visit(restraint.boundaries[k], node,
            dot(state.support_forces[node], restraint.duals[k]) * restraint.directions[k]);
  }
  std::map<std::pair<int, int>, Point> spring_forces;
  for (const auto &[cell, springs] : body.foundations) {
    const int *nodes = body.nodes.of_cell(cell);
    for (const Spring &spring : springs)
      spring_forces[{spring.boundary, nodes[spring.node]}] -=
          spring.force(state.displacements[nodes[spring.other_node]]);
  }
  for (const auto &[place, force] : spring_forces)
    visit(place.first, place.second, force);
}

bool is_support(const BoundarySettings &boundary) {
  return (holds_nodes(boundary) && !is_axis(boundary)) || !boundary.spring_stiffness.empty();
}

/// Sums a vector for each boundary over the ranks, and names those of the boundaries that hold.
ByName<Point> totals_of_supports(const DiscreteBody &body, const std::vector<Point> &parts) {
  const std::vector<BoundarySettings> &boundaries = body.settings.boundaries;
  ByName<Point> result;
  for (std::size_t number = 0; number < boundaries.size(); ++number)
    if (is_support(boundaries[number])) {
      std::vector<double> total(parts[number].begin(), parts[number].end());
      body.comm.sum_in_place(total);
      result.emplace_back(boundaries[number].name, Point{total[0], total[1], total[2]});
    }
  return result;
}

/// The largest displacement, times the least modulus and the size of the body, or its depth in 2D.
double straining_force(const DiscreteBody &body, const NodalState &state) {
  double displacement = 0;
  for (const Point &vector : state.displacements)
    displacement = std::max(displacement, length(vector));
  double modulus = infinity;
  for (const CellMaterial &material : body.materials)
    modulus = std::min(modulus, material.mu);
  return body.comm.max(displacement) * body.comm.min(modulus) *
         (body.dimension() == 3 ? body.mesh.bounds.diameter()
                                : body.depth(body.mesh.bounds.centre()));
}

} // namespace

double gross_force(const DiscreteBody &body, const NodalState &state) {
  double sum = 0;
  for (int node = 0; node < body.nodes.size(); ++node)
    sum += body.owns(node) ? length(state.applied_forces[node]) : 0;
  for_each_reaction(body, state, [&](int, int, const Point &force) { sum += length(force); });
  return body.comm.sum(sum) + 1e-6 * straining_force(body, state);
}

double compliance(const DiscreteBody &body, const NodalState &state) {
  double work = 0;
  for (int node = 0; node < body.nodes.size(); ++node)
    work += body.owns(node) ? dot(state.applied_forces[node], state.displacements[node]) : 0;
  return body.comm.sum(work);
}

ByName<Point> reactions(const DiscreteBody &body, const NodalState &state) {
  std::vector<Point> forces(body.boundaries.size());
  for_each_reaction(body, state,
                    [&](int boundary, int, const Point &force) { forces[boundary] += force; });
  return totals_of_supports(body, forces);
}

ByName<Point> reaction_moments(const DiscreteBody &body, const NodalState &state) {
  if (body.settings.geometry == Geometry::axisymmetric)
    return {};
  std::vector<Point> origins(body.boundaries.size());
  for (std::size_t number = 0; number < origins.size(); ++number)
    if (is_support(body.settings.boundaries[number]))
      origins[number] = reference_point(body, number);
  std::vector<Point> moments(origins.size());
  for_each_reaction(body, state, [&](int boundary, int node, const Point &force) {
    const Point motion = body.settings.finite_strain ? state.displacements[node] : Point{};
    moments[boundary] += cross(body.nodes.points[node] - origins[boundary] + motion, force);
  });
  return totals_of_supports(body, moments);
}

void add_forces(const DiscreteBody &body, const NodalState &state, LoadCaseResult &result) {
  result.compliance = compliance(body, state);
  result.reactions = reactions(body, state);
  result.moments = reaction_moments(body, state);
}

std::optional<double> strain_energy(const DiscreteBody &body, const Response &response) {
  if (body.settings.model == Model::stokes)
    return {};
  // With the rule of the stiffness, it is exactly half the work of the loads.
  const CellSampler sampler = response.at_gauss_points(body.stiffness_degree());
  double energy = 0;
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    for (const PointResponse &at : sampler.sample(cell))
      energy += at.weight * at.energy;
  return body.comm.sum(energy);
}

ErrorNorms error_norms(const DiscreteBody &body, const CellSets &enclosures,
                       const Response &response) {
  ErrorNorms errors;
  if (!body.settings.output.exact_displacement.empty())
    add_displacement_errors(body, response, errors);
  if (body.settings.output.exact_pressure)
    errors.pressure_l2 = pressure_error(body, enclosures, response);
  return errors;
}

} // namespace suture
