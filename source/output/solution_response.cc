#include "output/solution_response.h"

#include "physics/mixed_values.h"
#include "physics/point_mechanics.h"

namespace suture {
namespace {

/// Under this ratio of lambda to mu, -p / lambda says too little of div u, which is then projected.
constexpr double small_lambda = 1e-2;
/// A map whose determinant is under this share of that at the centre counts as singular.
constexpr double singular_share = 1e-4;

template <int dim>
class Evaluator {
public:
  /// If it has no weights, the last point of the rule must be the centre.
  Evaluator(const Discretization<dim> &discretization, const DofVector &solution_vector,
            const ThermalStrains &strains, const dealii::Quadrature<dim> &rule,
            bool rule_has_weights)
      : space(discretization), solution(solution_vector), thermal_strains(strains),
        has_weights(rule_has_weights),
        values(space, rule, has_weights ? dealii::update_JxW_values : dealii::update_jacobians),
        projection_values(space, space.cell_rule(space.stiffness_degree())),
        responses(rule.size() - (has_weights ? 0 : 1)) {}

  const std::vector<PointResponse> &sample(int cell) {
    const CellMaterial &material = space.materials[cell];
    field = values.read(cell, solution);
    free_strains = thermal_strains.of_cell(cell);
    const CellField unknowns = field;
    add_shear_to_pressures(cell);
    values.reinit(cell);
    for (int q = 0; q < static_cast<int>(responses.size()); ++q) {
      PointResponse &response = responses[q];
      response.point = values.point(q);
      response.weight = has_weights ? values.weight(q) : 0;
      response.displacement = values.displacement(q, field);
      set_stress(is_singular(q) ? values.n_points() - 1 : q, material, response);
      if (material.has_pressure_unknowns())
        response.energy += std::pow(values.pressure(q, unknowns), 2) / (2 * material.lambda);
    }
    return responses;
  }

private:
  bool is_singular(int q) const {
    const auto determinant = [&](int point) {
      return values.scalar().jacobian(point).determinant();
    };
    return !has_weights && determinant(q) <= singular_share * determinant(values.n_points() - 1);
  }

  void set_stress(int q, const CellMaterial &material, PointResponse &response) const {
    Tensor2 gradient = values.gradient(q, field);
    const double free_strain = values.value(q, free_strains);
    const bool is_finite = space.settings.finite_strain;
    const Tensor2 elastic = elastic_gradient(gradient, free_strain, is_finite);
    Tensor2 stress = material.law->stress(elastic);
    response.energy = material.law->energy(elastic);
    if (is_finite) {
      Tensor2 deformation = deformation_of(elastic);
      deformation[2][2] = material.law->stretch_along_z(elastic);
      gradient[2][2] = (1 + free_strain) * deformation[2][2] - 1;
      stress = stress * dealii::transpose(deformation) / dealii::determinant(deformation);
      response.energy *= std::pow(1 + free_strain, 3);
    } else if (material.is_plane_stress) {
      gradient[2][2] = free_strain - material.contraction() * (elastic[0][0] + elastic[1][1]);
    }
    const double mean = dealii::trace(stress) / 3;
    response.pressure = -mean;
    if (material.pressure != PressureKind::none) // its term in mu is in the pressure already
      response.pressure = values.pressure(q, field) +
                          (is_finite ? 2 * material.mu / 3 * volume_change_of(elastic) - mean : 0);
    for (int i = 0; i < 3; ++i) {
      response.derivatives[i] = {gradient[0][i], gradient[1][i], gradient[2][i]};
      response.stress[i] = stress[i][i] - mean - response.pressure;
      response.stress[i + 3] = stress[i][(i + 1) % 3];
    }
  }

  /// Turns the unknown p = -lambda div u into minus the mean normal stress.
  void add_shear_to_pressures(int cell) {
    const CellMaterial &material = space.materials[cell];
    if (material.pressure == PressureKind::none)
      return;
    const bool projects =
        !space.has_continuous_pressure() && material.lambda < small_lambda * material.mu;
    const CellPressures projection = projects ? projected_divergence(cell) : CellPressures{};
    for (int k = 0; k < space.n_pressures_of(cell); ++k) {
      double &p = field.pressures[k];
      p -= 2 * material.mu / 3 * (projects ? projection[k] : -p / material.lambda);
    }
  }

  /// The functions are orthogonal, and the integral of each one's square is the cell's volume.
  CellPressures projected_divergence(int cell) {
    projection_values.reinit(cell);
    CellPressures projection{};
    for (int q = 0; q < projection_values.n_points(); ++q) {
      const Tensor2 elastic =
          elastic_gradient(projection_values.gradient(q, field),
                           projection_values.value(q, free_strains), space.settings.finite_strain);
      const double divergence =
          space.settings.finite_strain ? volume_change_of(elastic) : dealii::trace(elastic);
      const double share = divergence * projection_values.weight(q) / space.volumes[cell];
      const CellPressures shapes = projection_values.pressure_shapes(q);
      for (std::size_t k = 0; k < shapes.size(); ++k)
        projection[k] += share * shapes[k];
    }
    return projection;
  }

  const Discretization<dim> &space;
  const DofVector &solution;
  const ThermalStrains &thermal_strains;
  bool has_weights;
  MixedValues<dim> values;
  MixedValues<dim> projection_values;
  CellField field;
  NodalValues free_strains{};
  std::vector<PointResponse> responses;
};

template <int dim>
CellSampler sampler_of(const Discretization<dim> &space, const DofVector &solution,
                       const ThermalStrains &thermal_strains, const dealii::Quadrature<dim> &rule,
                       bool has_weights) {
  const auto evaluator =
      std::make_shared<Evaluator<dim>>(space, solution, thermal_strains, rule, has_weights);
  CellSampler sampler;
  for (unsigned q = 0; q < rule.size() - (has_weights ? 0 : 1); ++q)
    sampler.unit_points.push_back(to_plain(rule.point(q)));
  sampler.sample = [evaluator](int cell) -> const std::vector<PointResponse> & {
    return evaluator->sample(cell);
  };
  return sampler;
}

} // namespace

template <int dim>
Response response_of(const Discretization<dim> &space, const DofVector &solution,
                     const ThermalStrains &thermal_strains) {
  Response response;
  response.at_gauss_points = [&](int degree) {
    return sampler_of(space, solution, thermal_strains, space.cell_rule(degree), true);
  };
  response.at_points = [&](const std::vector<Point> &unit_points) {
    std::vector<dealii::Point<dim>> points(unit_points.size());
    std::transform(unit_points.begin(), unit_points.end(), points.begin(), to_point<dim>);
    points.push_back(space.cell_rule(1).point(0));
    const dealii::Quadrature<dim> rule(points, std::vector<double>(points.size(), 1));
    return sampler_of(space, solution, thermal_strains, rule, false);
  };
  return response;
}

template Response response_of(const Discretization<2> &, const DofVector &, const ThermalStrains &);
template Response response_of(const Discretization<3> &, const DofVector &, const ThermalStrains &);

} // namespace suture
