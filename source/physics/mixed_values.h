#pragma once

#include "mesh/conversions.h"
#include "physics/axis.h"
#include "physics/discretization.h"
#include "physics/material_law.h"

#include <deal.II/fe/fe_values.h>

namespace suture {

/// The unknowns of one cell.
struct CellField {
  NodalVectors vectors{};
  CellPressures pressures{};
};

/// FEValues of the displacement's scalar element, with the pressure functions beside it. All
/// components share their shape functions, so this does a third of the work of the whole system's.
template <int dim>
class MixedValues {
public:
  MixedValues(const Discretization<dim> &discretization, const dealii::Quadrature<dim> &quadrature,
              dealii::UpdateFlags further = dealii::update_JxW_values)
      : space(discretization), fe_values(space.mapping, space.displacement_element(), quadrature,
                                         dealii::update_values | dealii::update_gradients |
                                             dealii::update_quadrature_points | further),
        cell_vector(space.fe->n_dofs_per_cell()), dofs(space.fe->n_dofs_per_cell()) {
    if (space.has_continuous_pressure())
      for (const auto &point : quadrature.get_points()) {
        CellPressures &shapes = vertex_pressures.emplace_back();
        for (unsigned k = 0; k < space.pressure_dofs.size(); ++k)
          shapes[k] = space.fe->base_element(1).shape_value(k, point);
      }
  }

  void reinit(int new_cell) {
    cell = new_cell;
    fe_values.reinit(typename dealii::Triangulation<dim>::cell_iterator(space.cells[cell]));
  }

  const dealii::FEValues<dim> &scalar() const { return fe_values; }
  int n_points() const { return static_cast<int>(fe_values.n_quadrature_points); }
  int n_nodes() const { return static_cast<int>(fe_values.dofs_per_cell); }
  Point point(int q) const { return to_plain(fe_values.quadrature_point(q)); }
  /// The volume that a point stands for.
  double weight(int q) const { return fe_values.JxW(q) * space.depth(point(q)); }

  /// In an axisymmetric model, the hoop strain u_x / x for a unit u_x at one node. On the axis that
  /// has the limit du_x / dx.
  double hoop_strain(int node, int q) const {
    const Point at = point(q);
    return is_on_axis(at, space.mesh) ? fe_values.shape_grad(node, q)[0]
                                      : fe_values.shape_value(node, q) / at[0];
  }

  CellPressures pressure_shapes(int q) const {
    if (!vertex_pressures.empty())
      return vertex_pressures[q];
    return space.linear_pressures.empty() ? CellPressures{}
                                          : space.linear_pressures[cell].at(point(q));
  }

  Point displacement(int q, const CellField &field) const {
    Point sum{};
    for (int k = 0; k < n_nodes(); ++k)
      sum += fe_values.shape_value(k, q) * field.vectors[k];
    return sum;
  }

  double value(int q, const NodalValues &at_nodes) const {
    double sum = 0;
    for (int k = 0; k < n_nodes(); ++k)
      sum += fe_values.shape_value(k, q) * at_nodes[k];
    return sum;
  }

  Tensor2 gradient(int q, const CellField &field) const {
    Tensor2 sum;
    for (int k = 0; k < n_nodes(); ++k) {
      const dealii::Tensor<1, dim> &slope = fe_values.shape_grad(k, q);
#pragma GCC unroll 3
      for (int i = 0; i < dim; ++i) {
#pragma GCC unroll 3
        for (int j = 0; j < dim; ++j)
          sum[i][j] += field.vectors[k][i] * slope[j];
      }
    }
    if (space.is_axisymmetric())
      for (int k = 0; k < n_nodes(); ++k)
        sum[2][2] += field.vectors[k][0] * hoop_strain(k, q);
    return sum;
  }

  double pressure(int q, const CellField &field) const {
    const CellPressures shapes = pressure_shapes(q);
    double sum = 0;
    for (int k = 0; k < space.n_pressures_of(cell); ++k)
      sum += shapes[k] * field.pressures[k];
    return sum;
  }

  /// Adds the nodal forces of a stress at one point: the transpose of gradient().
  void add_forces(int q, const Tensor2 &stress, CellField &forces) const {
    const Tensor2 weighted = weight(q) * stress;
    for (int k = 0; k < n_nodes(); ++k)
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          forces.vectors[k][i] += weighted[i][j] * fe_values.shape_grad(k, q)[j];
    if (space.is_axisymmetric())
      for (int k = 0; k < n_nodes(); ++k)
        forces.vectors[k][0] += weighted[2][2] * hoop_strain(k, q);
  }

  /// One cell's part of a vector that has its ghost values.
  CellField read(int source_cell, const DofVector &vector) {
    space.cells[source_cell]->get_dof_values(vector, cell_vector);
    CellField field;
    for (std::size_t k = 0; k < space.node_dofs.size(); ++k)
      for (int axis = 0; axis < dim; ++axis)
        field.vectors[k][axis] = cell_vector[space.node_dofs[k] + axis];
    for (std::size_t k = 0; k < space.pressure_dofs.size(); ++k)
      field.pressures[k] = cell_vector[space.pressure_dofs[k]];
    return field;
  }

  /// Adds one cell's forces to a vector. Those on hanging nodes pass to their masters.
  void distribute(int target_cell, const CellField &forces, DofVector &vector) {
    for (std::size_t k = 0; k < space.node_dofs.size(); ++k)
      for (int axis = 0; axis < dim; ++axis)
        cell_vector[space.node_dofs[k] + axis] = forces.vectors[k][axis];
    for (std::size_t k = 0; k < space.pressure_dofs.size(); ++k)
      cell_vector[space.pressure_dofs[k]] = forces.pressures[k];
    space.cells[target_cell]->get_dof_indices(dofs);
    space.hanging_nodes.distribute_local_to_global(cell_vector, dofs, vector);
  }

private:
  const Discretization<dim> &space;
  dealii::FEValues<dim> fe_values;
  /// Of a continuous pressure, at each point.
  std::vector<CellPressures> vertex_pressures;
  int cell = 0;
  dealii::Vector<double> cell_vector;
  std::vector<dealii::types::global_dof_index> dofs;
};

} // namespace suture
