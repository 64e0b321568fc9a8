// The ways to call FetiSolver, and what it refuses. Every refusal must reach all ranks.

// Before deal.II, whose macro Assert has the name of one of its functions.
#include <gmock/gmock.h>

#include "library/model.h"
#include "tearing/subdomain_system.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_q_hierarchical.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>

namespace suture::test {
namespace {

using namespace dealii;
using Cell = Model<2>::Cell;
using CellRhs = dealii::Vector<double>;
using OwnVector = LinearAlgebra::distributed::Vector<double>;

Case square(Walls walls = Walls::moved_and_sliding) {
  Case problem;
  problem.local_refinements = 1;
  problem.walls = walls;
  return problem;
}

bool is_last_rank() {
  return Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) + 1 ==
         Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
}

/// A solver that has all cells of its model.
struct Assembled : Model<2> {
  explicit Assembled(const Case &description)
      : Model<2>(description), solver(*mapping, dofs, constraints) {
    add_cells(solver);
  }

  FetiSolver<2> solver;
};

template <typename VectorType>
void expect_entries(const VectorType &found, const DistributedVector &expected,
                    const IndexSet &entries) {
  DistributedVector ghosted(expected.locally_owned_elements(), entries,
                            expected.get_mpi_communicator());
  ghosted = expected;
  double largest = 0;
  for (const auto dof : entries)
    largest = std::max(largest, std::abs(found(dof) - std::as_const(ghosted)(dof)));
  EXPECT_LT(largest, 1e-6 * expected.linfty_norm());
}

TEST(Vectors, GhostEntriesAreUpdated) {
  Assembled model(square());
  const DistributedVector expected = model.direct_solution();
  DistributedVector trilinos(model.dofs.locally_owned_dofs(), model.relevant_dofs, MPI_COMM_WORLD);
  model.solver.solve(trilinos);
  expect_entries(trilinos, expected, model.relevant_dofs);
  OwnVector own(model.dofs.locally_owned_dofs(), model.relevant_dofs, MPI_COMM_WORLD);
  model.solver.solve(own);
  expect_entries(own, expected, model.relevant_dofs);
  OwnVector empty;
  model.solver.solve(empty);
  expect_entries(empty, expected, model.dofs.locally_owned_dofs());
}

TEST(Vectors, Blocks) {
  Case problem = square();
  problem.is_blocked = true;
  Assembled model(problem);
  const auto sizes = DoFTools::count_dofs_per_fe_block(model.dofs, {0, 0, 1});
  TrilinosWrappers::MPI::BlockVector blocks(model.dofs.locally_owned_dofs().split_by_block(sizes),
                                            model.relevant_dofs.split_by_block(sizes),
                                            MPI_COMM_WORLD);
  model.solver.solve(blocks);
  expect_entries(blocks, model.direct_solution(), model.relevant_dofs);
}

TEST(Vectors, Serial) {
  Case problem = square();
  problem.mesh = MeshKind::serial;
  Assembled model(problem);
  dealii::Vector<double> solution;
  model.solver.solve(solution);
  expect_entries(solution, model.direct_solution(), model.relevant_dofs);
}

class SetupCounter : public Log {
public:
  void detail(const std::string &name, const std::string &) override { count += name == "Method"; }
  int count = 0;
};

TEST(FurtherLoads, RawOrCondensedOnOneSetup) {
  Assembled model(square());
  SetupCounter setups;
  Timings timings;
  model.solver.report_to(setups, timings);
  OwnVector solution(model.dofs.locally_owned_dofs(), model.relevant_dofs, MPI_COMM_WORLD);
  OwnVector raw = solution;
  OwnVector condensed = solution;
  std::vector<types::global_dof_index> indices(model.fe->n_dofs_per_cell());
  model.for_each_cell([&](const Cell &cell, FullMatrix<double> &, CellRhs &rhs) {
    cell->get_dof_indices(indices);
    rhs *= -3;
    raw.add(indices, rhs);
    model.constraints.distribute_local_to_global(rhs, indices, condensed);
  });
  raw.compress(VectorOperation::add);
  condensed.compress(VectorOperation::add);

  const DistributedVector expected = model.direct_solution(-3);
  model.solver.solve(solution, raw);
  expect_entries(solution, expected, model.relevant_dofs);
  model.solver.solve(solution);
  expect_entries(solution, model.direct_solution(), model.relevant_dofs);
  int n_trials = 0;
  model.solver.solve(solution, condensed, [&](const OwnVector &trial) {
    n_trials += trial.l2_norm() > 0;
    return raw.l1_norm();
  });
  expect_entries(solution, expected, model.relevant_dofs);
  EXPECT_GT(n_trials, 0);
  EXPECT_EQ(setups.count, 1);
  EXPECT_GT(timings.seconds("setup"), 0);
}

TEST(FurtherLoads, AsABlock) {
  Assembled model(square());
  model.solver.set("Solver/Method", "BDDC");
  const std::vector<double> factors{1, -3, 0, 2};
  std::vector<OwnVector> solutions(factors.size(), OwnVector(model.dofs.locally_owned_dofs(),
                                                             model.relevant_dofs, MPI_COMM_WORLD));
  std::vector<OwnVector> loads = solutions;
  std::vector<types::global_dof_index> indices(model.fe->n_dofs_per_cell());
  model.for_each_cell([&](const Cell &cell, FullMatrix<double> &, CellRhs &rhs) {
    cell->get_dof_indices(indices);
    for (OwnVector &load : loads)
      load.add(indices, rhs);
  });
  for (std::size_t k = 0; k < loads.size(); ++k) {
    loads[k].compress(VectorOperation::add);
    loads[k] *= factors[k];
  }
  const std::vector<Report> reports = model.solver.solve_together(solutions, loads);
  for (std::size_t k = 0; k < loads.size(); ++k) {
    EXPECT_TRUE(reports.at(k).converged);
    expect_entries(solutions[k], model.direct_solution(factors[k]), model.relevant_dofs);
  }
  solutions.pop_back();
  EXPECT_THROW(model.solver.solve_together(solutions, loads), InputError);
}

TEST(Restart, FactorizesOnlyTheSubdomainsThatChange) {
  struct : Log {
    void progress(const std::string &task, double) override { count += task == "Factorizing"; }
    int count = 0;
  } factorizations;
  Timings timings;
  const Model<2> model(square(Walls::clamped));
  FetiSolver<2> solver(*model.mapping, model.dofs, model.constraints);
  solver.set("Solver/Method", "BDDC");
  solver.report_to(factorizations, timings);
  const OwnVector rest(model.dofs.locally_owned_dofs(), model.relevant_dofs, MPI_COMM_WORLD);
  OwnVector solution = rest;
  const auto count_with = [&](double stiffening) {
    solver.restart(rest);
    factorizations.count = 0;
    model.for_each_cell([&](const Cell &cell, FullMatrix<double> &matrix, CellRhs &rhs) {
      if (cell->center().distance({15. / 16, 15. / 16}) < 1e-3)
        matrix(0, 0) *= stiffening;
      solver.add(cell, matrix, rhs);
    });
    EXPECT_TRUE(solver.solve(solution).converged);
    return Utilities::MPI::sum(factorizations.count, MPI_COMM_WORLD);
  };
  EXPECT_EQ(count_with(1), solver.n_pieces());
  EXPECT_EQ(count_with(1), 0);
  EXPECT_EQ(count_with(1.01), 1);
  EXPECT_EQ(count_with(1), 1);
  expect_entries(solution, model.direct_solution(), model.relevant_dofs);
}

TEST(Subdomains, GivenOnesAreSplitIntoPieces) {
  Case problem = square();
  problem.mesh = MeshKind::serial;
  const Model<2> model(problem);
  // A chequerboard of 4 x 4 in two colours.
  std::vector<int> colours;
  for (const auto &cell : model.mesh->active_cell_iterators())
    colours.push_back((int(4 * cell->center()[0]) + int(4 * cell->center()[1])) % 2 * 7);
  FetiSolver<2> solver(*model.mapping, model.dofs, model.constraints, colours);
  EXPECT_EQ(solver.n_subdomains(), 2);
  EXPECT_EQ(solver.n_pieces(), 16);
  model.add_cells(solver);
  DistributedVector solution;
  EXPECT_TRUE(solver.solve(solution).converged);
  expect_entries(solution, model.direct_solution(), model.relevant_dofs);
}

TEST(Estimates, FindTheMaterial) {
  for (const Pressure pressure : {Pressure::none, Pressure::discontinuous, Pressure::continuous})
    for (const bool is_laplacian : {false, true}) {
      Case problem = square(Walls::clamped);
      problem.pressure = pressure;
      problem.is_laplacian = is_laplacian;
      problem.mu = 7;
      problem.lambda_over_mu = 40;
      problem.pressure_scale = -5;
      Assembled model(problem);
      const DecomposedSystem &system = model.solver.system();
      EXPECT_EQ(system.n_modes, is_laplacian ? 2 : 3);
      EXPECT_EQ(system.identical_components, is_laplacian && pressure != Pressure::none);
      for (const SubdomainSystem &subdomain : system.subdomains) {
        EXPECT_NEAR(subdomain.max_modulus, 7, 1e-9);
        EXPECT_NEAR(subdomain.min_lambda_over_mu, 40, 1e-9);
        EXPECT_NEAR(subdomain.max_aspect_ratio, 1, 1e-6);
        EXPECT_TRUE(subdomain.elastic_restraints.empty());
      }
    }
}

void expect_refusal(const std::function<void()> &call, const std::string &words) {
  EXPECT_THAT(call, testing::ThrowsMessage<InputError>(testing::HasSubstr(words)));
}

void expect_refusal_by_solve(FetiSolver<2> &solver, const std::string &words) {
  DistributedVector solution;
  expect_refusal([&] { solver.solve(solution); }, words);
}

TEST(Refusals, Elements) {
  const Model<2> model(square());
  const auto expect = [&](const hp::FECollection<2> &elements, const std::string &words) {
    DoFHandler<2> dofs(*model.mesh);
    dofs.distribute_dofs(elements);
    expect_refusal([&] { FetiSolver<2>(*model.mapping, dofs, AffineConstraints<double>()); },
                   words);
  };
  using Elements = hp::FECollection<2>;
  const FE_Q<2> linear(1);
  const FE_Q<2> quadratic(2);
  expect(Elements(linear), "must be an FESystem");
  expect(Elements(FESystem<2>(quadratic, 3)), "degree must be lower");
  expect(Elements(FESystem<2>(quadratic, 1, linear, 1)), "the same element");
  expect(Elements(FESystem<2>(FE_DGQ<2>(1), 2)), "continuous and nodal");
  expect(Elements(FESystem<2>(FE_Q_Hierarchical<2>(2), 2)), "continuous and nodal");
  expect(Elements(FESystem<2>(linear, 2), FESystem<2>(quadratic, 2)), "several finite elements");
}

TEST(Refusals, Constraints) {
  Case problem;
  problem.mesh = MeshKind::shared;
  problem.cells_per_side = 12;
  const Model<2> model(problem);
  // Only the last rank's constraints are at fault.
  using Dofs = std::vector<types::global_dof_index>;
  std::vector<Dofs> cells;
  for (const auto &cell : model.dofs.active_cell_iterators())
    if (cell->is_locally_owned())
      cell->get_dof_indices(cells.emplace_back(model.fe->n_dofs_per_cell()));
  const auto inner = [&](const Dofs &cell, int component) {
    return cell[model.fe->component_to_system_index(component, component < 2 ? 8 : 0)];
  };
  const auto expect = [&](types::global_dof_index dof, types::global_dof_index master, bool closes,
                          const std::string &words) {
    AffineConstraints<double> constraints;
    if (is_last_rank()) {
      constraints.add_line(dof);
      constraints.add_entry(dof, master, 1);
    }
    if (closes)
      constraints.close();
    expect_refusal([&] { FetiSolver<2>(*model.mapping, model.dofs, constraints); }, words);
  };
  expect(inner(cells[0], 0), inner(cells[0], 1), false, "not closed");
  expect(inner(cells[0], 0), inner(cells[0], 2), true, "couple the displacement and the pressure");
  expect(inner(cells[0], 2), inner(cells[1], 2), true, "can only be prescribed");
  expect(inner(cells.back(), 0), 0, true, "Periodic");
  expect(inner(cells[0], 0), model.dofs.n_dofs(), true, "does not have");
  if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1)
    expect(*std::min_element(cells[0].begin(), cells[0].end()), inner(cells[0], 0), true, "differ");
}

TEST(Refusals, MissingHangingNodeConstraints) {
  const Model<2> model(square());
  expect_refusal([&] { FetiSolver<2>(*model.mapping, model.dofs, AffineConstraints<double>()); },
                 "make_hanging_node_constraints");
}

TEST(Refusals, FaultsInOneCellOfOneRank) {
  const Model<2> model(square());
  using Change = std::function<void(FullMatrix<double> &, CellRhs &)>;
  const auto expect = [&](int n_calls, const Change &change, const std::string &words) {
    FetiSolver<2> solver(*model.mapping, model.dofs, model.constraints);
    int number = 0;
    model.for_each_cell([&](const Cell &cell, FullMatrix<double> &matrix, CellRhs &rhs) {
      const bool is_faulty = is_last_rank() && number++ == 3;
      if (is_faulty && change)
        change(matrix, rhs);
      for (int call = 0; call < (is_faulty ? n_calls : 1); ++call)
        solver.add(cell, matrix, rhs);
    });
    expect_refusal_by_solve(solver, words);
    expect_refusal_by_solve(solver, words);
  };
  const unsigned int inner = model.fe->component_to_system_index(0, 8);
  const unsigned int pressure = model.fe->component_to_system_index(2, 1);
  expect(0, {}, "was not called");
  expect(2, {}, "twice");
  expect(
      1, [&](auto &matrix, auto &) { matrix(0, inner) += 1e-3; }, "not symmetric");
  expect(
      1, [&](auto &matrix, auto &) { matrix(pressure, inner) *= -1; }, "not symmetric");
  expect(
      1, [&](auto &matrix, auto &) { matrix(inner, inner) = NAN; }, "not finite");
  expect(
      1, [&](auto &, auto &rhs) { rhs(inner) = INFINITY; }, "not finite");
  expect(
      1, [&](auto &matrix, auto &) { matrix *= -1; }, "does not resist shear");
  expect(
      1, [&](auto &matrix, auto &) { matrix(pressure, pressure) = 1; }, "pressure block");
  expect(
      1, [&](auto &, auto &rhs) { rhs.reinit(3); }, "21 rows");
}

TEST(Refusals, LooseBody) {
  Model<2> model(square());
  model.constraints.clear();
  model.constraints.reinit(model.relevant_dofs);
  DoFTools::make_hanging_node_constraints(model.dofs, model.constraints);
  // Sliding along one wall.
  DoFTools::make_zero_boundary_constraints(model.dofs, 1, model.constraints,
                                           model.fe->component_mask(FEValuesExtractors::Scalar(0)));
  model.constraints.close();
  FetiSolver<2> solver(*model.mapping, model.dofs, model.constraints);
  model.add_cells(solver);
  expect_refusal_by_solve(solver, "free to move as a rigid body");
}

TEST(Refusals, ChangeOfAnEnclosedVolume) {
  const Model<2> model(square(Walls::enclosed));
  FetiSolver<2> solver(*model.mapping, model.dofs, model.constraints);
  model.for_each_cell([&](const Cell &cell, FullMatrix<double> &matrix, CellRhs &rhs) {
    rhs(model.fe->component_to_system_index(2, 0)) = cell->measure();
    solver.add(cell, matrix, rhs);
  });
  expect_refusal_by_solve(solver, "change its volume");
}

TEST(Refusals, SettingsAndVectors) {
  Assembled model(square());
  FetiSolver<2> &solver = model.solver;
  expect_refusal([&] { solver.set("Solver/Methd", "BDDC"); }, "Method");
  expect_refusal([&] { solver.set("Solver/Method", "BDCD"); }, "Solver/Method");
  expect_refusal([&] { solver.set("Mesh/Refinements", "1"); }, "no such subsection");
  expect_refusal([&] { solver.set("Method", "BDDC"); }, "such as Solver/Method");
  expect_refusal([&] { solver.set("Subdomains/Count", "4"); }, "before the first cell");
  dealii::Vector<double> too_short(3);
  expect_refusal([&] { solver.solve(too_short); }, "has 3 entries");

  DistributedVector solution;
  solver.set("solver/method", "bddc");
  EXPECT_EQ(solver.solve(solution).method, "BDDC");
  solver.set("Solver/Maximum iterations", "1");
  EXPECT_FALSE(solver.solve(solution).converged);
  model.add_cells(solver);
  expect_refusal_by_solve(solver, "after solve()");
}

} // namespace
} // namespace suture::test
