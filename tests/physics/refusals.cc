#include "fixtures.h"

namespace suture {
namespace {

using testing::Not;

Case clamped_box(int dimension = 2) {
  return solid(Case::unit_box(dimension, 4), 0.3)
      .on("clamp", "0", "Displacement", zero_vector(dimension));
}

TEST(Refusal, OfGeneratorsAndTheirArguments) {
  const auto refusal = [](int dimension, const char *generator, const char *arguments) {
    return clamped_box(dimension).generate(generator, arguments).refusal();
  };
  EXPECT_THAT(refusal(2, "hyper_bal", "0,0 : 1 : false"), HasSubstr("no generator 'hyper_bal'"));
  EXPECT_THAT(refusal(2, "hyper_ball", "0,0 : 1"), HasSubstr("cannot use the Arguments"));
  EXPECT_THAT(refusal(2, "hyper_shell", "0,0 : 2 : 1 : 6 : true"),
              HasSubstr("The inner radius must be less than the outer radius."));
  EXPECT_THAT(refusal(3, "cylinder_shell", "1 : 1 : 1.0000001 : 0 : 0"), HasSubstr("too many"));
  EXPECT_THAT(clamped_box(3)
                  .generate("hyper_ball", "0,0,0 : 1 : true")
                  .set("Mesh/Refinements", 2)
                  .refusal(),
              HasSubstr("Write false"));
  for (const char *arguments : {"0,2 : 0,0 : 1,1 : true", "2,2 : 0,0 : 1,0 : true",
                                "2 : 0,0 : 1,1 : true", "2,2,2 : 0,0,0 : 1,1,1 : true"})
    EXPECT_THAT(refusal(2, "subdivided_hyper_rectangle", arguments),
                HasSubstr("cannot use the Arguments"));
  for (const auto &[generator, arguments] :
       {std::pair("hyper_shell", "0,0,0 : 2 : 1 : 6 : true"),
        std::pair("hyper_shell", "0,0,0 : 1 : 2 : 7 : true"), std::pair("cylinder", "0 : 1"),
        std::pair("subdivided_cylinder", "0 : 1 : 1"), std::pair("hyper_cube", "1 : 1 : false"),
        std::pair("cheese", "1")})
    EXPECT_THAT(refusal(3, generator, arguments), AllOf(HasSubstr("Mesh"), Not(HasSubstr("\n"))))
        << generator << ' ' << arguments;
}

TEST(Refusal, OfCellsThatAreTurnedInsideOut) {
  EXPECT_THAT(clamped_box().set("Mesh/Transform", "-x; y").refusal(),
              AllOf(HasSubstr("inside out"), HasSubstr("Transform")));
  EXPECT_THAT(clamped_box()
                  .use_element("P1")
                  .set("Mesh/Refinements", 2)
                  .set("Mesh/Distortion", 0.49)
                  .refusal(),
              HasSubstr("Lower Distortion"));
}

std::string warnings_of(const Case &test) {
  struct Recorder : Log {
    void warning(const std::string &text) override { all += text; }
    std::string all;
  } log;
  Timings timings;
  validate_case(test.settings(), {Communicator(), log, timings});
  return log.all;
}

TEST(Warning, WhereTheLaplacianFormIsNoStokesFlow) {
  for (const int dimension : {2, 3}) {
    Case vessel = vessel_at_rest(dimension, "Q2-P1disc", 1);
    EXPECT_EQ(warnings_of(vessel), "");
    EXPECT_THAT(warnings_of(vessel.set("Viscous form", "Laplacian")), HasSubstr("curved Slip"));

    Case box = fluid(Case::unit_box(dimension, 3))
                   .set("Viscous form", "Laplacian")
                   .set("Mesh/Transform", components(dimension, "x + 0.3*y", "y", "z"))
                   .on("walls", "0, 1, 2", "Slip", "true")
                   .on("lid", "3", "Velocity", zero_vector(dimension));
    EXPECT_EQ(warnings_of(box), "");
    EXPECT_THAT(warnings_of(box.set("Materials/m/Viscosity", "1 + x")), HasSubstr("varies"));
  }
}

TEST(Refusal, OfACaseBeyondTheMemory) {
  EXPECT_THAT(clamped_box(3).set("Mesh/Refinements", 10).refusal(), HasSubstr("GB of memory"));
  EXPECT_THAT(clamped_box(3).set("Mesh/Arguments", "100000 : 0 : 1 : true").refusal(),
              HasSubstr("GB of memory"));
}

TEST(Refusal, OfElementsThatDoNotFit) {
  EXPECT_THAT(clamped_box().set("Element", "P2").refusal(), HasSubstr("has quadrilaterals"));
  EXPECT_THAT(clamped_box().use_element("P1").set("Element", "Q2").refusal(),
              HasSubstr("P1, P2, P2b-P1disc, P2-P1"));
  EXPECT_THAT(solid(clamped_box().use_element("Q2"), 0.5).refusal(),
              AllOf(HasSubstr("Materials/m"), HasSubstr("pressure")));
  EXPECT_THAT(clamped_box().use_element("Q2-Q1").set("Materials/m/Element", "Q2").refusal(),
              HasSubstr("Materials/m"));
}

TEST(Refusal, OfSelectionsThatMiss) {
  EXPECT_THAT(clamped_box().set("Boundaries/clamp/Regions", "left").refusal(),
              AllOf(HasSubstr("Boundaries/clamp"), HasSubstr("'left'"), HasSubstr("0, 1, 2, 3")));
  EXPECT_THAT(clamped_box().set("Materials/m/Regions", "1").refusal(),
              HasSubstr("only a boundary region"));
  EXPECT_THAT(clamped_box().set("Materials/m/Where", "x < 0.75 || y < 0.75").refusal(),
              HasSubstr("has no material at (0.875, 0.875)"));
  EXPECT_THAT(clamped_box().set("Materials/ghost/Where", "x > 2").refusal(),
              AllOf(HasSubstr("Materials/ghost"), HasSubstr("selects no cell")));
  EXPECT_THAT(clamped_box().set("Boundaries/clamp/Where", "x > 0.5").refusal(),
              AllOf(HasSubstr("Boundaries/clamp"), HasSubstr("selects nothing")));
  EXPECT_THAT(clamped_box().set("Boundaries/clamp/Points", "0.86,1").refusal(),
              HasSubstr("The nearest node is (0.875, 1)"));
  EXPECT_THAT(clamped_box().set("Output/Probes", "0.5,0.5; 1.01,0.5").refusal(),
              HasSubstr("probe at (1.01, 0.5) is outside"));
}

TEST(Refusal, OfValuesThatAreNotFiniteOnOneRank) {
  for (const char *path :
       {"Materials/m/Body force", "Boundaries/clamp/Displacement", "Mesh/Transform"})
    EXPECT_THAT(clamped_box().set(path, "x; y + sqrt(0.9 - y)").refusal(), HasSubstr(path));
  EXPECT_THAT(clamped_box().set("Materials/m/Young's modulus", "0.8 - x").refusal(),
              HasSubstr("Young's modulus"));
}

TEST(RigidMotions, AreNamed) {
  const auto refusal = [](int dimension, const char *values) {
    return clamped_box(dimension).set("Boundaries/clamp/Displacement", values).refusal();
  };
  EXPECT_THAT(refusal(2, "0; free"), HasSubstr("Unrestrained: translation along y."));
  EXPECT_THAT(refusal(2, "free; 0"), AllOf(HasSubstr("translation along x;"),
                                           HasSubstr("rotation about the point (0, 0.5)")));
  EXPECT_THAT(
      refusal(3, "0; free; free"),
      HasSubstr("translation along y; translation along z; rotation about the axis along x"));
  EXPECT_THAT(solid(Case::unit_box(3, 2), 0.3)
                  .set("Boundaries/pins/Points", "0,0,0; 1,1,0")
                  .set("Boundaries/pins/Displacement", "0; 0; 0")
                  .refusal(),
              HasSubstr("Unrestrained: rotation about the axis along (0.7071, 0.7071, 0) through "
                        "(0.5, 0.5, 0)."));
}

TEST(RigidMotions, IncludeSlidingRoundACurvedWall) {
  for (const std::string element : {"Q1", "Q2-P1disc", "P2", "P2b-P1disc"}) {
    SCOPED_TRACE(element);
    Case ball = solid(Case(3).generate("hyper_ball", "0,0,0 : 1 : false").use_element(element), 0.3)
                    .set("Mesh/Refinements", 2)
                    .on("wall", "0", "Slip", "true");
    EXPECT_THAT(ball.refusal(), HasSubstr("rotation about the axis"));
    EXPECT_EQ(ball.set("Mesh/Transform", "1.2*x; y; 0.8*z").refusal(), "accepted");
  }
}

TEST(RigidMotions, OfTheLaplacianFormAreTranslations) {
  Case test = fluid(Case::unit_box(2, 2))
                  .set("Boundaries/pin/Points", "0,0")
                  .set("Boundaries/pin/Velocity", "0; 0");
  EXPECT_THAT(test.refusal(), HasSubstr("rotation about the point (0, 0)"));
  EXPECT_EQ(test.set("Viscous form", "Laplacian").refusal(), "accepted");
}

Case weighted(const BlockMesh &mesh, int dimension, const std::string &held) {
  return solid(mesh.as_case(), 0.3)
      .set("Mesh/Refinements", 1)
      .set("Materials/m/Body force", components(dimension, "0", "-1", "0"))
      .set("Boundaries/ground/Where", held)
      .set("Boundaries/ground/Displacement", zero_vector(dimension));
}

TEST(RigidMotions, OfHingedAndSeparateParts) {
  EXPECT_THAT(weighted(BlockMesh(2, {{0, 0, 0}, {1, 1, 0}}), 2, "x < 0.01").refusal(),
              AllOf(HasSubstr("the part between (1, 1) and (2, 2), which touches the rest"),
                    HasSubstr("Unrestrained: rotation about the point (1, 1).")));
  EXPECT_THAT(weighted(BlockMesh(3, {{0, 0, 0}, {1, 1, 0}}), 3, "x < 0.01").refusal(),
              HasSubstr("Unrestrained: rotation about the axis along z through (1, 1, 0.5)."));
  EXPECT_THAT(weighted(BlockMesh(2, {{0, 0, 0}, {2, 0, 0}}), 2, "x < 0.01").refusal(),
              AllOf(HasSubstr("(2, 0) and (3, 1), which is not connected"),
                    HasSubstr("translation along x; translation along y; rotation about z")));
}

TEST(RigidMotions, AreAbsentWhereHingedPartsHoldEachOther) {
  // Two piers carry an arch of three hinges. One more block stands apart.
  const BlockMesh arch(
      2, {{0, 0, 0}, {1, 1, 0}, {2, 2, 0}, {3, 2, 0}, {3, 1, 0}, {4, 0, 0}, {6, 0, 0}});
  const BlockMesh chain(2, {{0, 0, 0}, {1, 1, 0}, {2, 2, 0}, {3, 1, 0}, {4, 0, 0}});
  EXPECT_THAT(weighted(chain, 2, "y < 0.01").refusal(), HasSubstr("3 parts can move"));
  Case test = weighted(arch, 2, "y < 0.01");
  const double whole = test.set("Subdomains/Count", 1).solve().compliance;
  for (const char *count : {"2", "5", "3,1", "100"}) {
    const LoadCaseResult result = test.set("Subdomains/Count", count).solve();
    EXPECT_NEAR(result.compliance / whole, 1, 1e-9);
    expect_near(reaction_of(result, "ground"), {0, 7, 0}, 1e-8);
  }
}

} // namespace
} // namespace suture
