#include "output/cell_response.h"

namespace suture {

double von_mises_of(const Stress &stress) {
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    const double deviation = stress[i] + pressure_of(stress);
    sum += deviation * deviation + 2 * stress[i + 3] * stress[i + 3];
  }
  return std::sqrt(1.5 * sum);
}

CellResponse::CellResponse(const Discretization &discretization, const MixedField &field)
    : space(discretization), solution(field), projection_values(space.stiffness_values()) {}

void CellResponse::reinit(int new_cell) {
  cell = new_cell;
  space.nodes.gather(cell, solution.vectors, displacements);
  const CellMaterial &material = space.materials[cell];
  if (material.pressure == PressureKind::none)
    return;
  // The projection is -p / lambda, which says nothing as lambda goes to zero.
  const bool projects = !space.pressures.is_continuous && material.lambda < 1e-2 * material.mu;
  const CellPressures projection = projects ? projected_divergence() : CellPressures{};
  for (int k = 0; k < space.pressures.of_cells.length(cell); ++k) {
    const double p = solution.scalars[space.pressures.of_cells.begin(cell)[k]];
    pressures[k] = p - 2 * material.mu / 3 * (projects ? projection[k] : -p / material.lambda);
  }
}

CellPressures CellResponse::projected_divergence() {
  CellValues &values = projection_values;
  values.reinit(cell);
  // The functions are orthogonal, and the integral of each one's square is the cell's volume.
  const double volume = space.pressures.integrals[*space.pressures.of_cells.begin(cell)];
  CellPressures projection{};
  for (int q = 0; q < values.n_points(); ++q) {
    const double share =
        divergence(values.derivatives(q, displacements)) * values.weight(q) / volume;
    const CellPressures shapes = space.pressures.shapes(cell, values, q);
    for (std::size_t k = 0; k < shapes.size(); ++k)
      projection[k] += share * shapes[k];
  }
  return projection;
}

PointResponse CellResponse::at(const CellValues &values, int q) const {
  const CellMaterial &material = space.materials[cell];
  PointResponse response;
  response.displacement = values.shapes().interpolate(q, displacements.data());
  const Triad &derivatives = response.derivatives = values.derivatives(q, displacements);
  const double dilatation = divergence(derivatives);
  if (material.pressure == PressureKind::none) {
    response.pressure = -(material.lambda + 2 * material.mu / 3) * dilatation;
  } else {
    const CellPressures shapes = space.pressures.shapes(cell, values, q);
    for (int k = 0; k < space.pressures.of_cells.length(cell); ++k)
      response.pressure += pressures[k] * shapes[k];
  }
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    response.stress[i] = 2 * material.mu * (derivatives[i][i] - dilatation / 3) - response.pressure;
    response.stress[i + 3] = material.mu * (derivatives[i][j] + derivatives[j][i]);
  }
  return response;
}

CellValues CellResponse::values_at(std::vector<Point> points) const {
  points.push_back(space.basis.cell.centre());
  return {space.mesh, space.basis, QuadratureRule::at_points(points)};
}

PointResponse CellResponse::at_or_near(const CellValues &values, int q) const {
  const int centre = values.n_points() - 1;
  if (values.jacobian(q).determinant > 1e-4 * values.jacobian(centre).determinant)
    return at(values, q);
  PointResponse response = at(values, centre);
  response.displacement = values.shapes().interpolate(q, displacements.data());
  return response;
}

} // namespace suture
