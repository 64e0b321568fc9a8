#pragma once

// The members of FetiSolver that take any of deal.II's vectors.

#include <suture/feti_solver.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/vector_operation.h>

#include <type_traits>

namespace suture {

namespace detail {

template <typename VectorType, typename = void>
inline constexpr bool has_blocks = false;
template <typename VectorType>
inline constexpr bool has_blocks<VectorType, std::void_t<typename VectorType::BlockType>> = true;

/// deal.II's own vectors can be written to although they have ghost entries.
template <typename VectorType, typename = void>
inline constexpr bool can_drop_ghosts = false;
template <typename VectorType>
inline constexpr bool can_drop_ghosts<
    VectorType, std::void_t<decltype(std::declval<VectorType &>().zero_out_ghost_values())>> = true;

template <typename VectorType>
inline constexpr bool is_distributed =
    std::is_constructible_v<VectorType, const dealii::IndexSet &, const MPI_Comm &>;

/// Gives a vector the owned entries alone. Blocks are as in `model`.
template <typename VectorType>
void make_writable(VectorType &vector, const VectorType &model, const dealii::IndexSet &owned,
                   MPI_Comm communicator) {
  if constexpr (has_blocks<VectorType>) {
    vector.reinit(model.n_blocks());
    dealii::types::global_dof_index first = 0;
    for (unsigned int b = 0; b < model.n_blocks(); first += model.block(b++).size())
      make_writable(vector.block(b), model.block(b),
                    owned.get_view(first, first + model.block(b).size()), communicator);
    vector.collect_sizes();
  } else if constexpr (is_distributed<VectorType>)
    vector.reinit(owned, communicator);
  else
    vector.reinit(owned.size());
}

} // namespace detail

template <int dim>
template <typename VectorType>
Report FetiSolver<dim>::solve(VectorType &solution) {
  OwnedValues values;
  Report report = solve_owned(values, nullptr, {});
  write(values, solution);
  return report;
}

template <int dim>
template <typename VectorType>
Report FetiSolver<dim>::solve(VectorType &solution, const VectorType &rhs) {
  return solve(solution, rhs, {});
}

template <int dim>
template <typename VectorType>
Report
FetiSolver<dim>::solve(VectorType &solution, const VectorType &rhs,
                       const std::function<double(const std::decay_t<VectorType> &)> &gross_force) {
  const OwnedValues owned_rhs = read(rhs);
  GrossForce force_in;
  if (gross_force)
    force_in = [&](const OwnedValues &trial) {
      write(trial, solution);
      return gross_force(solution);
    };
  OwnedValues values;
  Report report = solve_owned(values, &owned_rhs, force_in);
  write(values, solution);
  return report;
}

template <int dim>
template <typename VectorType>
std::vector<Report> FetiSolver<dim>::solve_together(
    std::vector<VectorType> &solutions, const std::vector<VectorType> &right_hand_sides,
    const std::function<double(std::size_t, const std::decay_t<VectorType> &)> &gross_force) {
  if (solutions.size() != right_hand_sides.size())
    throw InputError("FetiSolver: solve_together() needs a solution for each right-hand side.");
  std::vector<OwnedValues> loads;
  std::vector<GrossForce> forces_in(solutions.size());
  for (std::size_t k = 0; k < solutions.size(); ++k) {
    loads.push_back(read(right_hand_sides[k]));
    if (gross_force)
      forces_in[k] = [&, k](const OwnedValues &trial) {
        write(trial, solutions[k]);
        return gross_force(k, solutions[k]);
      };
  }
  std::vector<OwnedValues> values;
  std::vector<Report> reports = solve_owned(values, loads, forces_in);
  for (std::size_t k = 0; k < solutions.size(); ++k)
    write(values[k], solutions[k]);
  return reports;
}

template <int dim>
template <typename VectorType>
FetiSolverBase::OwnedValues FetiSolver<dim>::read(const VectorType &vector) const {
  check_size("right-hand side", vector.size());
  OwnedValues values;
  values.reserve(dofs.n_locally_owned_dofs());
  for (const auto dof : dofs.locally_owned_dofs())
    values.push_back(vector(dof));
  return values;
}

template <int dim>
template <typename VectorType>
void FetiSolver<dim>::write(const OwnedValues &values, VectorType &vector) const {
  const dealii::IndexSet &owned = dofs.locally_owned_dofs();
  const auto fill = [&](VectorType &target) {
    auto value = values.begin();
    for (const auto dof : owned)
      target(dof) = *value++;
  };
  if constexpr (!detail::has_blocks<VectorType>)
    if (vector.size() == 0)
      detail::make_writable(vector, vector, owned, dofs.get_communicator());
  check_size("solution", vector.size());

  if constexpr (detail::can_drop_ghosts<VectorType>) {
    vector.zero_out_ghost_values();
    fill(vector);
    vector.update_ghost_values();
  } else {
    VectorType writable;
    detail::make_writable(writable, vector, owned, dofs.get_communicator());
    fill(writable);
    writable.compress(dealii::VectorOperation::insert);
    vector = writable;
  }
}

} // namespace suture
