#include "random_matrices.h"

#include "linear/coarse_solver.h"
#include <suture/errors.h>

#include <gtest/gtest.h>

namespace suture::test {
namespace {

/// Compares with LAPACK's LU on the leading block.
void expect_inverts(const Factorization &factorization, const Matrix &dense, int n,
                    double tolerance, std::mt19937 &random) {
  Matrix rhs = random_matrix(n, 5, random);
  std::fill_n(rhs.column(0), n - 1, 0.);
  const Matrix expected = solve_general(block(dense, 0, n, 0, n), rhs);

  Matrix one_by_one = rhs;
  for (int j = 0; j < rhs.n_columns(); ++j)
    factorization.solve(one_by_one.column(j));
  EXPECT_LT(largest_difference(one_by_one, expected), tolerance);

  const int first = n / 2;
  Matrix last = rhs;
  for (int j = 0; j < rhs.n_columns(); ++j)
    factorization.solve_for_last(last.column(j), first);
  EXPECT_LT(largest_difference(block(last, first, n - first, 0, rhs.n_columns()),
                               block(expected, first, n - first, 0, rhs.n_columns())),
            tolerance);

  Matrix rows = transpose(rhs);
  factorization.solve_rows(rows);
  EXPECT_LT(largest_difference(transpose(rows), expected), tolerance);
  EXPECT_LT(largest_difference(factorization.inverse_form(transpose(rhs)),
                               transposed_product(rhs, expected)),
            tolerance * n);
}

TEST(SparseMatrix, MultipliesLikeTheDenseOne) {
  std::mt19937 random(1);
  const RandomSystem system(60, random);
  const Matrix x = random_matrix(system.sparse.size(), 1, random);
  Matrix y(x.n_rows(), 1);
  system.sparse.multiply_add(x.data(), y.data());
  EXPECT_LT(largest_difference(y, product(system.dense, x)), 1e-12);
}

TEST(Factorization, EverySolverInvertsRandomLeadingBlocks) {
  std::mt19937 random(2);
  for (const int n_nodes : {1, 2, 7, 40, 150, 330}) {
    const RandomSystem system(n_nodes, random);
    for (const int leading : {n_nodes, (n_nodes + 1) / 2}) {
      const int n = system.sparse.node_starts()[leading];
      for (const DirectSolver solver : {DirectSolver::multifrontal, DirectSolver::cholmod,
                                        DirectSolver::mumps, DirectSolver::amesos2})
        expect_inverts(*factorize(system.sparse, leading, {solver}), system.dense, n, 1e-12,
                       random);
      expect_inverts(*factorize(system.sparse, leading, {DirectSolver::multifrontal, true}),
                     system.dense, n, 1e-6, random);
      expect_inverts(*incomplete_cholesky(system.sparse, leading, 0), system.dense, n, 1e-12,
                     random);
    }
  }
}

TEST(Factorization, RefusesAnIndefiniteMatrix) {
  std::mt19937 random(3);
  RandomSystem system(20, random);
  system.sparse.add_to_diagonal(11, -1e3);
  for (const DirectSolver solver : {DirectSolver::multifrontal, DirectSolver::cholmod})
    EXPECT_THROW(factorize(system.sparse, 20, {solver}), RunError);
}

/// A chain of unit springs, held at its first end and pulled at every node.
TEST(CoarseSolver, EveryKindSolvesAChainAcrossRanks) {
  const Communicator comm;
  constexpr int per_rank = 150;
  const int n = per_rank * comm.size();
  CoarseProblem problem{comm, std::vector<int>(per_rank, 1), {}, {}};
  Vector load;
  for (int i = comm.rank() * per_rank; i < (comm.rank() + 1) * per_rank; ++i) {
    Matrix spring = identity(2);
    spring(0, 1) = spring(1, 0) = -1;
    problem.elements.push_back(i == 0 ? CoarseElement{{0}, PackedSymmetric(identity(1))}
                                      : CoarseElement{{i, i - 1}, PackedSymmetric(spring)});
    for (const int unknown : problem.elements.back().unknowns) {
      problem.entries.push_back(unknown);
      load.push_back(unknown == i ? 1 : 0);
    }
  }
  const auto expect_solves = [&](const CoarseSolver &solver) {
    Vector x = load;
    solver.solve(x);
    for (std::size_t k = 0; k < x.size(); ++k) {
      const double i = problem.entries[k];
      EXPECT_NEAR(x[k], (i + 1) * (n - i / 2), 1e-5);
    }
  };
  expect_solves(*direct_coarse_solver(problem, {}));
  expect_solves(*distributed_coarse_solver(problem, Definiteness::positive));
  expect_solves(*multigrid_coarse_solver(problem, column_matrix(Vector(load.size(), 1)), 40));
}

} // namespace
} // namespace suture::test
