// The error model: answers are right where the residual alone would mislead, and a solve that
// cannot be trusted says so.

#include "random_problem.h"

#include <gmock/gmock.h>

namespace suture {
namespace {
using testing::Contains;
using testing::HasSubstr;

constexpr int most_iterations = 70;

struct Warnings : Log {
  void warning(const std::string &text) override { texts.push_back(text); }
  std::vector<std::string> texts;
};

std::vector<std::string> warnings_of(const Case &problem) {
  Warnings log;
  Timings timings;
  EXPECT_TRUE(run_case(problem.settings(), {Communicator(), log, timings}, {})
                  .load_cases.at(0)
                  .solve.converged);
  return log.texts;
}

/// A strip of height 1 in plane strain, clamped at x = 0, under a weight of 1 for each length.
Case strip(int length, double nu, const std::string &method) {
  return Case(2)
      .generate("subdivided_hyper_rectangle", fmt::format("{0},2 : 0,0 : {0},1 : true", length))
      .set("Materials/m/Poisson's ratio", nu)
      .set("Materials/m/Body force", "0; -1")
      .on("clamp", "0", "Displacement", "0; 0")
      .set("Output/Probes", fmt::format("{},0.5", length))
      .set("Subdomains/Count", 12)
      .set("Solver/Method", method);
}

/// Euler and Bernoulli's deflection of the tip.
double beam_theory(int length, double nu) { return -1.5 * (1 - nu * nu) * std::pow(length, 4); }

TEST(Accuracy, ASlenderBeamConvergesAtTheFloor) {
  for (const char *method : {"BDDC", "FETI-DP", "direct"})
    for (const double nu : {0.3, 0.5}) {
      SCOPED_TRACE(fmt::format("{}, nu = {}", method, nu));
      const LoadCaseResult result = strip(300, nu, method).solve();
      EXPECT_TRUE(result.solve.limited_by_rounding);
      EXPECT_GT(result.solve.residual, 1e-8);
      EXPECT_LE(result.solve.iterations, most_iterations);
      EXPECT_NEAR(result.probes[0].displacement[1] / beam_theory(300, nu), 1, 5e-3);
      EXPECT_NEAR(reaction_of(result, "clamp")[1] / 300, 1, 1e-4);
    }
}

/// With the usual stand-in for lambda, the coarse matrix is singular to rounding.
TEST(Accuracy, AVerySlenderRubberBeamIsSolvedWithMoreCare) {
  const LoadCaseResult result = strip(1000, 0.5, "BDDC").solve();
  EXPECT_NEAR(result.probes[0].displacement[1] / beam_theory(1000, 0.5), 1, 5e-3);
  EXPECT_LE(result.solve.iterations, most_iterations);
}

TEST(Accuracy, AnOrdinaryBeamIsNotLimitedByRounding) {
  const Report report = strip(12, 0.5, "BDDC").solve().solve;
  EXPECT_FALSE(report.limited_by_rounding);
  EXPECT_LE(report.residual, 1e-8);
}

TEST(Accuracy, AToleranceBelowTheFloorCostsFewIterations) {
  for (const char *method : {"BDDC", "FETI-DP", "direct"}) {
    Case problem = strip(12, 0.5, method);
    const int usual = problem.solve().solve.iterations;
    const Report report = problem.set("Solver/Tolerance", 1e-16).solve().solve;
    EXPECT_TRUE(report.limited_by_rounding) << method;
    EXPECT_LT(report.residual, 1e-10) << method;
    EXPECT_LE(report.iterations, 2 * usual) << method;
  }
}

/// The drag on a rigid body does not depend on its viscosity.
TEST(Accuracy, ANearlyRigidBodySinksAtOneSpeed) {
  const auto sinker = [](double viscosity, const char *method) {
    return Case::unit_box(2, 32)
        .set("Model", "Stokes")
        .set("Materials/fluid/Viscosity", 1)
        .set("Materials/body/Where", "(x - 0.55)^2 + (y - 0.45)^2 < 0.04")
        .set("Materials/body/Viscosity", viscosity)
        .set("Materials/body/Body force", "0; -1")
        .set("Boundaries/walls/Slip", "true")
        .set("Subdomains/Count", "5,5")
        .set("Solver/Method", method);
  };
  const double expected = sinker(1e6, "direct").solve().compliance;
  for (const double viscosity : {1e7, 1e9}) {
    const LoadCaseResult result = sinker(viscosity, "BDDC").solve();
    EXPECT_THAT(warnings_of(sinker(viscosity, "direct")),
                testing::Not(Contains(HasSubstr("Rounding"))));
    EXPECT_NEAR(result.compliance / expected, 1, 1e-4) << viscosity;
    EXPECT_LE(result.solve.iterations, most_iterations) << viscosity;
  }
}

TEST(Accuracy, AThinSheetAgreesWithDirect) {
  for (const double nu : {0.3, 0.5}) {
    const Report report = expect_agrees_with_direct(
        Case(3)
            .generate("subdivided_hyper_rectangle", "10,4,1 : 0,0,0 : 200,80,1 : true")
            .use_element("P2b-P1disc")
            .set("Materials/m/Poisson's ratio", nu)
            .on("clamp", "0", "Displacement", "0; 0; 0")
            .on("top", "5", "Pressure", "1e-9")
            .set("Subdomains/Count", 6)
            .set("Solver/Method", "BDDC"),
        1e-4);
    EXPECT_TRUE(report.limited_by_rounding) << nu;
    EXPECT_LE(report.iterations, most_iterations) << nu;
  }
}

/// Two layers in a closed box, under their weight. With the bulk moduli in the ratio 1 : 4, the
/// volume is kept if the integral of p / lambda vanishes, so p = 0.35 - y.
TEST(Accuracy, TheLevelOfAnEnclosedPressureFollowsTheCompressibility) {
  for (const char *element : {"Q2-P1disc", "Q2-Q1"})
    for (const char *method : {"BDDC", "FETI-DP", "direct"})
      for (const char *nu : {"0.4999999", "0.49999999999"}) {
        const LoadCaseResult result = Case::unit_box(2, 12, element)
                                          .set("Materials/soft/Poisson's ratio", nu)
                                          .set("Materials/soft/Body force", "0; -1")
                                          .set("Materials/stiff/Where", "y > 0.5")
                                          .set("Materials/stiff/Young's modulus", 4)
                                          .set("Materials/stiff/Poisson's ratio", nu)
                                          .set("Materials/stiff/Body force", "0; -1")
                                          .set("Boundaries/walls/Displacement", "0; 0")
                                          .set("Output/Probes", "0.3,0.2")
                                          .set("Subdomains/Count", 7)
                                          .set("Solver/Method", method)
                                          .solve();
        EXPECT_NEAR(result.probes[0].pressure, 0.15, 1e-4) << element << method << nu;
      }
}

/// Water creeps through a channel at atmospheric pressure, which is nearly all of the load.
TEST(Accuracy, AFlowIsResolvedBesideAHugePressure) {
  for (const char *method : {"BDDC", "FETI-DP", "direct"}) {
    const LoadCaseResult result = Case::unit_box(2, 8)
                                      .set("Model", "Stokes")
                                      .set("Materials/m/Viscosity", 1e-3)
                                      .on("walls", "2, 3", "Velocity", "0; 0")
                                      .on("inlet", "0", "Velocity", "4e-4*y*(1 - y); 0")
                                      .on("outlet", "1", "Velocity", "free; 0")
                                      .set("Boundaries/outlet/Pressure", 101325)
                                      .set("Output/Probes", "0.5,0.5")
                                      .set("Solver/Method", method)
                                      .solve();
    EXPECT_NEAR(result.probes[0].displacement[0], 1e-4, 1e-7) << method;
  }
}

/// Rubber between two plates that are rigid for all purposes. They move in opposite directions, so
/// that the errors of their reactions cancel in the sum.
Case sandwich(double modulus, const char *method) {
  return Case::unit_box(2, 24)
      .set("Materials/m/Poisson's ratio", 0.5)
      .set("Materials/plates/Where", "abs(y - 0.5) > 0.25")
      .set("Materials/plates/Young's modulus", modulus)
      .on("bottom", "2", "Displacement", "-0.1; 0.01")
      .on("top", "3", "Displacement", "0.1; -0.01")
      .set("Subdomains/Count", "4,4")
      .set("Solver/Method", method);
}

TEST(Accuracy, ReactionsAreRightOnNearlyRigidPlates) {
  const auto expected = reaction_of(sandwich(1e7, "direct").solve(), "bottom");
  for (const auto &[modulus, error] : {std::pair(1e8, 3e-5), std::pair(1e9, 3e-4)}) {
    const LoadCaseResult result = sandwich(modulus, "BDDC").solve();
    for (const int axis : {0, 1}) {
      EXPECT_NEAR(reaction_of(result, "bottom")[axis] / expected[axis], 1, error);
      EXPECT_NEAR(reaction_of(result, "top")[axis] / expected[axis], -1, error);
    }
  }
}

TEST(Accuracy, ReactionsThatRoundingSpoilsGetAWarning) {
  const auto of_reactions = Contains(HasSubstr("The reactions may be wrong"));
  EXPECT_THAT(warnings_of(sandwich(1e8, "BDDC")), testing::Not(of_reactions));
  EXPECT_THAT(warnings_of(sandwich(1e13, "BDDC")), of_reactions);
}

TEST(NoConvergence, SaysHowFarItGot) {
  const Report report =
      strip(12, 0.5, "BDDC").set("Solver/Maximum iterations", 3).run().load_cases[0].solve;
  EXPECT_FALSE(report.converged);
  EXPECT_EQ(report.iterations, 3);
  EXPECT_GT(report.residual, 1e-8);
  EXPECT_THAT(report.advice, HasSubstr("Maximum iterations"));
}

/// Ever longer beams, until rounding takes all digits. Each run is right or says what to do next.
TEST(NoConvergence, NoAnswerThatRoundingSpoilsPassesInSilence) {
  int n_refused = 0;
  for (const int length : {2000, 4000, 20'000})
    for (const std::string method : {"BDDC", "direct"}) {
      SCOPED_TRACE(fmt::format("{}, length {}", method, length));
      const Case problem =
          strip(length, 0, method)
              .set("Mesh/Arguments", fmt::format("600,1 : 0,0 : {},1 : true", length));
      const LoadCaseResult result = problem.run().load_cases[0];
      const double error = std::abs(result.probes[0].displacement[1] / beam_theory(length, 0) - 1);
      // A refusal comes after two attempts.
      EXPECT_LE(result.solve.iterations, (result.solve.converged ? 1 : 2) * most_iterations);
      if (!result.solve.converged) {
        ++n_refused;
        EXPECT_THAT(result.solve.advice,
                    HasSubstr(method == "direct" ? "thin parts" : "Method = direct"));
      } else if (error > 1e-3) {
        EXPECT_LT(error, 0.02);
        EXPECT_THAT(warnings_of(problem), Contains(HasSubstr("Rounding")));
      }
    }
  EXPECT_GT(n_refused, 0);
}

} // namespace
} // namespace suture
