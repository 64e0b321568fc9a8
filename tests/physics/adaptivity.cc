#include "fixtures.h"

#include <random>

namespace suture {
namespace {

/// Incompressible rubber on an L, whose exact solution goes with r^0.544 at the inner corner
/// (Verfuerth, "A posteriori error estimators for the Stokes equations").
Case singular_corner() {
  const std::string angle = "(3*pi/4 + atan2(-x - y, y - x))";
  const std::string psi = fmt::format(
      "(c*sin((1+k)*{0})/(1+k) - cos((1+k)*{0}) - c*sin((1-k)*{0})/(1-k) + cos((1-k)*{0}))", angle);
  const std::string slope = fmt::format(
      "(c*cos((1+k)*{0}) + (1+k)*sin((1+k)*{0}) - c*cos((1-k)*{0}) - (1-k)*sin((1-k)*{0}))", angle);
  const std::string exact = fmt::format("(x^2+y^2)^(k/2)*((1+k)*sin({0})*{1} + cos({0})*{2}); "
                                        "(x^2+y^2)^(k/2)*(sin({0})*{2} - (1+k)*cos({0})*{1})",
                                        angle, psi, slope);
  return Case(2)
      .set("Constants", "k = 0.54448373678246; c = cos(k*3*pi/2)")
      .generate("hyper_L", "-1 : 1 : false")
      .set("Mesh/Transform", "y; -x")
      .set("Materials/m/Poisson's ratio", 0.5)
      .on("all", "", "Displacement", exact)
      .set("Output/Exact displacement", exact)
      .set("Solver/Method", "FETI-DP");
}

TEST(AdaptiveCycles, ReachTheUniformErrorWithAFifthOfTheUnknownsAndFlatIterations) {
  const Summary uniform = singular_corner().set("Mesh/Refinements", 6).run();
  const Summary adaptive =
      singular_corner().set("Mesh/Refinements", 3).set("Mesh/Adaptive cycles", 8).run();
  ASSERT_EQ(adaptive.cycles.size(), 9);
  EXPECT_LT(adaptive.load_cases[0].errors.displacement_h1.value_or(1),
            uniform.load_cases[0].errors.displacement_h1.value_or(0));
  EXPECT_LT(5 * adaptive.cycles.back().n_unknowns, uniform.n_displacements + uniform.n_pressures);
  for (std::size_t cycle = 1; cycle < adaptive.cycles.size(); ++cycle) {
    EXPECT_LT(adaptive.cycles[cycle].error_estimate, adaptive.cycles[cycle - 1].error_estimate);
    EXPECT_LE(adaptive.cycles[cycle].iterations, uniform.load_cases[0].solve.iterations + 5);
  }
}

TEST(AdaptiveCycles, EndAtTheErrorTarget) {
  const Summary summary = singular_corner()
                              .set("Mesh/Refinements", 2)
                              .set("Mesh/Adaptive cycles", 30)
                              .set("Mesh/Error target", 0.02)
                              .run();
  ASSERT_GT(summary.cycles.size(), 2);
  EXPECT_LE(summary.cycles.back().error_estimate, 0.02);
  EXPECT_GT(summary.cycles[summary.cycles.size() - 2].error_estimate, 0.02);
  EXPECT_EQ(summary.load_cases[0].error_estimate, summary.cycles.back().error_estimate);
  EXPECT_EQ(summary.n_cells, summary.cycles.back().n_cells);
}

/// The first load case refines the mesh in a random place. The second stretches a box between slip
/// walls, which any conforming mesh must do exactly.
TEST(HangingNodes, PassThePatchTestOnRandomCurvedMeshes) {
  std::mt19937 random(7);
  const auto uniform = [&] { return std::uniform_real_distribution(0.1, 0.9)(random); };
  for_each_element({"Q1", "Q2", "Q2-P0", "Q2-P1disc", "Q2-Q1"}, [&](int dimension,
                                                                    const std::string &element) {
    const double ratio = is_mixed(element) ? 0.5 : 0.3;
    const std::string bump = fmt::format("exp(-40*((x-{})^2 + (y-{})^2 + (z-{})^2))", uniform(),
                                         uniform(), dimension == 3 ? uniform() : 0);
    Case test =
        solid(Case::unit_box(dimension, 2, element), ratio)
            .set("Mesh/Refinements", 1)
            .set("Mesh/Transform", components(dimension, "x + 0.1*sin(pi*x)*sin(3*y)",
                                              "y + 0.1*sin(pi*y)*cos(4*x)", "z"))
            .set("Mesh/Adaptive cycles", dimension == 3 ? 1 : 3)
            .on("walls", dimension == 3 ? "0, 2, 4" : "0, 2", "Slip", "true")
            .on("end", "1", "Pressure", "0")
            .set("Load cases/bump/Materials/m/Body force", components(dimension, bump, bump, "0"))
            .set("Load cases/pull/Boundaries/end/Pressure", -1)
            .set("Output/Probes", dimension == 3 ? "1, 1, 1" : "1, 1")
            .set("Solver/Method", "BDDC");
    const Summary summary = test.run();
    EXPECT_GT(summary.n_cells, summary.cycles.at(0).n_cells);
    EXPECT_LT(summary.n_cells,
              summary.cycles.at(0).n_cells << (dimension * (summary.cycles.size() - 1)));
    const LoadCaseResult &pull = summary.load_cases.at(1);
    EXPECT_TRUE(pull.solve.converged);
    const Point corner = dimension == 3 ? Point{1, -ratio, -ratio}
                                        : Point{1 - ratio * ratio, -ratio * (1 + ratio), 0};
    expect_near(pull.probes.at(0).displacement, corner, 1e-8);
    expect_near(reaction_of(pull, "walls"), {-1, 0, 0}, 1e-8);
    EXPECT_LT(pull.error_estimate.value_or(1), 1e-6);
    EXPECT_NEAR(test.set("Solver/Method", "direct").solve().compliance /
                    summary.load_cases[0].compliance,
                1, 1e-8);
  });
}

TEST(AdaptiveCycles, KeepAVesselWithACurvedSlipWallTight) {
  for (const std::string element : {"Q2-P1disc", "Q2-Q1"}) {
    const LoadCaseResult result = vessel_at_rest(2, element, 2)
                                      .set("Materials/m/Body force", "y^3; 0")
                                      .set("Mesh/Adaptive cycles", 2)
                                      .solve();
    const LoadCaseResult fine =
        vessel_at_rest(2, element, 5).set("Materials/m/Body force", "y^3; 0").solve();
    EXPECT_NEAR(result.compliance / fine.compliance, 1, 1e-3);
  }
}

/// On several ranks, such a mesh is refined on the root.
TEST(AdaptiveCycles, RefineAHingedMeshAsOnOneRank) {
  for (const int dimension : {2, 3}) {
    BlockMesh arch(dimension, {{0, 0, 0}, {1, 1, 0}, {2, 1, 0}, {3, 0, 0}});
    for (const int x : {0, 3})
      arch.add("feet", dimension - 1,
               dimension == 2 ? std::vector<BlockMesh::Place>{{x, 0, 0}, {x + 1, 0, 0}}
                              : std::vector<BlockMesh::Place>{
                                    {x, 0, 0}, {x + 1, 0, 0}, {x + 1, 0, 1}, {x, 0, 1}});
    const Case test = solid(arch.as_case(), 0.5)
                          .set("Mesh/Refinements", 1)
                          .set("Mesh/Adaptive cycles", dimension == 2 ? 4 : 2)
                          .set("Mesh/Transform", components(dimension, "x + 0.1*y*y", "y", "z"))
                          .set("Materials/m/Body force", components(dimension, "0.2", "-1", "0.1"))
                          .on("ground", "feet", "Displacement", zero_vector(dimension));
    const Summary summary = test.run();
    const Summary alone = test.run(Communicator(MPI_COMM_SELF));
    EXPECT_GT(summary.n_cells, summary.cycles.at(0).n_cells);
    EXPECT_EQ(summary.n_cells, alone.n_cells);
    EXPECT_NEAR(summary.load_cases[0].compliance / alone.load_cases[0].compliance, 1, 1e-8);
    expect_near(reaction_of(summary.load_cases[0], "ground"), {-0.8, 4, dimension == 3 ? -0.4 : 0},
                1e-8);
  }
}

TEST(AdaptiveCycles, AreRefusedWhereTheyCannotWork) {
  const auto refusal = [](const std::string &element, const std::string &entry, double value) {
    return solid(Case::unit_box(2, 2, element), 0.3)
        .on("clamp", "0", "Displacement", "0; 0")
        .set(entry, value)
        .refusal();
  };
  EXPECT_THAT(refusal("P2", "Mesh/Adaptive cycles", 2), HasSubstr("only quadrilaterals"));
  EXPECT_THAT(refusal("Q2", "Mesh/Error target", 0.1), HasSubstr("needs Adaptive cycles"));
}

/// With only forces given, the error's energy is the exact compliance less the computed one. A
/// mixed element reports a pressure of its own, whose error the estimate has to include.
TEST(ErrorEstimate, IsWithinAFactorOfTwoOfTheTrueErrorForEveryElement) {
  for_each_element(all_elements, [](int dimension, const std::string &element) {
    // u = (sin(pi x) sin(pi y) [sin(pi z)], 0, 0) with mu = 1 and lambda = 0, so the force is
    // -(laplace u + grad div u).
    const std::string z = dimension == 3 ? "*sin(pi*z)" : "";
    const std::string force =
        components(dimension, fmt::format("{}*pi^2*sin(pi*x)*sin(pi*y){}", dimension + 1, z),
                   "-pi^2*cos(pi*x)*cos(pi*y)" + z, "-pi^2*cos(pi*x)*sin(pi*y)*cos(pi*z)");
    const double exact = (dimension + 1) * M_PI * M_PI / (1 << dimension);
    const LoadCaseResult result =
        solid(Case::unit_box(dimension, dimension == 2 ? 12 : 5, element), 0)
            .set("Materials/m/Young's modulus", 2)
            .set("Mesh/Distortion", 0.1)
            .set("Materials/m/Body force", force)
            .on("all", "", "Displacement", zero_vector(dimension))
            .set("Output/Exact pressure", "-2/3*pi*cos(pi*x)*sin(pi*y)" + z)
            .solve();
    const double bulk_modulus = 2.0 / 3;
    const double of_pressure =
        element.size() > 2 ? std::pow(result.errors.pressure_l2.value_or(0), 2) / bulk_modulus : 0;
    const double effectivity = result.error_estimate.value_or(0) /
                               std::sqrt((exact - result.compliance + of_pressure) / exact);
    EXPECT_GT(effectivity, 0.5);
    EXPECT_LT(effectivity, 2);
  });
}

TEST(ErrorEstimate, SeesNoErrorInTheTrueJumpBetweenMaterials) {
  const LoadCaseResult result = solid(Case::unit_box(2, 4), 0)
                                    .set("Materials/steel/Where", "y > 0.5")
                                    .set("Materials/steel/Young's modulus", 1000)
                                    .set("Materials/steel/Poisson's ratio", 0)
                                    .on("left", "0", "Displacement", "0; 0")
                                    .on("right", "1", "Displacement", "1; 0")
                                    .solve();
  EXPECT_LT(result.error_estimate.value_or(1), 1e-8);
}

} // namespace
} // namespace suture
