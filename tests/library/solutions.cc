// The library's answers against a direct solve of the system that deal.II assembles.

#include "library/case.h"

#include <gtest/gtest.h>

#include <cmath>
#include <cstdlib>
#include <random>

namespace suture::test {
namespace {

Outcome expect_direct_solution(const Case &problem, int max_iterations = 40) {
  Outcome outcome = compare_with_direct_solve(problem);
  EXPECT_TRUE(outcome.report.converged) << outcome.report.advice;
  EXPECT_LE(outcome.report.iterations, max_iterations);
  EXPECT_LT(outcome.displacement_error, 1e-6);
  EXPECT_LT(outcome.pressure_error, 1e-5);
  return outcome;
}

Case refined_square() {
  Case problem;
  problem.local_refinements = 2;
  return problem;
}

Case refined_cube() {
  Case problem;
  problem.dimension = 3;
  problem.cells_per_side = 4;
  problem.local_refinements = 1;
  return problem;
}

TEST(Stokes, LocallyRefinedCubeByFetiDp) {
  Case problem = refined_cube();
  problem.local_refinements = 2;
  problem.walls = Walls::enclosed;
  problem.settings = {{"Solver/Method", "FETI-DP"}, {"Subdomains/Count", "12"}};
  const Outcome outcome = expect_direct_solution(problem);
  EXPECT_EQ(outcome.report.method, "FETI-DP");
  EXPECT_EQ(outcome.n_subdomains, 12);
  EXPECT_GT(outcome.n_hanging_dofs, 0);
  EXPECT_NEAR(outcome.mean_pressure, 0, 1e-12);
}

TEST(Stokes, EveryPressureWithEitherViscousForm) {
  for (const Pressure pressure :
       {Pressure::constant, Pressure::discontinuous, Pressure::continuous})
    for (const bool is_laplacian : {false, true}) {
      SCOPED_TRACE(testing::Message() << static_cast<int>(pressure) << ", " << is_laplacian);
      Case problem = refined_square();
      problem.walls = Walls::enclosed;
      problem.pressure = pressure;
      problem.is_laplacian = is_laplacian;
      EXPECT_NEAR(expect_direct_solution(problem).mean_pressure, 0, 1e-12);
    }
}

TEST(Stokes, PressureThatTheCallerPins) {
  for (const Pressure pressure :
       {Pressure::constant, Pressure::discontinuous, Pressure::continuous}) {
    SCOPED_TRACE(static_cast<int>(pressure));
    Case problem = refined_square();
    problem.walls = Walls::enclosed_and_pinned;
    // One value holds the constant so weakly that a residual shifts it a thousandfold.
    problem.settings = {{"Solver/Tolerance", "1e-10"}};
    problem.pressure = pressure;
    expect_direct_solution(problem, 60);
  }
}

TEST(Stokes, UnitsAndThePressuresScaleChangeNothing) {
  for (const Pressure pressure : {Pressure::discontinuous, Pressure::continuous}) {
    Case problem = refined_square();
    problem.pressure = pressure;
    const int iterations = expect_direct_solution(problem, 60).report.iterations;
    problem.mu = 1e21;
    problem.pressure_scale = -3e22;
    EXPECT_NEAR(expect_direct_solution(problem, 60).report.iterations, iterations, 1);
  }
}

TEST(Elasticity, DisplacementsAloneOfEachDegree) {
  for (Case problem : {refined_square(), refined_cube()})
    for (const int degree : {1, 2, 3}) {
      SCOPED_TRACE(testing::Message() << problem.dimension << "D, degree " << degree);
      problem.pressure = Pressure::none;
      problem.lambda_over_mu = 1.5;
      problem.degree = degree;
      if (problem.dimension == 3)
        problem.cells_per_side = 5 - degree;
      expect_direct_solution(problem);
    }
}

TEST(Elasticity, CubicsWithAPressure) {
  for (const Pressure pressure : {Pressure::discontinuous, Pressure::continuous}) {
    Case problem = refined_square();
    problem.degree = 3;
    problem.pressure = pressure;
    problem.lambda_over_mu = 1e4;
    expect_direct_solution(problem, 60);
  }
}

TEST(Elasticity, NegativePoissonsRatioWithAPressure) {
  Case problem = refined_square();
  problem.lambda_over_mu = -0.4;
  expect_direct_solution(problem);
}

TEST(Elasticity, ObliqueSlipWallWithPrescribedMotion) {
  for (Case problem : {refined_square(), refined_cube()}) {
    problem.walls = Walls::moved_and_sliding;
    problem.is_turned = true;
    expect_direct_solution(problem);
  }
}

TEST(Elasticity, CurvedCellsWithHangingNodes) {
  for (const int degree : {1, 2}) {
    SCOPED_TRACE(degree);
    Case problem = refined_square();
    problem.is_curved = true;
    problem.degree = degree;
    problem.pressure = degree == 1 ? Pressure::none : Pressure::discontinuous;
    problem.lambda_over_mu = degree == 1 ? 1 : 1e3;
    expect_direct_solution(problem);
  }
}

TEST(Elasticity, BodyThatOnlyAnElasticMediumHolds) {
  Case problem = refined_square();
  problem.walls = Walls::elastic_medium;
  expect_direct_solution(problem);
}

TEST(Meshes, EveryKindOfTriangulation) {
  for (const MeshKind mesh : {MeshKind::serial, MeshKind::shared, MeshKind::fully_distributed}) {
    SCOPED_TRACE(static_cast<int>(mesh));
    Case problem = refined_square();
    problem.mesh = mesh;
    problem.walls = Walls::moved_and_sliding;
    problem.is_blocked = true;
    expect_direct_solution(problem);
  }
}

TEST(Meshes, Simplices) {
  for (const int dimension : {2, 3})
    for (const Pressure pressure :
         {Pressure::none, Pressure::discontinuous, Pressure::continuous}) {
      SCOPED_TRACE(testing::Message() << dimension << "D, " << static_cast<int>(pressure));
      Case problem;
      problem.dimension = dimension;
      problem.cells_per_side = dimension == 2 ? 8 : 3;
      problem.mesh = MeshKind::fully_distributed;
      problem.simplices = true;
      problem.pressure = pressure;
      if (pressure != Pressure::continuous)
        problem.lambda_over_mu = 4;
      expect_direct_solution(problem, 70);
    }
}

TEST(Methods, EachSolvesWithHangingNodes) {
  for (const char *method :
       {"FETI-DP", "BDDC", "FETI-1", "FETI-2", "P-FETI-1", "P-FETI-2", "BDD", "iFETI-DP",
        "irFETI-DP", "FETI-I", "FETI-IA", "FETI-DPI", "FETI-DPIA", "direct"}) {
    SCOPED_TRACE(method);
    Case problem = refined_square();
    problem.lambda_over_mu = 20;
    problem.walls = Walls::moved_and_sliding;
    problem.settings = {{"Solver/Method", method}, {"Subdomains/Count", "9"}};
    EXPECT_EQ(expect_direct_solution(problem, 150).report.method, method);
  }
}

Case random_case(unsigned int seed) {
  std::mt19937 random(seed);
  const auto pick = [&](const auto &choices) { return choices[random() % choices.size()]; };
  const auto one_in = [&](unsigned int n) { return random() % n == 0; };
  Case problem = one_in(4) ? refined_cube() : refined_square();
  problem.seed = seed;
  problem.cells_per_side = 2 + static_cast<int>(random() % (problem.dimension == 2 ? 7 : 2));
  problem.random_share = pick(std::vector{0., 0.1, 0.3});
  problem.mesh = pick(std::vector{MeshKind::p4est, MeshKind::p4est, MeshKind::fully_distributed});
  problem.is_turned = one_in(2);
  problem.is_blocked = one_in(2);
  problem.pressure = static_cast<Pressure>(random() % 4);
  problem.degree = problem.pressure == Pressure::none && one_in(2) ? 1 : 2;
  problem.walls = pick(std::vector{Walls::clamped, Walls::moved_and_sliding, Walls::enclosed});
  problem.is_laplacian = one_in(4);
  problem.mu = pick(std::vector{1e-6, 1., 2e11});
  problem.contrast = pick(std::vector{1., 1e-2, 1e3});
  if (problem.pressure == Pressure::none || one_in(2))
    problem.lambda_over_mu = pick(std::vector{0.5, 30.});
  problem.pressure_scale = pick(std::vector{1., -1., 20.}) * problem.mu;
  problem.settings = {
      {"Solver/Tolerance", "1e-10"},
      {"Solver/Method", pick(std::vector{"automatic", "FETI-DP", "BDDC"})},
      {"Subdomains/Partitioner", pick(std::vector{"automatic", "METIS by material", "boxes"})},
      {"Subdomains/Count", pick(std::vector{"automatic", "1", "5", "24"})}};
  return problem;
}

TEST(RandomProblems, MatchTheDirectSolution) {
  const char *const n_seeds = std::getenv("SUTURE_SEEDS");
  for (int seed = 0; seed < (n_seeds != nullptr ? std::atoi(n_seeds) : 20); ++seed) {
    SCOPED_TRACE(testing::Message() << "seed " << seed);
    expect_direct_solution(random_case(seed), 150);
  }
}

} // namespace
} // namespace suture::test
