#include "physics/loads.h"

#include "physics/mixed_values.h"
#include "physics/rigid_boundary.h"
#include "physics/total_forces.h"

namespace suture {
namespace {

/// For a load that varies: exact for a cubic one on a flat cell or face.
constexpr int load_degree = 5;

template <int dim>
void add_point_force(const dealii::FEValuesBase<dim> &values, unsigned q, const Point &force,
                     CellField &forces) {
  for (const unsigned k : values.dof_indices())
    forces.vectors[k] += values.shape_value(k, q) * force;
}

bool varies(const std::vector<Expression> &components) {
  return std::any_of(components.begin(), components.end(),
                     [](const Expression &value) { return !value.is_constant(); });
}

template <int dim>
void add_body_forces(const Discretization<dim> &space, const LoadCase &load_case,
                     DofVector &forces) {
  const auto &body_forces = load_case.body_forces;
  // The few points that suffice for the stiffness of a simplex do not for a force that varies.
  const bool needs_more_points =
      space.stiffness_degree() <= 3 && space.element.is_for_simplices &&
      (varies(load_case.gravity) || std::any_of(body_forces.begin(), body_forces.end(), varies));
  MixedValues<dim> values(
      space, space.cell_rule(needs_more_points ? load_degree : space.stiffness_degree()));
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const int material = space.materials[cell].number;
    if (is_zero(body_forces[material]) && is_zero(load_case.gravity))
      continue;
    const double density =
        space.settings.materials[material].density.value_or(0)(space.mesh.cells[cell].centre);
    values.reinit(cell);
    CellField cell_forces;
    for (int q = 0; q < values.n_points(); ++q) {
      const Point force = evaluate(body_forces[material], values.point(q)) +
                          density * evaluate(load_case.gravity, values.point(q));
      add_point_force(values.scalar(), q, values.weight(q) * force, cell_forces);
    }
    values.distribute(cell, cell_forces, forces);
  }
}

template <int dim>
void add_surface_forces(const Discretization<dim> &space, const LoadCase &load_case,
                        DofVector &forces) {
  MixedValues<dim> values(space, space.cell_rule(1));
  dealii::FEFaceValues<dim> face_values(
      space.mapping, space.displacement_element(), space.face_rule(load_degree),
      dealii::update_values | dealii::update_quadrature_points | dealii::update_normal_vectors |
          dealii::update_JxW_values);
  for (std::size_t boundary = 0; boundary < space.boundaries.size(); ++boundary) {
    const std::vector<Expression> &traction = load_case.boundaries[boundary].traction;
    const Expression pressure = load_case.boundaries[boundary].pressure.value_or(0);
    if (is_zero(traction) && is_zero(pressure))
      continue;
    for (const SelectedFace &face : space.boundaries[boundary].faces) {
      face_values.reinit(typename dealii::Triangulation<dim>::cell_iterator(space.cells[face.cell]),
                         face.face);
      CellField cell_forces;
      for (const unsigned q : face_values.quadrature_point_indices()) {
        const Point point = to_plain(face_values.quadrature_point(q));
        const Point stress =
            evaluate(traction, point) - pressure(point) * to_plain(face_values.normal_vector(q));
        add_point_force(face_values, q,
                        face.share() * face_values.JxW(q) * space.depth(point) * stress,
                        cell_forces);
      }
      values.distribute(face.cell, cell_forces, forces);
    }
  }
}

/// Collective.
void add_total_forces(const DiscreteBody &body, const LoadCase &load_case, DofVector &forces) {
  for (std::size_t boundary = 0; boundary < body.boundaries.size(); ++boundary) {
    const std::optional<Point> &total = load_case.boundaries[boundary].force;
    if (!total || body.settings.boundaries[boundary].rigid)
      continue;
    for (const auto &[node, share] : force_shares(body, boundary))
      for (const auto &[dof, weight] : body.nodes.masters_of(node))
        for (int axis = 0; axis < body.dimension(); ++axis)
          forces[dof + axis] += weight * share * (*total)[axis];
  }
}

void add_rigid_forces(const DiscreteBody &body, const RigidBoundary &boundary,
                      const BoundaryLoad &load, DofVector &forces) {
  boundary.spread(screw_of(load.force.value_or(Point{}), load.moment.value_or(Point{})),
                  [&](int node, const Point &force) {
                    for (const auto &[dof, weight] : body.nodes.masters_of(node))
                      for (int axis = 0; axis < body.dimension(); ++axis)
                        forces[dof + axis] += weight * force[axis];
                  });
}

void set_prescribed_values(const DiscreteBody &body, const std::vector<RigidBoundary> &rigid,
                           const LoadCase &load_case, DofVector &values) {
  std::vector<Point> pivots(body.boundaries.size());
  for (const RigidBoundary &boundary : rigid)
    pivots[boundary.number()] = boundary.reference_point();
  for (int node = 0; node < body.nodes.size(); ++node) {
    const Restraint &restraint = body.restraints[node];
    for (int k = 0; k < restraint.n_held && body.owns(node); ++k) {
      const BoundaryLoad &load = load_case.boundaries[restraint.boundaries[k]];
      const Point &point = body.nodes.points[node];
      const Point value = evaluate(load.values, point) +
                          cross(load.rotation, point - pivots[restraint.boundaries[k]]);
      // The direction that a wall holds is its outer normal.
      const double given = load.normal_displacement ? (*load.normal_displacement)(point)
                                                    : dot(value, restraint.directions[k]);
      for (int axis = 0; axis < body.dimension(); ++axis)
        values[body.nodes.dofs[node] + axis] += given * restraint.duals[k][axis];
    }
  }
}

/// K u + B^T p and B u - M p / lambda, less what the thermal strains take off them, from the cells
/// with a node at which is_wanted holds. Collective.
template <int dim>
DofVector internal_forces(const Discretization<dim> &space, const DofVector &state,
                          const ThermalStrains &thermal_strains,
                          const std::function<bool(int node)> &is_wanted) {
  DofVector forces = space.zero_vector();
  MixedValues<dim> values(space, space.cell_rule(space.stiffness_degree()));
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const int *nodes = space.nodes.of_cell(cell);
    if (std::none_of(nodes, nodes + space.nodes.per_cell(), is_wanted))
      continue;
    const CellMaterial &material = space.materials[cell];
    const int n_pressures = material.has_pressure_unknowns() ? space.n_pressures_of(cell) : 0;
    const CellField field = values.read(cell, state);
    const NodalValues free_strains = thermal_strains.of_cell(cell);
    CellField cell_forces;
    for (const Spring &spring : springs_of(space.foundations, cell))
      cell_forces.vectors[spring.node] += spring.force(field.vectors[spring.other_node]);
    values.reinit(cell);
    for (int q = 0; q < values.n_points(); ++q) {
      const Tensor2 gradient =
          less_isotropic(values.gradient(q, field), values.value(q, free_strains));
      const Tensor2 stress =
          less_isotropic(material.assembled_law->stress(gradient), values.pressure(q, field));
      values.add_forces(q, stress, cell_forces);
      const CellPressures shapes = values.pressure_shapes(q);
      for (int k = 0; k < n_pressures; ++k)
        cell_forces.pressures[k] -=
            values.weight(q) * shapes[k] *
            (dealii::trace(gradient) + values.pressure(q, field) / material.lambda);
    }
    values.distribute(cell, cell_forces, forces);
  }
  forces.compress(dealii::VectorOperation::add);
  return forces;
}

/// Collective.
template <int dim>
double gross_thermal_force(const Discretization<dim> &space, const ThermalStrains &strains) {
  DofVector rest = space.zero_vector();
  rest.update_ghost_values();
  DofVector forces = internal_forces(space, rest, strains, [](int) { return true; });
  forces.update_ghost_values();
  const std::vector<Point> at_nodes = space.at_nodes(forces);
  double sum = 0;
  for (int node = 0; node < space.nodes.size(); ++node)
    sum += space.owns(node) ? length(at_nodes[node]) : 0;
  return space.comm.sum(sum);
}

} // namespace

template <int dim>
Load given_load(const Discretization<dim> &space, const LoadCase &load_case) {
  Load load{space.zero_vector(), space.zero_vector(), {}, ThermalStrains(space, load_case)};
  const std::vector<RigidBoundary> rigid = rigid_boundaries(space);
  space.comm.collectively([&] {
    add_body_forces(space, load_case, load.forces);
    add_surface_forces(space, load_case, load.forces);
    for (const RigidBoundary &boundary : rigid)
      add_rigid_forces(space, boundary, load_case.boundaries[boundary.number()], load.forces);
    set_prescribed_values(space, rigid, load_case, load.lifting);
  });
  add_total_forces(space, load_case, load.forces);
  load.forces.compress(dealii::VectorOperation::add);
  if (space.comm.any(!space.nodes.masters.empty()))
    space.hanging_nodes.distribute(load.lifting);
  load.lifting.update_ghost_values();
  return load;
}

template <int dim>
Load assemble_load(const Discretization<dim> &space, const LoadCase &load_case) {
  Load load = given_load(space, load_case);
  const std::vector<Point> lifted = space.at_nodes(load.lifting);
  const bool is_heated = load.thermal_strains.exist();
  load.right_hand_side = internal_forces(space, load.lifting, load.thermal_strains, [&](int node) {
    return is_heated || lifted[node] != Point{};
  });
  if (is_heated)
    load.thermal_force = gross_thermal_force(space, load.thermal_strains);
  load.right_hand_side.sadd(-1, 1, load.forces);
  load.forces.update_ghost_values();
  return load;
}

template <int dim>
DofVector elastic_forces(const Discretization<dim> &space, const DofVector &state) {
  return internal_forces(space, state, {}, [](int) { return true; });
}

template <int dim>
std::vector<Point> support_forces(const Discretization<dim> &space, const Load &load,
                                  const DofVector &solution) {
  DofVector forces = internal_forces(space, solution, load.thermal_strains, [&](int node) {
    return space.restraints.holds(node) || space.nodes.hangs(node);
  });
  forces -= load.forces;
  forces.update_ghost_values();
  return space.at_nodes(forces);
}

template Load given_load(const Discretization<2> &, const LoadCase &);
template Load given_load(const Discretization<3> &, const LoadCase &);
template DofVector elastic_forces(const Discretization<2> &, const DofVector &);
template DofVector elastic_forces(const Discretization<3> &, const DofVector &);
template Load assemble_load(const Discretization<2> &, const LoadCase &);
template Load assemble_load(const Discretization<3> &, const LoadCase &);
template std::vector<Point> support_forces(const Discretization<2> &, const Load &,
                                           const DofVector &);
template std::vector<Point> support_forces(const Discretization<3> &, const Load &,
                                           const DofVector &);

} // namespace suture
