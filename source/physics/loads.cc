#include "physics/loads.h"

namespace suture {
namespace {

void add_point_force(const Discretization &space, int cell, const double *shapes,
                     const Point &force, std::vector<Point> &forces) {
  const int *nodes = space.nodes.of_cell(cell);
  for (int k = 0; k < space.basis.size(); ++k)
    forces[nodes[k]] += shapes[k] * force;
}

bool varies(const std::vector<Expression> &components) {
  return std::any_of(components.begin(), components.end(),
                     [](const Expression &value) { return !value.is_constant(); });
}

void add_body_forces(const Discretization &space, const LoadCase &load_case,
                     std::vector<Point> &forces) {
  const auto &densities = load_case.body_forces;
  QuadratureRule rule = stiffness_rule(space.basis, *space.mesh.geometry);
  // The few points that suffice for the stiffness of a simplex do not for a force that varies.
  if (rule.size() <= space.dimension() + 1 &&
      std::any_of(densities.begin(), densities.end(), varies))
    rule = QuadratureRule::on_cell(space.basis.cell, 5);
  CellValues values(space.mesh, space.basis, rule);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const std::vector<Expression> &density = densities[space.mesh.cells[cell].material];
    if (is_zero(density))
      continue;
    values.reinit(cell);
    for (int q = 0; q < values.n_points(); ++q)
      add_point_force(space, cell, values.shapes().values(q),
                      values.weight(q) * evaluate(density, values.point(q)), forces);
  }
}

void add_surface_forces(const Discretization &space, const LoadCase &load_case,
                        std::vector<Point> &forces) {
  FaceValues face_values(space.mesh, space.basis);
  for (std::size_t boundary = 0; boundary < space.boundaries.size(); ++boundary) {
    const std::vector<Expression> &traction = load_case.boundaries[boundary].traction;
    const Expression pressure = load_case.boundaries[boundary].pressure.value_or(0);
    if (is_zero(traction) && is_zero(pressure))
      continue;
    for (const SelectedFace &face : space.boundaries[boundary].faces) {
      if (face.is_repeat)
        continue;
      const CellValues &values = face_values.reinit(face.cell, face.face);
      for (int q = 0; q < values.n_points(); ++q) {
        const Point area = face_values.area(q);
        const Point &point = values.point(q);
        add_point_force(space, face.cell, values.shapes().values(q),
                        length(area) * evaluate(traction, point) - pressure(point) * area, forces);
      }
    }
  }
}

void set_prescribed_values(const Discretization &space, const LoadCase &load_case,
                           std::vector<Point> &values) {
  for (int node = 0; node < space.nodes.size(); ++node) {
    const Restraint &restraint = space.restraints[node];
    for (int k = 0; k < restraint.n_held; ++k) {
      const Point given =
          evaluate(load_case.boundaries[restraint.boundaries[k]].values, space.nodes.points[node]);
      values[node] += dot(given, restraint.directions[k]) * restraint.duals[k];
    }
  }
}

/// The tensor that the weak form tests with grad v, column by column.
Triad weak_stress(const Triad &derivatives, double pressure, const CellMaterial &material,
                  bool is_laplacian) {
  Triad stress;
  for (int j = 0; j < 3; ++j) {
    for (int i = 0; i < 3; ++i)
      stress[j][i] = material.mu * (derivatives[j][i] + (is_laplacian ? 0 : derivatives[i][j]));
    stress[j][j] += material.lambda_in_stiffness() * divergence(derivatives) - pressure;
  }
  return stress;
}

void add_cell_forces(const Discretization &space, int cell, const CellValues &values,
                     const MixedField &field, MixedField &forces) {
  const int *nodes = space.nodes.of_cell(cell);
  const int *pressures = space.pressures.of_cells.begin(cell);
  NodalVectors displacements;
  space.nodes.gather(cell, field.vectors, displacements);
  for (int q = 0; q < values.n_points(); ++q) {
    const Triad derivatives = values.derivatives(q, displacements);
    const CellPressures shapes = space.pressures.shapes(cell, values, q);
    double pressure = 0;
    for (int k = 0; k < space.pressures.of_cells.length(cell); ++k) {
      pressure += shapes[k] * field.scalars[pressures[k]];
      forces.scalars[pressures[k]] -= values.weight(q) * shapes[k] * divergence(derivatives);
    }
    const Triad stress =
        weak_stress(derivatives, pressure, space.materials[cell], space.is_laplacian());
    const Point *gradients = values.shapes().gradients(q);
    for (int k = 0; k < space.basis.size(); ++k)
      forces.vectors[nodes[k]] +=
          values.weight(q) * combine(stress, values.jacobian(q).gradient(gradients[k]));
  }
}

} // namespace

MixedField internal_forces(const Discretization &space, const MixedField &field,
                           const std::function<bool(int node)> &is_wanted) {
  std::vector<bool> wanted(space.nodes.size());
  for (int node = 0; node < space.nodes.size(); ++node)
    wanted[node] = is_wanted(node);
  MixedField forces = space.zero_field();
  CellValues values = space.stiffness_values();
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const int *nodes = space.nodes.of_cell(cell);
    if (std::any_of(nodes, nodes + space.basis.size(), [&](int node) { return wanted[node]; })) {
      values.reinit(cell);
      add_cell_forces(space, cell, values, field, forces);
    }
  }
  return forces;
}

NodalLoad::NodalLoad(const Discretization &space, const LoadCase &load_case)
    : forces(space.nodes.size()), lifting(space.zero_field()) {
  space.comm.collectively([&] {
    add_body_forces(space, load_case, forces);
    add_surface_forces(space, load_case, forces);
    set_prescribed_values(space, load_case, lifting.vectors);
  });
  right_hand_side =
      internal_forces(space, lifting, [&](int node) { return lifting.vectors[node] != Point{}; });
  for (int node = 0; node < space.nodes.size(); ++node)
    right_hand_side.vectors[node] = forces[node] - right_hand_side.vectors[node];
  for (double &value : right_hand_side.scalars)
    value = -value;
}

} // namespace suture
