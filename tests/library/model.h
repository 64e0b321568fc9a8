#pragma once

#include "library/case.h"
#include <suture/feti_solver.h>

#include <deal.II/grid/tria.h>
#include <deal.II/lac/trilinos_vector.h>

#include <functional>
#include <memory>

namespace suture::test {

using DistributedVector = dealii::TrilinosWrappers::MPI::Vector;

/// A Case in deal.II's objects.
template <int dim>
class Model {
public:
  using Cell = typename FetiSolver<dim>::CellIterator;
  using CellVisitor =
      std::function<void(const Cell &, dealii::FullMatrix<double> &, dealii::Vector<double> &)>;

  explicit Model(Case description);

  /// Calls visit(cell, matrix, right-hand side) for each owned cell.
  void for_each_cell(const CellVisitor &visit) const;
  void add_cells(FetiSolver<dim> &solver) const;
  /// By UMFPACK, from distribute_local_to_global(). The cells' loads are multiplied by a factor.
  DistributedVector direct_solution(double load_factor = 1) const;
  /// Fills in the errors alone.
  Outcome compare(const DistributedVector &solution, const DistributedVector &reference) const;

  MPI_Comm communicator() const { return dofs.get_communicator(); }

  Case problem;
  std::unique_ptr<dealii::Triangulation<dim>> mesh;
  std::unique_ptr<dealii::FiniteElement<dim>> fe;
  std::unique_ptr<dealii::Mapping<dim>> mapping;
  dealii::DoFHandler<dim> dofs;
  dealii::IndexSet relevant_dofs;
  dealii::AffineConstraints<double> constraints;
  long long n_hanging_dofs = 0;

private:
  void make_constraints();
  bool has_free_pressure() const;
  /// One that has a part in the constant, and is no hanging one. Collective.
  dealii::types::global_dof_index some_pressure() const;
  dealii::Quadrature<dim> quadrature() const;
};

extern template class Model<2>;
extern template class Model<3>;

} // namespace suture::test
