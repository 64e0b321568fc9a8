// The only part of the library that knows deal.II. It turns the caller's objects into plain data.

#include <suture/feti_solver.h>

#include "decomposition/refusal.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/fe_values.h>

#include <algorithm>
#include <unordered_map>

namespace suture {
namespace {

using dealii::types::global_dof_index;
using decomposition::refuse;
using detail::CellsDescription;
using detail::FieldDescription;
using detail::SpaceDescription;

constexpr int none = -1;

template <int dim>
detail::Coordinates coordinates_of(const dealii::Point<dim> &point) {
  detail::Coordinates coordinates{};
  for (int axis = 0; axis < dim; ++axis)
    coordinates[axis] = point[axis];
  return coordinates;
}

/// Whether an element is continuous, and its degrees of freedom are its values at points.
template <int dim>
bool is_lagrange_element(const dealii::FiniteElement<dim> &fe) {
  if (!fe.has_support_points() || fe.n_dofs_per_vertex() != 1)
    return false;
  for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
    for (unsigned int j = 0; j < fe.n_dofs_per_cell(); ++j)
      if (std::abs(fe.shape_value(i, fe.unit_support_point(j)) - (i == j ? 1 : 0)) > 1e-8)
        return false;
  return true;
}

template <int dim>
void check_element(const dealii::DoFHandler<dim> &dof_handler) {
  if (!dof_handler.has_active_dofs())
    refuse("The DoFHandler has no degrees of freedom. Call distribute_dofs() first.");
  if (dof_handler.get_fe_collection().size() > 1)
    refuse("The DoFHandler has several finite elements. Give all cells the same.");
  const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
  const auto refuse_element = [&](const std::string &cause) {
    refuse("The element " + fe.get_name() + " cannot be used. " + cause);
  };
  if (!fe.reference_cell().is_hyper_cube() && !fe.reference_cell().is_simplex())
    refuse_element("The cells must be triangles, quadrilaterals, tetrahedra or hexahedra.");
  if (!fe.is_primitive() || fe.n_components() < dim || fe.n_components() > dim + 1)
    refuse_element("It must be an FESystem of a scalar element for each component of the "
                   "displacement, and perhaps a last one for the pressure.");
  const dealii::FiniteElement<dim> &displacement = fe.get_sub_fe(0, 1);
  for (int component = 1; component < dim; ++component)
    if (fe.get_sub_fe(component, 1).get_name() != displacement.get_name())
      refuse_element("All components of the displacement must have the same element.");
  if (!is_lagrange_element(displacement))
    refuse_element("The displacement must be continuous and nodal, as FE_Q and FE_SimplexP are.");
  if (fe.n_components() == dim)
    return;
  const dealii::FiniteElement<dim> &pressure = fe.get_sub_fe(dim, 1);
  if (pressure.degree >= displacement.degree)
    refuse_element("The pressure's degree must be lower than the displacement's.");
  if (pressure.n_dofs_per_face(0) > 0 && !is_lagrange_element(pressure))
    refuse_element("A continuous pressure must be nodal, as FE_Q and FE_SimplexP are.");
}

template <int dim>
FieldDescription describe_field(const dealii::Mapping<dim> &mapping,
                                const dealii::DoFHandler<dim> &dof_handler,
                                unsigned int first_component, int n_components) {
  FieldDescription field;
  field.n_components = n_components;
  const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
  if (first_component >= fe.n_components())
    return field;
  const dealii::FiniteElement<dim> &base = fe.get_sub_fe(first_component, 1);
  for (unsigned int node = 0; node < base.n_dofs_per_cell(); ++node)
    for (int component = 0; component < n_components; ++component)
      field.element_dofs.push_back(fe.component_to_system_index(first_component + component, node));
  field.is_continuous = base.n_dofs_per_vertex() > 0;
  if (!field.is_continuous)
    return field;

  const std::vector<dealii::Point<dim>> &nodes = base.get_unit_support_points();
  for (const dealii::Point<dim> &node : nodes)
    field.unit_points.push_back(coordinates_of(node));
  const dealii::Quadrature<dim> at_nodes(nodes, std::vector<double>(nodes.size(), 1));
  dealii::FEValues<dim> values(mapping, base, at_nodes, dealii::update_quadrature_points);
  for (const auto &cell : dof_handler.get_triangulation().active_cell_iterators())
    if (cell->is_locally_owned()) {
      values.reinit(cell);
      for (const dealii::Point<dim> &point : values.get_quadrature_points())
        field.points.push_back(coordinates_of(point));
    }
  return field;
}

template <int dim>
std::vector<int> places_among_owned_cells(const dealii::Triangulation<dim> &triangulation) {
  std::vector<int> places(triangulation.n_active_cells(), none);
  int n_owned = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned())
      places[cell->active_cell_index()] = n_owned++;
  return places;
}

template <int dim>
CellsDescription describe_cells(const dealii::Mapping<dim> &mapping,
                                const dealii::DoFHandler<dim> &dof_handler) {
  const std::vector<int> places = places_among_owned_cells(dof_handler.get_triangulation());
  CellsDescription cells;
  cells.dimension = dim;
  cells.are_simplices = dof_handler.get_fe().reference_cell().is_simplex();
  for (const auto &cell : dof_handler.get_triangulation().active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    cells.materials.push_back(static_cast<int>(cell->material_id()));
    const auto vertices = mapping.get_vertices(cell);
    for (const unsigned int vertex : cell->vertex_indices())
      cells.vertices.push_back(coordinates_of(vertices[vertex]));
    for (const unsigned int face : cell->face_indices())
      if (cell->at_boundary(face))
        cells.neighbours.push_back(CellsDescription::outer_boundary);
      else if (const auto other = cell->neighbor(face);
               other->is_active() && other->is_locally_owned())
        cells.neighbours.push_back(places[other->active_cell_index()]);
      else
        cells.neighbours.push_back(CellsDescription::elsewhere);
    for (const unsigned int face : cell->face_indices())
      if (cell->level() > 0 && !cell->at_boundary(face) && cell->neighbor_is_coarser(face))
        cells.hanging_faces.emplace_back(cells.size() - 1, face);
  }
  return cells;
}

/// Numbers degrees of freedom as SpaceDescription::dofs does.
class LocalNumbering {
public:
  LocalNumbering(const dealii::IndexSet &owned_dofs, std::vector<detail::GlobalDof> &list)
      : owned(owned_dofs), dofs(list) {
    for (const global_dof_index dof : owned)
      dofs.push_back(dof);
  }

  int find(global_dof_index dof) const {
    if (owned.is_element(dof))
      return static_cast<int>(owned.index_within_set(dof));
    const auto ghost = ghosts.find(dof);
    return ghost == ghosts.end() ? none : ghost->second;
  }

  int insert(global_dof_index dof) {
    if (const int place = find(dof); place != none)
      return place;
    dofs.push_back(dof);
    return ghosts[dof] = static_cast<int>(dofs.size()) - 1;
  }

  /// Collective.
  std::vector<int> ghost_owners(MPI_Comm communicator) const {
    if (dealii::Utilities::MPI::n_mpi_processes(communicator) == 1)
      return {};
    std::vector<global_dof_index> sorted(dofs.end() - ghosts.size(), dofs.end());
    std::sort(sorted.begin(), sorted.end());
    dealii::IndexSet set(owned.size());
    set.add_indices(sorted.begin(), sorted.end());
    const auto ranks = dealii::Utilities::MPI::compute_index_owner(owned, set, communicator);
    std::vector<int> owners(sorted.size());
    for (std::size_t k = 0; k < sorted.size(); ++k)
      owners[ghosts.at(sorted[k]) - owned.n_elements()] = static_cast<int>(ranks[k]);
    return owners;
  }

private:
  const dealii::IndexSet &owned;
  std::vector<detail::GlobalDof> &dofs;
  std::unordered_map<global_dof_index, int> ghosts;
};

void describe_constraints(const dealii::AffineConstraints<double> &constraints,
                          global_dof_index n_dofs, LocalNumbering &numbering,
                          SpaceDescription &space) {
  if (constraints.n_constraints() > 0 && !constraints.is_closed())
    space.fault = "The constraints are not closed. Call close() first.";
  const auto n_on_cells = static_cast<int>(space.dofs.size());
  for (const auto &line : constraints.get_lines()) {
    if (line.index >= n_dofs ||
        std::any_of(line.entries.begin(), line.entries.end(),
                    [&](const auto &entry) { return entry.first >= n_dofs; })) {
      space.fault = "The constraints name degrees of freedom that the DoFHandler does not have.";
      return;
    }
    const int dof = numbering.find(line.index);
    if (dof == none || dof >= n_on_cells)
      continue;
    detail::ConstraintDescription constraint{dof, {}, line.inhomogeneity};
    for (const auto &[master, weight] : line.entries)
      constraint.masters.emplace_back(numbering.insert(master), weight);
    space.constraints.push_back(std::move(constraint));
  }
}

template <int dim>
SpaceDescription describe(const dealii::Mapping<dim> &mapping,
                          const dealii::DoFHandler<dim> &dof_handler,
                          const dealii::AffineConstraints<double> &constraints) {
  if (!dealii::Utilities::MPI::job_supports_mpi())
    refuse("MPI has not been started. Make a Utilities::MPI::MPI_InitFinalize first in main(), "
           "even in a serial program.");
  check_element(dof_handler);
  SpaceDescription space;
  space.communicator = dof_handler.get_communicator();
  space.cells = describe_cells(mapping, dof_handler);
  space.displacement = describe_field(mapping, dof_handler, 0, dim);
  space.pressure = describe_field(mapping, dof_handler, dim, 1);

  LocalNumbering numbering(dof_handler.locally_owned_dofs(), space.dofs);
  std::vector<global_dof_index> dofs(space.dofs_per_cell());
  space.cell_dofs.reserve(dofs.size() * space.cells.size());
  for (const auto &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned()) {
      cell->get_dof_indices(dofs);
      for (const global_dof_index dof : dofs)
        space.cell_dofs.push_back(numbering.insert(dof));
    }
  describe_constraints(constraints, dof_handler.n_dofs(), numbering, space);
  space.ghost_owners = numbering.ghost_owners(space.communicator);
  return space;
}

/// Short of an entry for each owned cell if the list is too short.
template <int dim>
std::vector<int> of_owned_cells(const std::vector<int> &values,
                                const dealii::Triangulation<dim> &triangulation) {
  std::vector<int> owned;
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned() && cell->active_cell_index() < values.size())
      owned.push_back(values[cell->active_cell_index()]);
  return owned;
}

template <int dim>
dealii::Quadrature<dim> gauss_rule(const dealii::FiniteElement<dim> &fe) {
  constexpr unsigned int largest_simplex_rule = 4;
  if (fe.reference_cell().is_simplex())
    return dealii::QGaussSimplex<dim>(std::min(fe.degree + 1, largest_simplex_rule));
  return dealii::QGauss<dim>(fe.degree + 1);
}

} // namespace

/// Computes those of a cell's properties that depend on its shape alone.
template <int dim>
class FetiSolver<dim>::CellIntegrator {
public:
  CellIntegrator(const dealii::Mapping<dim> &mapping, const dealii::FiniteElement<dim> &element)
      : fe(element), displacement(mapping, fe.get_sub_fe(0, 1), gauss_rule(fe),
                                  dealii::update_gradients | dealii::update_JxW_values) {
    if (fe.n_components() > dim)
      pressure.emplace(mapping, fe.get_sub_fe(dim, 1), gauss_rule(fe), dealii::update_values);
  }

  CellProperties integrate(const typename dealii::Triangulation<dim>::cell_iterator &cell) {
    CellProperties properties;
    displacement.reinit(cell);
    properties.flux.resize(fe.n_dofs_per_cell());
    for (const unsigned int node : displacement.dof_indices()) {
      dealii::Tensor<1, dim> integral;
      for (const unsigned int q : displacement.quadrature_point_indices())
        integral += displacement.shape_grad(node, q) * displacement.JxW(q);
      for (int axis = 0; axis < dim; ++axis)
        properties.flux[fe.component_to_system_index(axis, node)] = integral[axis];
    }
    if (!pressure)
      return properties;

    pressure->reinit(cell);
    const unsigned int n = pressure->dofs_per_cell;
    properties.pressure_integrals.resize(n);
    properties.pressure_mass.resize(n * n);
    for (const unsigned int q : displacement.quadrature_point_indices())
      for (unsigned int i = 0; i < n; ++i) {
        const double weighted = pressure->shape_value(i, q) * displacement.JxW(q);
        properties.pressure_integrals[i] += weighted;
        for (unsigned int j = 0; j < n; ++j)
          properties.pressure_mass[i * n + j] += weighted * pressure->shape_value(j, q);
      }
    return properties;
  }

private:
  const dealii::FiniteElement<dim> &fe;
  dealii::FEValues<dim> displacement;
  std::optional<dealii::FEValues<dim>> pressure;
};

template <int dim>
FetiSolver<dim>::FetiSolver(const dealii::Mapping<dim> &mapping,
                            const dealii::DoFHandler<dim> &dof_handler,
                            const dealii::AffineConstraints<double> &constraints)
    : FetiSolverBase(describe(mapping, dof_handler, constraints), std::nullopt),
      cell_mapping(mapping), dofs(dof_handler),
      cell_places(places_among_owned_cells(dofs.get_triangulation())) {}

template <int dim>
FetiSolver<dim>::FetiSolver(const dealii::Mapping<dim> &mapping,
                            const dealii::DoFHandler<dim> &dof_handler,
                            const dealii::AffineConstraints<double> &constraints,
                            const std::vector<int> &subdomains)
    : FetiSolverBase(describe(mapping, dof_handler, constraints),
                     of_owned_cells(subdomains, dof_handler.get_triangulation())),
      cell_mapping(mapping), dofs(dof_handler),
      cell_places(places_among_owned_cells(dofs.get_triangulation())) {}

template <int dim>
FetiSolver<dim>::~FetiSolver() = default;

template <int dim>
std::optional<FetiSolverBase::CellSystem>
FetiSolver<dim>::cell_system(const CellIterator &cell,
                             const dealii::FullMatrix<double> &cell_matrix,
                             const dealii::Vector<double> &cell_rhs) {
  const unsigned int n = dofs.get_fe().n_dofs_per_cell();
  if (&cell->get_triangulation() != &dofs.get_triangulation() ||
      cell_places.size() != dofs.get_triangulation().n_active_cells())
    refuse_later("add() was given a cell of another mesh than the constructor was.");
  else if (!cell->is_locally_owned())
    refuse_later("add() was given a cell that is not locally owned.");
  else if (cell_matrix.m() != n || cell_matrix.n() != n || cell_rhs.size() != n)
    refuse_later("add() needs a matrix and a right-hand side with " + std::to_string(n) +
                 " rows, one for each degree of freedom of the cell.");
  else
    return CellSystem{cell_places[cell->active_cell_index()], &cell_matrix(0, 0), cell_rhs.begin()};
  return {};
}

template <int dim>
void FetiSolver<dim>::add(const CellIterator &cell, const dealii::FullMatrix<double> &cell_matrix,
                          const dealii::Vector<double> &cell_rhs) {
  if (!integrator)
    integrator = std::make_unique<CellIntegrator>(cell_mapping, dofs.get_fe());
  if (const auto given = cell_system(cell, cell_matrix, cell_rhs))
    add_cell_of_unknown_material(*given, integrator->integrate(cell));
}

template <int dim>
void FetiSolver<dim>::add(const CellIterator &cell, const dealii::FullMatrix<double> &cell_matrix,
                          const dealii::Vector<double> &cell_rhs,
                          const CellProperties &properties) {
  if (const auto given = cell_system(cell, cell_matrix, cell_rhs))
    add_cell(*given, properties);
}

template <int dim>
void FetiSolver<dim>::check_size(const std::string &name, global_dof_index size) const {
  if (size != dofs.n_dofs())
    refuse("The " + name + " has " + std::to_string(size) + " entries, but there are " +
           std::to_string(dofs.n_dofs()) + " degrees of freedom.");
}

template class FetiSolver<2>;
template class FetiSolver<3>;

} // namespace suture
