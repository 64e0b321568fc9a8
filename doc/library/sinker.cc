// A heavy, stiff ball sinks through a fluid in a closed box. The program solves this Stokes problem
// with Suture, and again with a block preconditioner, and compares the two. doc/library.md explains
// it step by step.
//
//   mpirun -n 2 ./sinker [refinements] [viscosity of the ball]

#include "block_solver.h"

#include <suture/feti_solver.h>
#include <suture/process_setup.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/base/timer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <iomanip>
#include <iostream>

namespace {

using namespace dealii;

constexpr int dim = 3;
constexpr double ball_radius = 0.25;
constexpr double tolerance = 1e-8;

class Sinker {
public:
  Sinker(unsigned int n_refinements, double viscosity_of_ball);
  void run();

private:
  using BlockVector = TrilinosWrappers::MPI::BlockVector;

  void make_mesh(unsigned int n_refinements);
  void set_up_dofs();
  template <typename Visitor>
  void for_each_cell(const Visitor &visit) const;
  BlockVector solve_with_suture();
  BlockVector solve_with_block_preconditioner();
  void print_row(const std::string &solver, int iterations, double assembly, double total);

  double ball_viscosity;
  parallel::distributed::Triangulation<dim> triangulation{MPI_COMM_WORLD};
  const MappingQ<dim> mapping{1};
  const FESystem<dim> fe{FE_Q<dim>(2), dim, FE_DGP<dim>(1), 1};
  DoFHandler<dim> dof_handler{triangulation};
  AffineConstraints<double> constraints;
  /// The velocities and the pressures of this rank.
  std::vector<IndexSet> owned_blocks;
  ConditionalOStream out{std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0};
};

Sinker::Sinker(unsigned int n_refinements, double viscosity_of_ball)
    : ball_viscosity(viscosity_of_ball) {
  make_mesh(n_refinements);
  set_up_dofs();
}

// The cells near the ball's surface are refined once more, which leaves hanging nodes.
void Sinker::make_mesh(unsigned int n_refinements) {
  GridGenerator::hyper_cube(triangulation, -0.5, 0.5);
  triangulation.refine_global(n_refinements);
  for (const auto &cell : triangulation.active_cell_iterators())
    if (cell->is_locally_owned() &&
        std::abs(cell->center().norm() - ball_radius) < cell->diameter() / 4)
      cell->set_refine_flag();
  triangulation.execute_coarsening_and_refinement();
}

// Nothing here is special to Suture. Only the block preconditioner needs the renumbering.
void Sinker::set_up_dofs() {
  dof_handler.distribute_dofs(fe);
  const std::vector<unsigned int> blocks{0, 0, 0, 1};
  DoFRenumbering::component_wise(dof_handler, blocks);
  owned_blocks = dof_handler.locally_owned_dofs().split_by_block(
      DoFTools::count_dofs_per_fe_block(dof_handler, blocks));

  constraints.reinit(DoFTools::extract_locally_relevant_dofs(dof_handler));
  DoFTools::make_hanging_node_constraints(dof_handler, constraints);
  DoFTools::make_zero_boundary_constraints(dof_handler, constraints,
                                           fe.component_mask(FEValuesExtractors::Vector(0)));
  constraints.close();
}

// Integrates 2 mu eps(u):eps(v) - p div v - q div u and the ball's weight on each owned cell. The
// pressure's mass matrix over mu is for the block preconditioner.
template <typename Visitor>
void Sinker::for_each_cell(const Visitor &visit) const {
  FEValues<dim> values(mapping, fe, QGauss<dim>(3),
                       update_values | update_gradients | update_JxW_values);
  const FEValuesExtractors::Vector velocity(0);
  const FEValuesExtractors::Scalar pressure(dim);
  const unsigned int n = fe.n_dofs_per_cell();
  FullMatrix<double> matrix(n, n);
  Vector<double> rhs(n);
  Vector<double> mass_diagonal(n);
  std::vector<SymmetricTensor<2, dim>> strain(n);
  std::vector<double> divergence(n);
  std::vector<double> p(n);

  for (const auto &cell : dof_handler.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    values.reinit(cell);
    matrix = 0;
    rhs = 0;
    mass_diagonal = 0;
    const bool is_in_ball = cell->center().norm() < ball_radius;
    const double mu = is_in_ball ? ball_viscosity : 1;
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices()) {
        strain[i] = values[velocity].symmetric_gradient(i, q);
        divergence[i] = values[velocity].divergence(i, q);
        p[i] = values[pressure].value(i, q);
        for (const unsigned int j : values.dof_indices_ending_at(i))
          matrix(i, j) +=
              (2 * mu * (strain[i] * strain[j]) - divergence[i] * p[j] - p[i] * divergence[j]) *
              values.JxW(q);
        if (is_in_ball)
          rhs(i) -= values[velocity].value(i, q)[dim - 1] * values.JxW(q);
        mass_diagonal(i) += p[i] * p[i] / mu * values.JxW(q);
      }
    for (const unsigned int i : values.dof_indices())
      for (const unsigned int j : values.dof_indices_starting_at(i + 1))
        matrix(i, j) = matrix(j, i);
    visit(cell, matrix, rhs, mass_diagonal);
  }
}

// Suture takes the place of the sparsity pattern, the global matrix, the preconditioner and the
// Krylov method.
Sinker::BlockVector Sinker::solve_with_suture() {
  const Timer timer;
  suture::FetiSolver<dim> solver(mapping, dof_handler, constraints);
  solver.set("Solver/Method", "BDDC");
  solver.set("Solver/Tolerance", "1e-8");
  for_each_cell([&](const auto &cell, const auto &cell_matrix, const auto &cell_rhs, const auto &) {
    solver.add(cell, cell_matrix, cell_rhs);
  });
  const double assembly = timer.cpu_time();

  BlockVector solution(owned_blocks, MPI_COMM_WORLD);
  const suture::Report report = solver.solve(solution);
  if (!report.converged)
    throw std::runtime_error(report.advice);
  print_row("Suture, " + report.method, report.iterations, assembly, timer.cpu_time());
  return solution;
}

Sinker::BlockVector Sinker::solve_with_block_preconditioner() {
  const Timer timer;
  BlockSolver<dim> solver(dof_handler, constraints, owned_blocks);
  for_each_cell([&](const auto &...cell_terms) { solver.add(cell_terms...); });
  const double assembly = timer.cpu_time();

  BlockVector solution(owned_blocks, MPI_COMM_WORLD);
  const int iterations = solver.solve(solution, tolerance);
  print_row("Block preconditioner", iterations, assembly, timer.cpu_time());
  return solution;
}

// The times are the processor time of the first rank, which other programs disturb little.
void Sinker::print_row(const std::string &solver, int iterations, double assembly, double total) {
  out << std::left << std::setw(22) << solver << std::right << std::setw(10) << iterations
      << std::fixed << std::setprecision(2) << std::setw(12) << assembly << std::setw(12)
      << total - assembly << std::defaultfloat << std::endl;
}

void Sinker::run() {
  out << triangulation.n_global_active_cells() << " cells, " << dof_handler.n_dofs()
      << " unknowns\n"
      << "Solver                Iterations  Assembly/s     Solve/s" << std::endl;
  const BlockVector solution = solve_with_suture();
  BlockVector difference = solve_with_block_preconditioner();
  difference -= solution;
  out << "Relative difference of the velocities: "
      << difference.block(0).l2_norm() / solution.block(0).l2_norm() << std::endl;
}

} // namespace

int main(int argc, char **argv) {
  // Optional: one thread for each rank, and the fastest BLAS kernels of this processor.
  suture::prepare_process();
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try {
    Sinker(argc > 1 ? std::stoi(argv[1]) : 3, argc > 2 ? std::stod(argv[2]) : 1000).run();
  } catch (const std::exception &error) {
    std::cerr << error.what() << std::endl;
    return 1;
  }
  return 0;
}
