#pragma once

#include <suture/feti_solver_base.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

namespace suture {

/// Solves linear elasticity or Stokes flow by domain decomposition, from a program's cell matrices:
///
///   suture::FetiSolver<dim> solver(mapping, dof_handler, constraints);
///   for (const auto &cell : dof_handler.active_cell_iterators())
///     if (cell->is_locally_owned())
///       solver.add(cell, cell_matrix, cell_rhs);
///   const suture::Report report = solver.solve(solution);
///
/// The element has dim equal, continuous and nodal components, and perhaps a last one for a
/// pressure of lower degree. The constraints may hold hanging nodes, prescribed values and
/// no-normal-flux conditions. doc/library.md has a tutorial.
///
/// The constructors and solve() are collective. What cannot be solved makes them throw InputError
/// on all ranks, and a failure of the machine RunError. An iteration that does not converge throws
/// nothing: look at Report::converged.
template <int dim>
class FetiSolver : public FetiSolverBase {
public:
  using CellIterator = typename dealii::DoFHandler<dim>::active_cell_iterator;

  /// Cuts each rank's cells into subdomains. The mapping and the DoFHandler must stay as they are
  /// while the solver is in use. The constraints must be closed, and are copied.
  FetiSolver(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::AffineConstraints<double> &constraints);
  /// Takes each owned cell's subdomain from `subdomains`, by active_cell_index(). A number that
  /// several ranks use stands for a subdomain on each.
  FetiSolver(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
             const dealii::AffineConstraints<double> &constraints,
             const std::vector<int> &subdomains);
  ~FetiSolver();

  /// Takes a symmetric matrix and a right-hand side, as distribute_local_to_global() would. Call it
  /// once for each locally owned cell, from one thread at a time. Faults are thrown by solve().
  void add(const CellIterator &cell, const dealii::FullMatrix<double> &cell_matrix,
           const dealii::Vector<double> &cell_rhs);
  void add(const CellIterator &cell, const dealii::FullMatrix<double> &cell_matrix,
           const dealii::Vector<double> &cell_rhs, const CellProperties &properties);

  /// Solves for the cells' right-hand sides, and distributes the constraints. `solution` may be
  /// empty or have ghost entries, which are updated; its values are not used. A pressure that is
  /// fixed only up to a constant gets a mean of zero.
  template <typename VectorType>
  Report solve(VectorType &solution);

  /// Solves for `rhs` in place of the cells' right-hand sides, on the same set-up. Prescribed
  /// values stay those of the constraints, and `rhs` must not hold their forces. Its entries in
  /// constrained rows pass to their masters, so it may be condensed or not.
  template <typename VectorType>
  Report solve(VectorType &solution, const VectorType &rhs);

  /// For a caller that has moved prescribed values into `rhs`, whose size then says little of the
  /// real forces. `gross_force` gives the sum of the sizes of all forces on the body in a trial
  /// solution, the reactions included. The forces are balanced to the tolerance times that.
  template <typename VectorType>
  Report solve(VectorType &solution, const VectorType &rhs,
               const std::function<double(const std::decay_t<VectorType> &)> &gross_force);

  /// Solves for several right-hand sides as a block, which is faster than one by one. `solutions`
  /// needs a vector for each. `gross_force` is as above, and is told which solution it is given.
  template <typename VectorType>
  std::vector<Report> solve_together(
      std::vector<VectorType> &solutions, const std::vector<VectorType> &right_hand_sides,
      const std::function<double(std::size_t, const std::decay_t<VectorType> &)> &gross_force = {});

  /// Lets add() take the tangents of a Newton step in place of the earlier matrices. `displacement`
  /// is the state at which they are taken, and tells the solver how the subdomains can rotate. If
  /// it is zero, only the subdomains whose matrices have changed are factorized again. The next
  /// solve throws RunError if it finds the tangent, or a subdomain's part of it, not positive
  /// definite. Collective.
  template <typename VectorType>
  void restart(const VectorType &displacement) {
    restart_owned(read(displacement));
  }

  /// The MixedVector that belongs to system(), for Suture's own tests and tools. Collective.
  template <typename VectorType>
  auto load(const VectorType &rhs) {
    return load_of(read(rhs));
  }

private:
  class CellIntegrator;

  /// Empty if the arguments do not fit.
  std::optional<CellSystem> cell_system(const CellIterator &cell,
                                        const dealii::FullMatrix<double> &cell_matrix,
                                        const dealii::Vector<double> &cell_rhs);
  /// Throws unless a caller's vector has an entry for each degree of freedom.
  void check_size(const std::string &name, dealii::types::global_dof_index size) const;

  template <typename VectorType>
  OwnedValues read(const VectorType &vector) const;
  template <typename VectorType>
  void write(const OwnedValues &values, VectorType &vector) const;

  const dealii::Mapping<dim> &cell_mapping;
  const dealii::DoFHandler<dim> &dofs;
  /// For each active cell, its place among the owned ones.
  std::vector<int> cell_places;
  std::unique_ptr<CellIntegrator> integrator;
};

extern template class FetiSolver<2>;
extern template class FetiSolver<3>;

} // namespace suture

#include <suture/feti_solver.templates.h>
