// How the iteration counts behave.

#include "random_problem.h"

#include <gmock/gmock.h>

namespace suture {
namespace {
using testing::HasSubstr;

Case block(int dimension, int n, double nu, const std::string &method = "BDDC") {
  return Case::unit_box(dimension, n)
      .set("Materials/m/Poisson's ratio", nu)
      .set("Materials/m/Body force", components(dimension, "0", "-1", "0"))
      .on("clamp", "0", "Displacement", zero_vector(dimension))
      .set("Output/Probes", dimension == 2 ? "0.9,0.3" : "0.9,0.3,0.2")
      .set("Solver/Method", method);
}

Case composite(double nu) {
  return block(2, 32, nu)
      .set("Materials/m/Young's modulus", "1e6^random(x, y, 0)")
      .set("Subdomains/Count", 16)
      .set("Solver/Tolerance", 1e-7);
}

double condition_number(const Report &report) {
  const Eigenvalues values = report.eigenvalues.value_or(Eigenvalues{1, INFINITY});
  return values.max / values.min;
}

std::string refusal_of(const Case &problem) {
  try {
    problem.run();
  } catch (const InputError &error) {
    return error.what();
  }
  return "accepted";
}

TEST(Convergence, IncompressibilityCostsAtMostHalfAsManyIterationsAgain) {
  for (const auto &[count, limit] : {std::pair("3,3,3", 25), std::pair("20", 40)})
    for (const char *method : {"BDDC", "FETI-DP"}) {
      const auto iterations = [&, count = count](double nu) {
        return block(3, 6, nu, method).set("Subdomains/Count", count).solve().solve.iterations;
      };
      const int compressible = iterations(0.3);
      for (const double nu : {0.4999, 0.5})
        EXPECT_LE(iterations(nu), std::min(limit, 3 * compressible / 2)) << method << " " << nu;
    }
}

TEST(Convergence, DependsOnNeitherUnitsNorRanks) {
  for (const char *method : {"BDDC", "FETI-DP", "irFETI-DP", "FETI-IA"}) {
    const auto in_units = [&](double length, double stress) {
      return block(2, 16, 0.5, method)
          .set("Mesh/Arguments", fmt::format("16 : 0 : {} : true", length))
          .set("Materials/m/Young's modulus", 3 * stress)
          .set("Materials/m/Body force", fmt::format("0; {}", -stress / length))
          .set("Output/Probes", fmt::format("{0},{0}", length))
          .set("Subdomains/Count", 9);
    };
    const LoadCaseResult metres = in_units(0.1, 1e6).solve();
    const LoadCaseResult millimetres = in_units(100, 1).solve(Communicator(MPI_COMM_SELF));
    EXPECT_EQ(metres.solve.iterations, millimetres.solve.iterations) << method;
    EXPECT_NEAR(1e3 * metres.probes[0].displacement[1] / millimetres.probes[0].displacement[1], 1,
                1e-7);
  }
}

TEST(Convergence, TheConditionNumberFollowsItsTarget) {
  for (const double nu : {0.3, 0.5}) {
    std::int64_t coarse_size = 0;
    for (const double target : {100, 10, 2}) {
      const Report report =
          expect_agrees_with_direct(composite(nu)
                                        .set("Solver/Constraints", "vertices, adaptive")
                                        .set("Solver/Condition number target", target));
      EXPECT_LT(condition_number(report), 2 * target);
      EXPECT_GT(report.n_coarse_unknowns.value_or(0), coarse_size);
      coarse_size = report.n_coarse_unknowns.value_or(0);
    }
  }
}

TEST(Convergence, DefaultsBeatFixedConstraintsOnAComposite) {
  const int automatic = composite(0.3).solve().solve.iterations;
  const int fixed =
      composite(0.3).set("Solver/Constraints", "vertices, edges").solve().solve.iterations;
  EXPECT_LE(automatic, 30);
  EXPECT_GT(fixed, 2 * automatic);
}

/// The strips are of one material and have square cells, so nothing warns of the trouble.
TEST(Convergence, AStalledSolveEnrichesItsCoarseSpace) {
  const Case strips = block(2, 64, 0.3).use_element("Q1").set("Subdomains/Count", "1,32");
  const Report enriched = expect_agrees_with_direct(strips);
  const Report fixed = Case(strips).set("Solver/Constraints", "vertices, edges").solve().solve;
  EXPECT_GT(enriched.n_coarse_unknowns, fixed.n_coarse_unknowns);
  EXPECT_LT(2 * enriched.iterations, fixed.iterations);
}

TEST(Convergence, AThirdLevelCostsFewIterations) {
  for (const double nu : {0.3, 0.5}) {
    Case problem = block(2, 48, nu).set("Subdomains/Count", "24,24");
    const int two_levels = problem.solve().solve.iterations;
    problem.set("Solver/Coarse solver", "multilevel");
    EXPECT_LE(expect_agrees_with_direct(problem).iterations, two_levels + 5);
  }
}

/// With a subdomain on each rank, no group can form until the ranks pool them.
TEST(Convergence, AThirdLevelWorksWithOneSubdomainOnEachRank) {
  for (const int dimension : {2, 3}) {
    Case problem = block(dimension, 6, 0.5).set("Subdomains/Count", Communicator().size());
    const int two_levels = problem.solve().solve.iterations;
    problem.set("Solver/Coarse solver", "multilevel");
    EXPECT_LE(expect_agrees_with_direct(problem).iterations, two_levels + 2);
  }
}

TEST(Convergence, EveryCriterionGivesTheAnswer) {
  for (const char *criterion : {"iterated residual", "preconditioned residual"})
    for (const char *method : {"BDDC", "FETI-DP", "FETI-I", "BDD", "iFETI-DP", "irFETI-DP"})
      for (const double nu : {0.3, 0.499999, 0.5})
        expect_agrees_with_direct(block(2, 16, nu, method)
                                      .set("Subdomains/Count", 7)
                                      .set("Solver/Stopping criterion", criterion),
                                  1e-4);
}

TEST(Convergence, LoadsOfAnySizeScaleTheAnswer) {
  const auto deflection = [](double load) {
    return block(2, 8, 0.5)
               .set("Materials/m/Body force", fmt::format("0; {}", load))
               .solve()
               .probes[0]
               .displacement[1] /
           load;
  };
  for (const double load : {1e-200, 1e140})
    EXPECT_NEAR(deflection(load), deflection(1), 1e-6);
}

/// Some rigid motions of such pieces vanish on a whole glob.
TEST(Convergence, OneLevelMethodsTakePiecesThatSlideAlongWalls) {
  for (const char *method : {"FETI-1", "P-FETI-1", "BDD"})
    for (const int count : {12, 20})
      expect_agrees_with_direct(Case::unit_box(3, 2)
                                    .use_element("P1")
                                    .set("Materials/m/Body force", "y; -1 - x*x; x*y")
                                    .set("Boundaries/walls/Slip", "true")
                                    .set("Output/Probes", "0.4,0.3,0.6")
                                    .set("Subdomains/Count", count)
                                    .set("Solver/Method", method));
}

TEST(Refusals, NameTheReason) {
  const auto with = [](const char *method, const std::string &entry, const char *value) {
    return refusal_of(block(2, 8, 0.5, method).set("Solver/" + entry, value));
  };
  EXPECT_THAT(with("FETI-DPI", "Preconditioner", "Dirichlet"), HasSubstr("singular"));
  EXPECT_THAT(with("BDDC", "Preconditioner", "compressible Dirichlet"), HasSubstr("true material"));
  EXPECT_THAT(with("FETI-DP", "Coarse solver", "ML"), HasSubstr("solved exactly"));
  EXPECT_THAT(with("irFETI-DP", "Neumann solver", "ML"), HasSubstr("iFETI-DP"));
  EXPECT_THAT(with("iFETI-DP", "Constraints", "volume"), HasSubstr("positive definite"));
  EXPECT_THAT(with("BDD", "Projector weight", "identity"), HasSubstr("P-FETI-1"));
}

} // namespace
} // namespace suture
