// The dense algebra of a subdomain, against LAPACK's LU and plain sums.

#include "random_matrices.h"

#include "linear/constrained_cholesky.h"
#include "linear/indexed_products.h"
#include "linear/multifrontal.h"
#include "linear/stored_matrix.h"
#include <suture/errors.h>

#include <gtest/gtest.h>

#include <numeric>

namespace suture::test {
namespace {

/// All numbers below n, shuffled into sets of random sizes.
IndexSets random_sets(int n, std::mt19937 &random) {
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), random);
  IndexSets sets(1);
  for (const int unknown : order) {
    if (!sets.back().empty() && random() % 9 == 0)
      sets.emplace_back();
    sets.back().push_back(unknown);
  }
  return sets;
}

Matrix principal_block(const Matrix &a, const std::vector<int> &set) {
  return select_columns(select_rows(a, set), set);
}

TEST(Dense, ProductsOfEveryShapeAreRight) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const int largest = trial < 295 ? 30 : 300;
    const auto extent = [&] { return 1 + static_cast<int>(random() % largest); };
    const int depth = extent();
    const Matrix a = random_matrix(extent(), depth, random);
    const Matrix b = random_matrix(depth, extent(), random);
    Matrix expected(a.n_rows(), b.n_columns());
    for (int j = 0; j < b.n_columns(); ++j)
      for (int k = 0; k < depth; ++k)
        for (int i = 0; i < a.n_rows(); ++i)
          expected(i, j) += a(i, k) * b(k, j);
    EXPECT_LT(largest_difference(product(a, b), expected), 1e-12);
    EXPECT_LT(largest_difference(transposed_product(transpose(a), b), expected), 1e-12);
    EXPECT_LT(largest_difference(product_transposed(a, transpose(b)), expected), 1e-12);
  }
}

TEST(Dense, TrapezoidsInsideALargerMatrixAreRightAndSpareTheRest) {
  std::mt19937 random(6);
  for (int trial = 0; trial < 200; ++trial) {
    const int largest = trial < 190 ? 40 : 420;
    const int width = trial == 199 ? 194 : 1 + static_cast<int>(random() % largest);
    const int height = width + static_cast<int>(random() % 12);
    const double keep = trial % 2;
    Matrix a = random_matrix(height, 1 + static_cast<int>(random() % largest), random);
    const Matrix before = random_matrix(height + 2, width + 2, random);
    Matrix c = before;
    subtract_lower_gram(whole(c).part(1, height, 1, width), whole(a), keep);

    Matrix expected = before;
    for (int j = 0; j < width; ++j)
      for (int i = 0; i < height; ++i) {
        double &entry = expected(i + 1, j + 1);
        entry = i < j ? c(i + 1, j + 1) : keep * entry;
        for (int k = 0; i >= j && k < a.n_columns(); ++k)
          entry -= a(i, k) * a(j, k);
      }
    EXPECT_LT(largest_difference(c, expected), 1e-11);
  }
}

TEST(Dense, ProductsWithVectorsAreRight) {
  std::mt19937 random(7);
  for (int trial = 0; trial < 100; ++trial) {
    const int m = 1 + static_cast<int>(random() % 23);
    const Matrix a = random_matrix(m, 1 + static_cast<int>(random() % 11), random);
    const Matrix x = random_matrix(a.n_columns(), 1, random);
    const Matrix y = random_matrix(m, 1, random);
    for (const bool single_precision : {false, true}) {
      const StoredMatrix stored(a, single_precision);
      Matrix across(m, 1);
      Matrix down(a.n_columns(), 1);
      stored.multiply_add(Op::plain, x.data(), across.data());
      stored.multiply_add(Op::transposed, y.data(), down.data());
      const double tolerance = single_precision ? 1e-6 : 1e-13;
      EXPECT_LT(largest_difference(across, product(a, x)), tolerance);
      EXPECT_LT(largest_difference(down, transposed_product(a, y)), tolerance);
    }

    std::vector<int> entries(m);
    std::iota(entries.begin(), entries.end(), 0);
    std::shuffle(entries.begin(), entries.end(), random);
    Matrix scattered(m, 1);
    Matrix gathered(a.n_columns(), 1);
    add_scattered_product(1, a, entries.data(), x.data(), scattered.data());
    add_gathered_product(1, a, entries.data(), y.data(), gathered.data());
    EXPECT_LT(largest_difference(select_rows(scattered, entries), product(a, x)), 1e-13);
    EXPECT_LT(largest_difference(gathered, transposed_product(a, select_rows(y, entries))), 1e-13);
  }
}

TEST(Dense, NearestCholeskyMendsRoundingButNothingMore) {
  std::mt19937 random(5);
  const Matrix root = random_matrix(20, 15, random);
  Matrix a = product_transposed(root, root);
  add(a, -1e-11, identity(20));
  EXPECT_FALSE(Cholesky(a).succeeded());
  const Matrix lower = nearest_cholesky(a).lower();
  EXPECT_LT(largest_difference(product_transposed(lower, lower), a), 1e-9);
  add(a, -0.1, identity(20));
  EXPECT_THROW(nearest_cholesky(a), RunError);
}

TEST(PackedSymmetric, GivesProductsAndBlocksOfItselfAndItsInverse) {
  std::mt19937 random(2);
  for (const int n_nodes : {1, 2, 3, 11, 70}) {
    Matrix dense = RandomSystem(n_nodes, random).dense;
    symmetrize(dense);
    const int n = dense.n_rows();
    const PackedSymmetric packed(dense);
    const Matrix x = random_matrix(n, 1, random);
    Matrix y(n, 1);
    packed.multiply(x.data(), y.data());
    EXPECT_LT(largest_difference(y, product(dense, x)), 1e-12);
    const Matrix several = random_matrix(n, 6, random);
    EXPECT_LT(largest_difference(matrix_of(packed.multiply(columns_of(several))),
                                 product(dense, several)),
              1e-12);

    IndexSets sets = random_sets(n, random);
    sets.resize((sets.size() + 1) / 2);
    for (const std::vector<int> &set : sets)
      EXPECT_EQ(largest_difference(packed.block(set), principal_block(dense, set)), 0);
    Vector shifts(n);
    dense(n / 2, n / 2) += shifts[n / 2] = 3;
    const Matrix inverse = solve_general(dense, identity(n));
    const std::vector<Matrix> blocks = packed.inverse_blocks(sets, shifts).value();
    for (std::size_t k = 0; k < sets.size(); ++k)
      EXPECT_LT(largest_difference(blocks[k], principal_block(inverse, sets[k])), 1e-12);
  }
}

TEST(ConstrainedCholesky, SolvesTheSaddlePointProblem) {
  std::mt19937 random(3);
  for (const int n_nodes : {1, 2, 5, 20, 70})
    for (const bool single_precision : {false, true}) {
      const Matrix a = RandomSystem(n_nodes, random).dense;
      const int n = a.n_rows();
      const IndexSets sets = random_sets(n, random);
      std::vector<Matrix> constraints;
      Matrix c(n, 0);
      for (const std::vector<int> &set : sets) {
        const int size = static_cast<int>(set.size());
        const int count = static_cast<int>(random() % (size + 1));
        Matrix &own = constraints.emplace_back(block(identity(size), 0, size, 0, count));
        if (random() % 4 > 0)
          extend_basis(own = Matrix(), random_matrix(size, count, random), 0);
        c = join_columns(c, product(select_columns(identity(n), set), own));
      }
      const int m = c.n_columns();
      const Matrix saddle = join_rows(join_columns(a, c), join_columns(transpose(c), Matrix(m, m)));
      const Matrix inverse = solve_general(saddle, identity(n + m));

      PackedSymmetric coarse;
      const ConstrainedCholesky factor(PackedSymmetric(a), sets, constraints, single_precision,
                                       coarse);
      ASSERT_TRUE(factor.succeeded());
      Matrix stiffness = coarse.full();
      scale(stiffness, -1);
      EXPECT_LT(largest_difference(stiffness, block(inverse, n, m, n, m)), 1e-11);

      const double tolerance = single_precision ? 1e-5 : 1e-12;
      const Matrix given = random_matrix(n + m, single_precision ? 1 : 5, random);
      Vectors u = columns_of(block(given, 0, n, 0, given.n_columns()));
      const Matrix expected_forces = product(block(inverse, n, m, 0, n), matrix_of(u));
      EXPECT_LT(largest_difference(matrix_of(factor.eliminate(u)), expected_forces), tolerance);
      factor.substitute(u, columns_of(block(given, n, m, 0, given.n_columns())));
      EXPECT_LT(largest_difference(matrix_of(u), product(block(inverse, 0, n, 0, n + m), given)),
                tolerance);
    }
}

TEST(PartialFactorization, LeavesTheSchurComplement) {
  std::mt19937 random(4);
  for (const int n_nodes : {2, 9, 120})
    for (const int n_interior_nodes : {0, n_nodes / 2, n_nodes}) {
      const RandomSystem system(n_nodes, random);
      const int n = system.sparse.size();
      const int first = system.sparse.node_starts()[n_interior_nodes];
      const Matrix inverse = solve_general(system.dense, identity(n));
      const Matrix border_inverse = block(inverse, first, n - first, first, n - first);

      PackedSymmetric schur;
      const auto condensation = condense_interior(system.sparse, n_interior_nodes, {}, schur);
      const Cholesky border(schur.full());
      EXPECT_LT(largest_difference(border.inverse(), border_inverse), 1e-12);
      const Matrix b = random_matrix(n, 3, random);
      Vectors x = columns_of(b);
      condensation->solve_around(x, [&](Vectors &borders) {
        for (Vector &values : borders)
          std::copy_n(border.solve(column_matrix(values)).data(), values.size(), values.data());
      });
      EXPECT_LT(largest_difference(matrix_of(x), product(inverse, b)), 1e-12);
    }
}

} // namespace
} // namespace suture::test
