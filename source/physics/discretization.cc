#include "physics/discretization.h"

#include "mesh/conversions.h"
#include "physics/axis.h"
#include "physics/constraints.h"
#include "physics/finite_element.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>

namespace suture {
namespace {

DofExchange exchange_along(const dealii::Utilities::MPI::Partitioner &partitioner,
                           const Communicator &comm) {
  DofExchange exchange{comm, {0}, {}};
  for (const DofIndex count : comm.all_gather<DofIndex>({partitioner.locally_owned_size()}))
    exchange.first_dofs.push_back(exchange.first_dofs.back() + count);
  // The ranges of local indices are listed rank after rank.
  auto range = partitioner.import_indices().begin();
  for (const auto &[rank, count] : partitioner.import_targets())
    for (unsigned done = 0; done < count; ++range)
      for (unsigned index = range->first; index < range->second; ++index, ++done)
        exchange.ghost_copies.emplace_back(partitioner.local_to_global(index), rank);
  std::sort(exchange.ghost_copies.begin(), exchange.ghost_copies.end());
  return exchange;
}

template <int dim>
class FaceMeter {
public:
  explicit FaceMeter(const Discretization<dim> &discretization)
      : space(discretization),
        face_values(space.mapping, space.displacement_element(), space.face_rule(degree),
                    dealii::update_values | dealii::update_quadrature_points |
                        dealii::update_normal_vectors | dealii::update_JxW_values),
        at_nodes(node_weights(space.mesh.shape, space.mesh.order, space.nodes.unit_points)) {}

  const FaceGeometry &measure(int cell, int face) {
    face_values.reinit(typename dealii::Triangulation<dim>::cell_iterator(space.cells[cell]), face);
    geometry = {};
    geometry.points.resize(face_values.n_quadrature_points);
    Point area_in_mesh{};
    for (const unsigned q : face_values.quadrature_point_indices()) {
      FacePoint &at = geometry.points[q];
      at.point = to_plain(face_values.quadrature_point(q));
      at.weight = face_values.JxW(q) * space.depth(at.point);
      const Point normal = to_plain(face_values.normal_vector(q));
      area_in_mesh += face_values.JxW(q) * normal;
      geometry.size += at.weight;
      geometry.area += at.weight * normal;
      for (const int k : space.nodes.on_faces[face]) {
        at.shapes[k] = face_values.shape_value(k, q);
        geometry.fluxes[k] += at.shapes[k] * at.weight * normal;
      }
    }
    const Point unit_normal =
        to_plain(space.fe->reference_cell().template unit_normal_vectors<dim>(face));
    for (const int k : space.nodes.on_faces[face]) {
      const Jacobian jacobian(at_nodes[k].tangents(space.mesh.nodes_of(cell), dim));
      const Point normal = combine(jacobian.cofactors, unit_normal);
      const bool is_flat = length(normal) <= flat_corner * length(area_in_mesh);
      geometry.normals[k] = normalized(is_flat ? area_in_mesh : normal);
    }
    return geometry;
  }

private:
  /// It integrates a quadratic field exactly against the normal of a curved face.
  static constexpr int degree = 5;
  /// A face that is stretched this little at a node has a corner of 180 degrees there.
  static constexpr double flat_corner = 1e-6;

  const Discretization<dim> &space;
  dealii::FEFaceValues<dim> face_values;
  std::vector<NodeWeights> at_nodes;
  FaceGeometry geometry;
};

} // namespace

template <int dim>
Discretization<dim>::Discretization(const Settings &case_settings, const Mesh<dim> &fine_mesh,
                                    const ElementType &element_type)
    : DiscreteBody{case_settings, fine_mesh, element_type, fine_mesh.comm},
      mapping(fine_mesh.mapping),
      fe(make_finite_element<dim>(element, richest_pressure(settings, element))),
      dof_handler(*fine_mesh.triangulation) {
  materials = evaluate_materials(mesh, settings, element);
  distribute_dofs(fine_mesh);
  find_nodes();
  find_masters();
  measure_cells();
  face_geometry = [meter = std::make_shared<FaceMeter<dim>>(*this)](
                      int cell, int face) -> const FaceGeometry & {
    return meter->measure(cell, face);
  };
  boundaries = select_boundaries(settings, mesh, nodes);
  if (is_axisymmetric())
    select_axis(*this);
  foundations = lay_foundations(*this);
  restraints = Restraints(*this);
  make_constraints(*this, constraints);
}

template <int dim>
void Discretization<dim>::distribute_dofs(const Mesh<dim> &fine_mesh) {
  dof_handler.distribute_dofs(*fe);
  for (const auto &cell : fine_mesh.iterators)
    cells.emplace_back(&cell->get_triangulation(), cell->level(), cell->index(), &dof_handler);
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);
  partitioner = std::make_shared<dealii::Utilities::MPI::Partitioner>(
      dof_handler.locally_owned_dofs(), relevant, comm.get());
  exchange = exchange_along(*partitioner, comm);

  hanging_nodes.reinit(relevant);
  if (!element.is_for_simplices && fine_mesh.triangulation->n_levels() > 1)
    dealii::DoFTools::make_hanging_node_constraints(dof_handler, hanging_nodes);
  hanging_nodes.close();
  constraints.reinit(relevant);

  for (unsigned k = 0; k < displacement_element().n_dofs_per_cell(); ++k)
    node_dofs.push_back(fe->component_to_system_index(0, k));
  if (fe->n_components() > dim)
    for (unsigned k = 0; k < fe->base_element(1).n_dofs_per_cell(); ++k)
      pressure_dofs.push_back(fe->component_to_system_index(dim, k));
}

template <int dim>
void Discretization<dim>::find_nodes() {
  const dealii::ReferenceCell reference = fe->reference_cell();
  nodes.n_vertices = static_cast<int>(reference.n_vertices());
  for (const auto &point : displacement_element().get_unit_support_points())
    nodes.unit_points.push_back(to_plain(point));
  constexpr double on_face = 1e-10; // far above rounding, and far below the nodes' spacing
  for (int face = 0; face < mesh.n_faces(); ++face) {
    const Point normal = to_plain(reference.unit_normal_vectors<dim>(face));
    const Point corner = nodes.unit_points[mesh.face_vertices[face][0]];
    std::vector<int> &members = nodes.on_faces.emplace_back();
    for (int k = 0; k < nodes.per_cell(); ++k)
      if (std::abs(dot(normal, nodes.unit_points[k] - corner)) < on_face)
        members.push_back(k);
  }

  const std::vector<NodeWeights> weights = node_weights(mesh.shape, mesh.order, nodes.unit_points);
  std::vector<int> numbers(partitioner->locally_owned_size() + partitioner->n_ghost_indices(), -1);
  std::vector<dealii::types::global_dof_index> dofs(fe->n_dofs_per_cell());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    cells[cell]->get_dof_indices(dofs);
    for (int k = 0; k < nodes.per_cell(); ++k) {
      const DofIndex dof = dofs[node_dofs[k]];
      Assert(dofs[node_dofs[k] + dim - 1] == dof + dim - 1, dealii::ExcInternalError());
      int &number = numbers[partitioner->global_to_local(dof)];
      if (number < 0) {
        number = nodes.size();
        nodes.dofs.push_back(dof);
        nodes.points.push_back(weights[k].image(mesh.nodes_of(cell)));
      }
      nodes.cell_nodes.push_back(number);
    }
  }
}

template <int dim>
void Discretization<dim>::find_masters() {
  for (int node = 0; node < nodes.size() && hanging_nodes.n_constraints() > 0; ++node)
    if (const auto *entries = hanging_nodes.get_constraint_entries(nodes.dofs[node]))
      for (const auto &[dof, weight] : *entries)
        nodes.masters[node].push_back({dof, weight});
}

template <int dim>
void Discretization<dim>::measure_cells() {
  dealii::FEValues<dim> fe_values(mapping, displacement_element(), cell_rule(stiffness_degree()),
                                  dealii::update_quadrature_points | dealii::update_JxW_values);
  if (!has_continuous_pressure() && !pressure_dofs.empty())
    linear_pressures.resize(mesh.n_cells());
  std::vector<Point> points(fe_values.n_quadrature_points);
  std::vector<double> weights(points.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    fe_values.reinit(typename dealii::Triangulation<dim>::cell_iterator(cells[cell]));
    for (const unsigned q : fe_values.quadrature_point_indices()) {
      points[q] = to_plain(fe_values.quadrature_point(q));
      weights[q] = fe_values.JxW(q) * depth(points[q]);
    }
    volumes.push_back(std::accumulate(weights.begin(), weights.end(), 0.0));
    if (materials[cell].pressure == PressureKind::linear)
      linear_pressures[cell] = LinearPressures(points, weights, dim);
  }
}

template <int dim>
int Discretization<dim>::n_pressures_of(int cell) const {
  const PressureKind kind = materials[cell].pressure;
  if (kind == PressureKind::none)
    return 0;
  return kind == PressureKind::constant ? 1 : static_cast<int>(pressure_dofs.size());
}

template <int dim>
UnknownCounts Discretization<dim>::count_unknowns() const {
  UnknownCounts counts;
  for (int node = 0; node < nodes.size(); ++node)
    if (owns(node) && !nodes.hangs(node)) {
      counts.displacements += dim;
      counts.free_displacements += restraints.n_free(node);
    }
  if (has_continuous_pressure()) {
    counts.pressures = -counts.free_displacements;
    for (const auto dof : dof_handler.locally_owned_dofs())
      counts.pressures += constraints.is_constrained(dof) ? 0 : 1;
  } else {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      counts.pressures += n_pressures_of(cell);
  }
  return {comm.sum(counts.displacements), comm.sum(counts.free_displacements),
          comm.sum(counts.pressures)};
}

template <int dim>
std::vector<Point> Discretization<dim>::at_nodes(const DofVector &vector) const {
  std::vector<Point> values(nodes.size());
  for (int node = 0; node < nodes.size(); ++node) {
    const unsigned first = partitioner->global_to_local(nodes.dofs[node]);
    for (int axis = 0; axis < dim; ++axis)
      values[node][axis] = vector.local_element(first + axis);
  }
  return values;
}

template class Discretization<2>;
template class Discretization<3>;

} // namespace suture
