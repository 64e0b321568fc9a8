#pragma once

// The usual way to solve Stokes flow in deal.II, for comparison: GMRES on the assembled system,
// with a block-triangular preconditioner as in the tutorials step-31 and step-32. One cycle of ML's
// algebraic multigrid stands in for the velocity block, and the pressure's mass matrix over the
// viscosity for the Schur complement.

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/block_sparsity_pattern.h>
#include <deal.II/lac/solver_gmres.h>
#include <deal.II/lac/trilinos_block_sparse_matrix.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>
#include <deal.II/lac/trilinos_precondition.h>

template <int dim>
class BlockSolver {
public:
  using BlockVector = dealii::TrilinosWrappers::MPI::BlockVector;

  BlockSolver(const dealii::DoFHandler<dim> &dofs, const dealii::AffineConstraints<double> &lines,
              const std::vector<dealii::IndexSet> &owned_blocks)
      : dof_handler(dofs), constraints(lines), rhs(owned_blocks, dofs.get_communicator()),
        mass(rhs), indices(dofs.get_fe().n_dofs_per_cell()) {
    make_pattern(matrix, owned_blocks, [](int i, int j) { return i < dim || j < dim; });
    make_pattern(diagonal_blocks, owned_blocks, [](int i, int j) { return i == j; });
  }

  /// The pressure's mass matrix must be diagonal, as that of FE_DGP is on boxes.
  void add(const typename dealii::DoFHandler<dim>::active_cell_iterator &cell,
           const dealii::FullMatrix<double> &cell_matrix, const dealii::Vector<double> &cell_rhs,
           const dealii::Vector<double> &mass_diagonal) {
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(cell_matrix, cell_rhs, indices, matrix, rhs);
    constraints.distribute_local_to_global(mass_diagonal, indices, mass);

    // Multigrid is quicker without the couplings between components.
    uncoupled = cell_matrix;
    const dealii::FiniteElement<dim> &fe = dof_handler.get_fe();
    for (unsigned int i = 0; i < indices.size(); ++i)
      for (unsigned int j = 0; j < indices.size(); ++j)
        if (fe.system_to_component_index(i).first != fe.system_to_component_index(j).first)
          uncoupled(i, j) = 0;
    constraints.distribute_local_to_global(uncoupled, indices, diagonal_blocks);
  }

  /// Returns the number of iterations.
  int solve(BlockVector &solution, double tolerance) {
    matrix.compress(dealii::VectorOperation::add);
    diagonal_blocks.compress(dealii::VectorOperation::add);
    rhs.compress(dealii::VectorOperation::add);
    mass.compress(dealii::VectorOperation::add);
    for (const auto dof : mass.block(1).locally_owned_elements())
      mass.block(1)(dof) = -1 / mass.block(1)(dof);
    mass.block(1).compress(dealii::VectorOperation::insert);

    dealii::TrilinosWrappers::PreconditionAMG::AdditionalData options;
    dealii::DoFTools::extract_constant_modes(
        dof_handler, dof_handler.get_fe().component_mask(dealii::FEValuesExtractors::Vector(0)),
        options.constant_modes);
    options.higher_order_elements = true;
    options.aggregation_threshold = 0.02;
    multigrid.initialize(diagonal_blocks.block(0, 0), options);

    dealii::SolverControl control(5000, tolerance * rhs.l2_norm());
    typename dealii::SolverGMRES<BlockVector>::AdditionalData gmres;
    gmres.max_n_tmp_vectors = 100;
    gmres.right_preconditioning = true;
    dealii::SolverGMRES<BlockVector>(control, gmres).solve(matrix, solution, rhs, *this);
    constraints.distribute(solution);
    return static_cast<int>(control.last_step());
  }

  /// The preconditioner.
  void vmult(BlockVector &correction, const BlockVector &residual) const {
    correction.block(1) = residual.block(1);
    correction.block(1).scale(mass.block(1));
    dealii::TrilinosWrappers::MPI::Vector forces = residual.block(0);
    matrix.block(0, 1).residual(forces, correction.block(1), residual.block(0));
    multigrid.vmult(correction.block(0), forces);
  }

private:
  template <typename Predicate>
  void make_pattern(dealii::TrilinosWrappers::BlockSparseMatrix &target,
                    const std::vector<dealii::IndexSet> &owned_blocks,
                    const Predicate &are_coupled) const {
    dealii::Table<2, dealii::DoFTools::Coupling> couplings(dim + 1, dim + 1);
    for (int i = 0; i <= dim; ++i)
      for (int j = 0; j <= dim; ++j)
        couplings(i, j) = are_coupled(i, j) ? dealii::DoFTools::always : dealii::DoFTools::none;
    const std::vector<dealii::IndexSet> relevant_blocks =
        dealii::DoFTools::extract_locally_relevant_dofs(dof_handler)
            .split_by_block({owned_blocks[0].size(), owned_blocks[1].size()});
    dealii::TrilinosWrappers::BlockSparsityPattern pattern(
        owned_blocks, owned_blocks, relevant_blocks, dof_handler.get_communicator());
    dealii::DoFTools::make_sparsity_pattern(dof_handler, couplings, pattern, constraints, false);
    pattern.compress();
    target.reinit(pattern);
  }

  const dealii::DoFHandler<dim> &dof_handler;
  const dealii::AffineConstraints<double> &constraints;
  dealii::TrilinosWrappers::BlockSparseMatrix matrix;
  dealii::TrilinosWrappers::BlockSparseMatrix diagonal_blocks;
  BlockVector rhs;
  /// The diagonal of the pressure's mass matrix; from solve() on, minus its inverse.
  BlockVector mass;
  dealii::TrilinosWrappers::PreconditionAMG multigrid;

  std::vector<dealii::types::global_dof_index> indices;
  dealii::FullMatrix<double> uncoupled;
};
