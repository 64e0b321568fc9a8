#include "random_matrices.h"

#include "linear/krylov.h"

#include <gtest/gtest.h>

namespace suture::test {
namespace {

Operator operator_of(const Matrix &a) {
  return [a](const Vector &x) {
    Vector y(x.size());
    multiply_add(1, a, Op::plain, x.data(), y.data());
    return y;
  };
}

class Krylov : public testing::Test {
protected:
  KrylovProblem problem_of(const Matrix &a) const {
    return {operator_of(a), operator_of(identity(n)), dot,
            [&](const Vector &r) { return dot.norm(r); }};
  }
  Vector random_vector() {
    const Matrix values = random_matrix(n, 1, random);
    return {values.data(), values.data() + n};
  }
  static double error(const Matrix &a, const Vector &b, const Vector &x) {
    return largest_difference(column_matrix(x), solve_general(a, column_matrix(b)));
  }

  std::mt19937 random{5};
  const Matrix matrix = RandomSystem(40, random).dense;
  const int n = matrix.n_rows();
  const InnerProduct dot{Communicator(MPI_COMM_SELF), Vector(n, 1)};
  const KrylovControl control{0, 1e-12, 500, {}};
};

TEST_F(Krylov, ConjugateGradientsFindTheSolutionAndTheSpectrum) {
  const Vector values = eigenpairs_above(matrix, 0).values;
  for (const std::size_t capacity : {0, 7, 1000}) {
    const Vector b = random_vector();
    Vector x;
    Directions directions{capacity, {}, {}};
    const KrylovResult result = conjugate_gradients(problem_of(matrix), b, x, control, directions);
    ASSERT_TRUE(result.converged);
    EXPECT_LT(error(matrix, b, x), 1e-10);
    EXPECT_LE(directions.vectors.size(), capacity);
    const auto [smallest, largest] = result.spectrum.value_or(std::pair(0., 0.));
    EXPECT_NEAR(smallest, values.front(), 1e-2 * values.front());
    EXPECT_NEAR(largest, values.back(), 1e-6 * values.back());
  }
}

TEST_F(Krylov, AllSolvesTogetherNeedNoMoreDirectionsThanThereAreUnknowns) {
  Directions directions{1000, {}, {}};
  int total = 0;
  for (int solve = 0; solve < 6; ++solve) {
    const Vector b = random_vector();
    Vector x;
    total += conjugate_gradients(problem_of(matrix), b, x, control, directions).iterations;
    EXPECT_LT(error(matrix, b, x), 1e-10);
  }
  EXPECT_LE(total, n);
}

TEST_F(Krylov, GmresSolvesAnUnsymmetricSystemAcrossRestarts) {
  Matrix a = matrix;
  add(a, 0.1, random_matrix(n, n, random));
  for (const int restart : {9, 200}) {
    const Vector b = random_vector();
    Vector x;
    EXPECT_TRUE(gmres(problem_of(a), b, x, control, restart).converged);
    EXPECT_LT(error(a, b, x), 1e-10);
  }
}

/// As a Schur complement is, when rounding spoils its interior solves.
TEST_F(Krylov, ConjugateGradientsDoNotRestOnTheErrorsOfAnInexactMatrix) {
  KrylovProblem problem = problem_of(matrix);
  problem.matrix = [&, exact = problem.matrix](const Vector &x) {
    Vector y = exact(x);
    add(y, 1e-6 * dot.norm(y), random_vector());
    return y;
  };
  const Vector b = random_vector();
  Vector x;
  Directions directions{1000, {}, {}};
  EXPECT_TRUE(conjugate_gradients(problem, b, x, {0, 1e-10, n, {}}, directions).converged);
  EXPECT_LT(error(matrix, b, x), 1e-4);
}

/// [A B^T; B 0], with A~ = A / 2 and the exact Schur complement M. Then the eigenvalues are 2 and
/// the roots of t^2 - 4 t + 2.
TEST_F(Krylov, BramblePasciakSolvesASaddlePointWithTheSpectrumOfTheTheory) {
  const int m = 15;
  const Matrix coupling = random_matrix(m, n, random);
  const Matrix schur = product(coupling, solve_general(matrix, transpose(coupling)));
  Matrix saddle(n + m, n + m);
  set_block(saddle, 0, 0, matrix);
  set_block(saddle, n, 0, coupling);
  set_block(saddle, 0, n, transpose(coupling));
  Matrix triangle(n + m, n + m);
  Matrix weight(n + m, n + m);
  for (int i = 0; i < n + m; ++i)
    for (int j = 0; j < n + m; ++j) {
      weight(i, j) = i < n && j < n ? matrix(i, j) / 2 : i >= n && j >= n ? schur(i - n, j - n) : 0;
      triangle(i, j) = i < n ? weight(i, j) : saddle(i, j) - weight(i, j);
    }
  const Operator inverse = operator_of(solve_general(triangle, identity(n + m)));
  const InnerProduct plain{dot.comm, Vector(n + m, 1)};
  const BramblePasciakProblem problem{
      operator_of(saddle),
      [&](const Vector &r) { return std::pair(inverse(r), operator_of(weight)(inverse(r))); },
      plain, [&](const Vector &z) { return plain.norm(z); }};

  Vector b = random_vector();
  b.resize(n + m, 1);
  Vector x;
  const KrylovResult result = bramble_pasciak(problem, b, x, {0, 1e-10, 500, {}});
  EXPECT_EQ(result.iterations, 3);
  EXPECT_LT(error(saddle, b, x), 1e-9);
  const auto [smallest, largest] = result.spectrum.value_or(std::pair(0., 0.));
  EXPECT_NEAR(smallest, 2 - std::sqrt(2), 1e-8);
  EXPECT_NEAR(largest, 2 + std::sqrt(2), 1e-8);
}

TEST_F(Krylov, StopsAtTheLimitOfIterations) {
  Vector x;
  Directions none;
  const KrylovResult result =
      conjugate_gradients(problem_of(matrix), random_vector(), x, {0, 1e-12, 3, {}}, none);
  EXPECT_FALSE(result.converged);
  EXPECT_EQ(result.iterations, 3);
}

} // namespace
} // namespace suture::test
