#include "library/model.h"

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/fe/mapping_q_cache.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>
#include <deal.II/numerics/vector_tools_constraints.h>

namespace suture::test {

using namespace dealii;

namespace {

constexpr types::boundary_id held_wall = 1;
constexpr types::boundary_id slip_wall = 2;
/// Not 0, which a fully distributed mesh also gives to the outer faces of its ghost layer.
constexpr types::boundary_id other_walls = 3;

/// Between 0 and 1, and the same on every rank.
template <int dim>
double noise(const Point<dim> &point, unsigned int seed) {
  const double value =
      1e4 * std::sin(seed + 12.1 * point[0] + 71.3 * point[1] + 37.7 * point[dim - 1]);
  return value - std::floor(value);
}

template <int dim>
void fill(Triangulation<dim> &mesh, const Case &problem) {
  if (problem.simplices)
    GridGenerator::subdivided_hyper_cube_with_simplices(mesh, problem.cells_per_side);
  else
    GridGenerator::subdivided_hyper_cube(mesh, problem.cells_per_side);
  for (const auto &cell : mesh.active_cell_iterators()) {
    cell->set_material_id(cell->center()[0] < 0.5 ? 0 : 1);
    for (const auto &face : cell->face_iterators())
      if (face->at_boundary())
        face->set_boundary_id(face->center()[0] < 1e-9   ? held_wall
                              : face->center()[1] < 1e-9 ? slip_wall
                                                         : other_walls);
  }
  if (problem.is_turned)
    GridTools::transform(
        [](Point<dim> point) {
          for (int axis = 1; axis < dim; ++axis)
            std::tie(point[axis - 1], point[axis]) =
                std::pair(0.8 * point[axis - 1] - 0.6 * point[axis],
                          0.6 * point[axis - 1] + 0.8 * point[axis]);
          return point;
        },
        mesh);
  for (int round = 0; round < problem.local_refinements; ++round) {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->center().norm() < 0.55 / (round + 1) ||
          noise(cell->center(), problem.seed) < problem.random_share)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }
}

template <int dim>
std::unique_ptr<Triangulation<dim>> make_mesh(const Case &problem) {
  constexpr auto smoothing = Triangulation<dim>::limit_level_difference_at_vertices;
  std::unique_ptr<Triangulation<dim>> mesh;
  if (problem.mesh == MeshKind::p4est)
    mesh = std::make_unique<parallel::distributed::Triangulation<dim>>(MPI_COMM_WORLD);
  else if (problem.mesh == MeshKind::shared)
    mesh = std::make_unique<parallel::shared::Triangulation<dim>>(
        MPI_COMM_WORLD, smoothing, true, parallel::shared::Triangulation<dim>::partition_zorder);
  else
    mesh = std::make_unique<Triangulation<dim>>(smoothing);
  fill(*mesh, problem);
  if (problem.mesh != MeshKind::fully_distributed)
    return mesh;

  // Slabs, with the last of three or more ranks left without cells.
  const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  const unsigned int n_slabs = n_ranks < 3 ? n_ranks : n_ranks - 1;
  for (const auto &cell : mesh->active_cell_iterators())
    cell->set_subdomain_id(
        static_cast<unsigned int>(std::clamp(cell->center()[1], 0., 0.99) * n_slabs));
  auto distributed =
      std::make_unique<parallel::fullydistributed::Triangulation<dim>>(MPI_COMM_WORLD);
  distributed->create_triangulation(
      TriangulationDescription::Utilities::create_description_from_triangulation(*mesh,
                                                                                 MPI_COMM_WORLD));
  return distributed;
}

template <int dim>
std::unique_ptr<FiniteElement<dim>> lagrange(const Case &problem, int degree) {
  return problem.simplices ? FE_SimplexP<dim>(degree).clone() : FE_Q<dim>(degree).clone();
}

template <int dim>
std::unique_ptr<FiniteElement<dim>> make_element(const Case &problem) {
  const auto displacement = lagrange<dim>(problem, problem.degree);
  if (problem.pressure == Pressure::none)
    return std::make_unique<FESystem<dim>>(*displacement, dim);
  const int degree = problem.pressure == Pressure::constant ? 0 : problem.degree - 1;
  const auto pressure = problem.pressure == Pressure::continuous ? lagrange<dim>(problem, degree)
                        : problem.simplices ? FE_SimplexDGP<dim>(degree).clone()
                                            : FE_DGP<dim>(degree).clone();
  return std::make_unique<FESystem<dim>>(*displacement, dim, *pressure, 1);
}

template <int dim>
std::unique_ptr<Mapping<dim>> make_mapping(const Case &problem, const Triangulation<dim> &mesh) {
  if (problem.simplices)
    return std::make_unique<MappingFE<dim>>(FE_SimplexP<dim>(1));
  if (!problem.is_curved)
    return std::make_unique<MappingQ<dim>>(1);
  auto mapping = std::make_unique<MappingQCache<dim>>(2);
  mapping->initialize(
      MappingQ<dim>(1), mesh,
      [](const typename Triangulation<dim>::cell_iterator &, const Point<dim> &point) {
        Point<dim> moved = point;
        moved[0] += 0.1 * std::sin(3 * point[1]);
        moved[1] += 0.1 * std::sin(3 * point[0]) * point[1];
        return moved;
      },
      false);
  return mapping;
}

/// Linear and without divergence, so that every element interpolates it exactly.
template <int dim>
class WallMotion : public Function<dim> {
public:
  using Function<dim>::Function;
  double value(const Point<dim> &point, unsigned int component) const override {
    return component == 0 ? 0.3 * point[0] + point[1] : component == 1 ? -0.3 * point[1] : 0.1;
  }
};

template <int dim>
Tensor<1, dim> body_force(const Point<dim> &point) {
  Tensor<1, dim> force;
  for (int axis = 0; axis < dim; ++axis)
    force[axis] = 10 * std::cos(axis + 3 * point[(axis + 1) % dim]) + point[axis];
  return force;
}

template <int dim>
void assemble_cell(const FEValues<dim> &values, const Case &problem, double mu,
                   FullMatrix<double> &matrix, Vector<double> &rhs) {
  const double lambda = problem.lambda_over_mu * mu;
  const double lambda_in_stiffness = problem.pressure == Pressure::none ? lambda : 0;
  const double medium = problem.walls == Walls::elastic_medium ? mu : 0;
  const double scale = problem.pressure_scale;
  const unsigned int n = values.dofs_per_cell;
  std::vector<int> axes(n);
  for (unsigned int i = 0; i < n; ++i)
    axes[i] = values.get_fe().system_to_component_index(i).first;
  std::vector<double> phi(n);
  std::vector<std::array<double, dim>> grad(n);
  for (const unsigned int q : values.quadrature_point_indices()) {
    const double weight = values.JxW(q);
    const Tensor<1, dim> force = problem.mu * body_force(values.quadrature_point(q));
    for (unsigned int i = 0; i < n; ++i) {
      phi[i] = values.shape_value(i, q);
      for (int axis = 0; axis < dim; ++axis)
        grad[i][axis] = values.shape_grad(i, q)[axis];
      rhs(i) += axes[i] < dim ? force[axes[i]] * phi[i] * weight : 0;
    }
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j) {
        const int a = axes[i];
        const int b = axes[j];
        double entry = 0;
        if (a == dim && b == dim)
          entry = -scale * scale * phi[i] * phi[j] / lambda;
        else if (a == dim || b == dim)
          entry = -scale * (a == dim ? phi[i] * grad[j][b] : phi[j] * grad[i][a]);
        else {
          entry = lambda_in_stiffness * grad[i][a] * grad[j][b] +
                  (problem.is_laplacian ? 0 : mu * grad[i][b] * grad[j][a]);
          for (int axis = 0; axis < dim && a == b; ++axis)
            entry += mu * grad[i][axis] * grad[j][axis] + medium * phi[i] * phi[j] / dim;
        }
        matrix(i, j) += entry * weight;
      }
  }
}

/// Takes what distribute_local_to_global() adds, in a form that can travel to the root.
struct Entries {
  std::vector<types::global_dof_index> rows;
  std::vector<types::global_dof_index> columns;
  std::vector<double> values;
};

/// The entries of all ranks, with the right-hand side as a last column.
std::vector<double> solve_on_root(const Entries &own, types::global_dof_index size, MPI_Comm comm) {
  const auto rows = Utilities::MPI::gather(comm, own.rows);
  const auto columns = Utilities::MPI::gather(comm, own.columns);
  const auto values = Utilities::MPI::gather(comm, own.values);
  const auto for_each_entry = [&](const auto &visit) {
    for (std::size_t rank = 0; rank < rows.size(); ++rank)
      for (std::size_t k = 0; k < rows[rank].size(); ++k)
        visit(rows[rank][k], columns[rank][k], values[rank][k]);
  };
  Vector<double> solution(size);
  if (!rows.empty()) {
    DynamicSparsityPattern couplings(size);
    for_each_entry([&](auto i, auto j, double) { couplings.add(i, j == size ? i : j); });
    SparsityPattern pattern;
    pattern.copy_from(couplings);
    SparseMatrix<double> matrix(pattern);
    for_each_entry([&](auto i, auto j, double value) {
      j == size ? void(solution(i) += value) : matrix.add(i, j, value);
    });
    SparseDirectUMFPACK().solve(matrix, solution);
  }
  return Utilities::MPI::broadcast(comm, std::vector<double>(solution.begin(), solution.end()));
}

template <int dim>
Outcome compare_in(const Case &problem) {
  const Model<dim> model(problem);
  FetiSolver<dim> solver(*model.mapping, model.dofs, model.constraints);
  solver.set("Solver/Method", "BDDC");
  for (const auto &[entry, value] : problem.settings)
    solver.set(entry, value);
  model.add_cells(solver);
  DistributedVector solution;
  const Report report = solver.solve(solution);
  Outcome outcome = model.compare(solution, model.direct_solution());
  outcome.report = report;
  outcome.n_hanging_dofs = model.n_hanging_dofs;
  outcome.n_subdomains = solver.n_subdomains();
  return outcome;
}

} // namespace

template <int dim>
Model<dim>::Model(Case description)
    : problem(std::move(description)), mesh(make_mesh<dim>(problem)),
      fe(make_element<dim>(problem)), mapping(make_mapping(problem, *mesh)), dofs(*mesh) {
  dofs.distribute_dofs(*fe);
  if (problem.is_blocked) {
    std::vector<unsigned int> blocks(dim, 0);
    blocks.resize(fe->n_components(), 1);
    DoFRenumbering::component_wise(dofs, blocks);
  }
  relevant_dofs = DoFTools::extract_locally_relevant_dofs(dofs);
  make_constraints();
}

template <int dim>
void Model<dim>::make_constraints() {
  constraints.reinit(relevant_dofs);
  DoFTools::make_hanging_node_constraints(dofs, constraints);
  n_hanging_dofs = Utilities::MPI::sum(constraints.n_constraints(), communicator());
  const auto prescribe = [&](types::boundary_id wall, const Function<dim> &motion) {
    VectorTools::interpolate_boundary_values(*mapping, dofs, wall, motion, constraints,
                                             fe->component_mask(FEValuesExtractors::Vector(0)));
  };
  const WallMotion<dim> motion(fe->n_components());
  if (problem.walls == Walls::clamped)
    prescribe(held_wall, Functions::ZeroFunction<dim>(fe->n_components()));
  else if (problem.walls == Walls::moved_and_sliding) {
    prescribe(held_wall, motion);
    VectorTools::compute_no_normal_flux_constraints(dofs, 0, {slip_wall}, constraints, *mapping);
  } else if (problem.walls != Walls::elastic_medium)
    for (const types::boundary_id wall : {held_wall, slip_wall, other_walls})
      prescribe(wall, motion);
  if (problem.walls == Walls::enclosed_and_pinned)
    if (const auto pinned = some_pressure(); relevant_dofs.is_element(pinned)) {
      constraints.add_line(pinned);
      constraints.set_inhomogeneity(pinned, 2 * problem.mu / problem.pressure_scale);
    }
  constraints.close();
}

template <int dim>
bool Model<dim>::has_free_pressure() const {
  return problem.walls == Walls::enclosed && std::isinf(problem.lambda_over_mu);
}

template <int dim>
types::global_dof_index Model<dim>::some_pressure() const {
  types::global_dof_index lowest = numbers::invalid_dof_index;
  std::vector<types::global_dof_index> indices(fe->n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators())
    if (cell->is_locally_owned()) {
      cell->get_dof_indices(indices);
      if (const auto dof = indices[fe->component_to_system_index(dim, 0)];
          !constraints.is_constrained(dof))
        lowest = std::min(lowest, dof);
    }
  return Utilities::MPI::min(lowest, communicator());
}

template <int dim>
Quadrature<dim> Model<dim>::quadrature() const {
  if (problem.simplices)
    return QGaussSimplex<dim>(problem.degree + 1);
  return QGauss<dim>(problem.degree + 1);
}

template <int dim>
void Model<dim>::for_each_cell(const CellVisitor &visit) const {
  FEValues<dim> values(*mapping, *fe, quadrature(),
                       update_values | update_gradients | update_quadrature_points |
                           update_JxW_values);
  for (const auto &cell : dofs.active_cell_iterators())
    if (cell->is_locally_owned()) {
      values.reinit(cell);
      FullMatrix<double> matrix(values.dofs_per_cell);
      Vector<double> rhs(values.dofs_per_cell);
      assemble_cell(values, problem, problem.mu * (cell->material_id() == 0 ? 1 : problem.contrast),
                    matrix, rhs);
      visit(cell, matrix, rhs);
    }
}

template <int dim>
void Model<dim>::add_cells(FetiSolver<dim> &solver) const {
  for_each_cell([&](const Cell &cell, auto &matrix, auto &rhs) { solver.add(cell, matrix, rhs); });
}

template <int dim>
DistributedVector Model<dim>::direct_solution(double load_factor) const {
  DynamicSparsityPattern couplings(dofs.n_dofs());
  DoFTools::make_sparsity_pattern(dofs, couplings, constraints, false);
  SparsityPattern pattern;
  pattern.copy_from(couplings);
  SparseMatrix<double> own_matrix(pattern);
  Vector<double> own_rhs(dofs.n_dofs());
  std::vector<types::global_dof_index> indices(fe->n_dofs_per_cell());
  for_each_cell([&](const Cell &cell, FullMatrix<double> &matrix, Vector<double> &rhs) {
    cell->get_dof_indices(indices);
    rhs *= load_factor;
    constraints.distribute_local_to_global(matrix, rhs, indices, own_matrix, own_rhs);
  });
  // A spring on one pressure fixes the constant, and changes nothing else.
  if (has_free_pressure())
    own_matrix.diag_element(some_pressure()) -= std::pow(problem.pressure_scale, 2) / problem.mu;

  Entries entries;
  const auto add = [&](types::global_dof_index i, types::global_dof_index j, double value) {
    if (value == 0)
      return;
    entries.rows.push_back(i);
    entries.columns.push_back(j);
    entries.values.push_back(value);
  };
  for (const auto &entry : own_matrix)
    add(entry.row(), entry.column(), entry.value());
  for (const auto dof : relevant_dofs)
    add(dof, dofs.n_dofs(), own_rhs(dof));
  const std::vector<double> values = solve_on_root(entries, dofs.n_dofs(), communicator());

  DistributedVector solution(dofs.locally_owned_dofs(), communicator());
  for (const auto dof : dofs.locally_owned_dofs()) {
    double value = values[dof];
    if (constraints.is_constrained(dof)) {
      value = constraints.get_inhomogeneity(dof);
      for (const auto &[master, weight] : *constraints.get_constraint_entries(dof))
        value += weight * values[master];
    }
    solution(dof) = value;
  }
  solution.compress(VectorOperation::insert);
  return solution;
}

template <int dim>
Outcome Model<dim>::compare(const DistributedVector &solution,
                            const DistributedVector &reference) const {
  // Integrals of the displacement's error and size, and of the pressure's, with their first
  // moments.
  enum { u_error, u_size, p_error, p_size, p_error_mean, p_mean, volume, n_sums };
  std::vector<double> sums(n_sums);
  std::array<DistributedVector, 2> ghosted;
  for (int k = 0; k < 2; ++k) {
    ghosted[k].reinit(dofs.locally_owned_dofs(), relevant_dofs, communicator());
    ghosted[k] = k == 0 ? solution : reference;
  }
  FEValues<dim> values(*mapping, *fe, quadrature(), update_values | update_JxW_values);
  std::vector<Vector<double>> found(values.n_quadrature_points, Vector<double>(fe->n_components()));
  std::vector<Vector<double>> expected = found;
  for (const auto &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    values.reinit(cell);
    values.get_function_values(ghosted[0], found);
    values.get_function_values(ghosted[1], expected);
    for (const unsigned int q : values.quadrature_point_indices()) {
      sums[volume] += values.JxW(q);
      for (unsigned int c = 0; c < fe->n_components(); ++c) {
        const double error = found[q][c] - expected[q][c];
        sums[c < dim ? u_error : p_error] += error * error * values.JxW(q);
        sums[c < dim ? u_size : p_size] += found[q][c] * found[q][c] * values.JxW(q);
        sums[p_error_mean] += c < dim ? 0 : error * values.JxW(q);
        sums[p_mean] += c < dim ? 0 : found[q][c] * values.JxW(q);
      }
    }
  }
  Utilities::MPI::sum(sums, communicator(), sums);
  if (has_free_pressure())
    sums[p_error] = std::abs(sums[p_error] - std::pow(sums[p_error_mean], 2) / sums[volume]);

  Outcome outcome;
  outcome.displacement_error = std::sqrt(sums[u_error] / sums[u_size]);
  if (problem.pressure != Pressure::none) {
    outcome.pressure_error = std::sqrt(sums[p_error] / sums[p_size]);
    outcome.mean_pressure = sums[p_mean] / std::sqrt(sums[p_size] * sums[volume]);
  }
  return outcome;
}

template class Model<2>;
template class Model<3>;

Outcome compare_with_direct_solve(const Case &problem) {
  return problem.dimension == 2 ? compare_in<2>(problem) : compare_in<3>(problem);
}

} // namespace suture::test
