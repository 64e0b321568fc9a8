#pragma once

#include "mesh/mesh.h"
#include "physics/discrete_body.h"
#include "physics/linear_pressures.h"

#include <deal.II/base/partitioner.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace suture {

/// Displacement and pressure, or the forces that belong to them, with room for ghost values.
using DofVector = dealii::LinearAlgebra::distributed::Vector<double>;

struct UnknownCounts {
  std::int64_t displacements = 0;
  std::int64_t free_displacements = 0;
  std::int64_t pressures = 0;
};

/// A case on its mesh: materials, degrees of freedom, boundaries and constraints.
template <int dim>
class Discretization : public DiscreteBody {
public:
  using CellIterator = typename dealii::DoFHandler<dim>::active_cell_iterator;

  /// Keeps references to the settings and the mesh. Throws InputError. Collective.
  Discretization(const Settings &case_settings, const Mesh<dim> &fine_mesh,
                 const ElementType &element_type);
  Discretization(const Discretization &) = delete;
  Discretization &operator=(const Discretization &) = delete;

  const dealii::Mapping<dim> &mapping;
  std::unique_ptr<const dealii::FESystem<dim>> fe;
  dealii::DoFHandler<dim> dof_handler;
  /// This rank's cells, as the mesh numbers them.
  std::vector<CellIterator> cells;
  std::shared_ptr<const dealii::Utilities::MPI::Partitioner> partitioner;

  dealii::AffineConstraints<double> hanging_nodes;
  /// The hanging nodes, the restraints with zero for their values, and the pressures that are not
  /// free. Each load case lifts its own prescribed values, so that all share one set-up.
  dealii::AffineConstraints<double> constraints;

  /// Among a cell's degrees of freedom: the first at each node, and the pressures.
  std::vector<unsigned> node_dofs;
  std::vector<unsigned> pressure_dofs;
  /// For each cell, if the pressure is discontinuous.
  std::vector<LinearPressures> linear_pressures;

  const dealii::FiniteElement<dim> &displacement_element() const { return fe->base_element(0); }
  dealii::Quadrature<dim> cell_rule(int degree) const {
    return gauss_rule<dim>(element.is_for_simplices, degree);
  }
  dealii::Quadrature<dim - 1> face_rule(int degree) const {
    return gauss_rule<dim - 1>(element.is_for_simplices, degree);
  }

  /// How many of the element's pressure functions a cell's material uses, from the first.
  int n_pressures_of(int cell) const;
  /// How many of those, from the first, sum to the constant 1.
  int n_summing_to_one() const { return has_continuous_pressure() ? nodes.n_vertices : 1; }
  /// Over all ranks. Collective.
  UnknownCounts count_unknowns() const;

  DofVector zero_vector() const { return DofVector(partitioner); }
  /// The displacement or force at each node, from a vector with its ghost values.
  std::vector<Point> at_nodes(const DofVector &vector) const;

private:
  void distribute_dofs(const Mesh<dim> &fine_mesh);
  void find_nodes();
  void find_masters();
  void measure_cells();
};

} // namespace suture
