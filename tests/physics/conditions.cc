#include "fixtures.h"

namespace suture {
namespace {

Case cantilever(int dimension, int n, double nu, const std::string &element = "automatic") {
  return solid(Case::unit_box(dimension, n, element), nu)
      .set("Materials/m/Body force", dimension == 2 ? "0; -1" : "0; 0; -1")
      .on("clamp", "0", "Displacement", zero_vector(dimension));
}

TEST(Cantilever, HasTheComplianceOfAnIndependentAssembly) {
  EXPECT_NEAR(cantilever(3, 6, 0.3).solve().compliance, 1.536477913, 1e-9);
  EXPECT_NEAR(cantilever(3, 6, 0.4999).solve().compliance, 1.568545542, 1e-8);
}

TEST(Cantilever, DoesNotDependOnSubdomainsOrRanks) {
  for_each_element(all_elements, [](int dimension, const std::string &element) {
    Case test = cantilever(dimension, 3, is_mixed(element) ? 0.5 : 0.3, element)
                    .set("Mesh/Distortion", 0.1)
                    .on("roller", "2", "Slip", "true");
    const Summary whole = test.set("Subdomains/Count", 1).run(Communicator(MPI_COMM_SELF));
    for (const int count : {1, 2, 7, 1000}) {
      const Summary torn = test.set("Subdomains/Count", count).run();
      EXPECT_NEAR(torn.load_cases[0].compliance / whole.load_cases[0].compliance, 1, 1e-9) << count;
      EXPECT_EQ(torn.n_free_displacements, whole.n_free_displacements);
      EXPECT_EQ(torn.n_pressures, whole.n_pressures);
    }
  });
}

TEST(Cantilever, DoesNotDependOnUnitsOrOrigin) {
  const auto solve = [](double size, double modulus, double origin) {
    return cantilever(3, 3, 0.5)
        .set("Constants", fmt::format("s = {}; o = {}", size, origin * size))
        .set("Mesh/Transform", "o + s*x; o + s*y; o + s*z")
        .set("Materials/m/Young's modulus", modulus)
        .set("Materials/m/Body force", fmt::format("0; 0; {}", -modulus / size))
        .set("Output/Probes", "o + s, o + s, o + s")
        .solve();
  };
  const LoadCaseResult plain = solve(1, 1, 0);
  for (const auto &[size, modulus, origin] : {Point{1e-6, 2e11, 0}, Point{1e4, 1e-3, 1e4}}) {
    const LoadCaseResult scaled = solve(size, modulus, origin);
    EXPECT_NEAR(scaled.compliance / (modulus * size * size * size), plain.compliance, 1e-8);
    expect_near(scaled.probes[0].displacement / size, plain.probes[0].displacement, 1e-8);
    EXPECT_NEAR(scaled.probes[0].pressure / modulus, plain.probes[0].pressure, 1e-8);
  }
}

TEST(Reactions, BalanceTheLoadWhereBoundariesOverlap) {
  for_each_element(all_elements, [](int dimension, const std::string &element) {
    const LoadCaseResult result =
        solid(Case::unit_box(dimension, 3, element), 0.3)
            .set("Mesh/Transform", components(dimension, "x", "y + 0.5*x", "z"))
            .set("Materials/m/Body force", components(dimension, "x", "-1", "2"))
            .on("clamp", "0", "Displacement", components(dimension, "0.1*y", "0", "0"))
            .on("again", "0", "Displacement", components(dimension, "free", "0.1", "free"))
            .on("ramp", "2", "Slip", "true")
            .on("load", "0, 1", "Traction", components(dimension, "1", "3", "0"))
            .on("push", "3", "Pressure", "2")
            .solve();
    ASSERT_EQ(result.reactions.size(), 3);
    Point total = Point{0.5, -1, dimension == 3 ? 2.0 : 0} + Point{2, 6, 0} + Point{1, -2, 0};
    for (const auto &[name, force] : result.reactions)
      total += force;
    expect_near(total, {}, 1e-9);
    EXPECT_NEAR(dot(reaction_of(result, "ramp"), {1, 0.5, 0}), 0, 1e-9);
    EXPECT_EQ(reaction_of(result, "again")[0], 0);
  });
}

TEST(Points, CarryAStaticallyDeterminateBeam) {
  const LoadCaseResult result = solid(Case::unit_box(2, 4), 0.3)
                                    .set("Materials/m/Body force", "0; -1")
                                    .set("Boundaries/pin/Points", "0,0")
                                    .set("Boundaries/pin/Displacement", "0; 0")
                                    .set("Boundaries/roller/Points", "0.625,0.5")
                                    .set("Boundaries/roller/Displacement", "free; 0.2")
                                    .set("Output/Probes", "0.625,0.5")
                                    .solve();
  expect_near(reaction_of(result, "pin"), {0, 0.2, 0}, 1e-9);
  expect_near(reaction_of(result, "roller"), {0, 0.8, 0}, 1e-9);
  EXPECT_NEAR(result.probes[0].displacement[1], 0.2, 1e-12);
}

TEST(Boundaries, TheLaterOneWins) {
  const auto corner = [](const std::string &first, const std::string &second) {
    const auto value = [](const std::string &region) { return region == "0" ? "1; 0" : "2; 0"; };
    return solid(Case::unit_box(2, 2), 0.3)
        .on("first", first, "Displacement", value(first))
        .on("second", second, "Displacement", value(second))
        .set("Output/Probes", "0,0")
        .solve()
        .probes[0]
        .displacement[0];
  };
  EXPECT_NEAR(corner("0", "2"), 2, 1e-12);
  EXPECT_NEAR(corner("2", "0"), 1, 1e-12);
}

TEST(Regions, OfInnerFacesEdgesAndVertices) {
  BlockMesh mesh(3, {{0, 0, 0}, {1, 0, 0}});
  mesh.add("Middle", 2, {{1, 0, 0}, {1, 1, 0}, {1, 1, 1}, {1, 0, 1}})
      .add("axle", 1, {{0, 0, 0}, {0, 1, 0}})
      .add("tip", 0, {{2, 0, 0}});
  for (const std::string element : {"Q1", "Q2-P1disc", "P2"}) {
    SCOPED_TRACE(element);
    const Case test = solid(mesh.as_case().use_element(element), 0.3)
                          .set("Mesh/Refinements", 1)
                          .on("axle", "axle", "Displacement", "0; 0; 0")
                          .on("tip", "tip", "Displacement", "free; free; 0");
    const Summary summary = Case(test).on("load", "MIDDLE", "Traction", "0; 0; -1").run();
    expect_near(reaction_of(summary.load_cases[0], "axle"), {0, 0, 0.5}, 1e-9);
    expect_near(reaction_of(summary.load_cases[0], "tip"), {0, 0, 0.5}, 1e-9);
    EXPECT_EQ(summary.n_displacements - summary.n_free_displacements,
              3 * (element == "Q1" ? 3 : 5) + 1);

    EXPECT_THAT(Case(test).on("load", "Middle", "Pressure", "1").refusal(),
                AllOf(HasSubstr("Boundaries/load"), HasSubstr("inside the body")));
    EXPECT_THAT(Case(test).on("load", "axle", "Traction", "1; 0; 0").refusal(),
                HasSubstr("only edges or vertices"));
  }
}

TEST(Regions, OfAColouredCylinderShell) {
  Case test = solid(Case(3).generate("cylinder_shell", "2 : 1 : 2 : 16 : 1 : true"), 0.3);
  for (const std::string region : {"0", "1", "2", "3"})
    test.on("side" + region, region, "Displacement", "0; 0; 0");
  const std::vector<BoundaryDescription> sides = test.run().model.boundaries;
  const std::array areas{4 * M_PI, 8 * M_PI, 3 * M_PI, 3 * M_PI};
  for (std::size_t k = 0; k < areas.size(); ++k)
    EXPECT_NEAR(sides.at(k).area, areas[k], 1e-2);
}

TEST(LoadCases, EachGivesWhatARunOfItsOwnGives) {
  const Case base = cantilever(2, 4, 0.5).on("tip", "1", "Traction", "0; 0");
  const Summary both = Case(base)
                           .set("Load cases/pull/Boundaries/tip/Traction", "1; 0")
                           .set("Load cases/lift/Boundaries/clamp/Displacement", "0; y")
                           .run();
  ASSERT_EQ(both.load_cases.size(), 2);
  EXPECT_NEAR(both.load_cases[0].compliance,
              Case(base).set("Boundaries/tip/Traction", "1; 0").solve().compliance, 1e-9);
  EXPECT_NEAR(both.load_cases[1].compliance,
              Case(base).set("Boundaries/clamp/Displacement", "0; y").solve().compliance, 1e-9);
}

TEST(Enclosures, HaveAPressureOfZeroMeanEach) {
  // Two chambers at rest under gravity, on either side of a wall.
  BlockMesh mesh(2, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}});
  mesh.add("wall", 1, {{1, 0, 0}, {1, 1, 0}});
  for (const std::string element : {"Q2-P1disc", "P2b-P1disc"})
    for (const auto &[entry, value] : {std::pair("Velocity", "0; 0"), std::pair("Slip", "true")}) {
      const LoadCaseResult result = fluid(mesh.as_case().use_element(element))
                                        .set("Mesh/Refinements", 2)
                                        .set("Materials/m/Body force", "0; -1")
                                        .on("wall", "wall", entry, value)
                                        .on("outside", "", "Velocity", "0; 0")
                                        .set("Output/Probes", "0.4,0.1; 1.6,0.1")
                                        .solve();
      EXPECT_NEAR(result.probes[0].pressure, 0.4, 1e-9);
      EXPECT_NEAR(result.probes[1].pressure, 0.9, 1e-9);
      expect_near(reaction_of(result, "wall") + reaction_of(result, "outside"), {0, 3, 0}, 1e-9);
    }
}

TEST(Enclosures, DoNotIncludeAnInclusionThatCanSqueezeItsHull) {
  // An incompressible core in a hull of the same shear modulus, swollen uniformly from outside.
  const LoadCaseResult result =
      solid(Case::unit_box(2, 4), 0.3)
          .set("Materials/core/Where", "max(abs(x - 0.5), abs(y - 0.5)) < 0.25")
          .set("Materials/core/Poisson's ratio", 0.5)
          .on("all", "", "Displacement", "x; y")
          .set("Output/Probes", "0.5,0.5")
          .solve();
  EXPECT_LT(result.probes[0].pressure, -1);
}

TEST(Enclosures, TakeALidThatLeaksAtOneCorner) {
  for_each_element(mixed_elements, [](int dimension, const std::string &element) {
    const LoadCaseResult result =
        fluid(Case::unit_box(dimension, 3, element))
            .on("walls", "", "Velocity", zero_vector(dimension))
            .on("lid", "3", "Velocity", components(dimension, "1", "0", "0"))
            .on("left", "0", "Velocity", zero_vector(dimension))
            .solve();
    EXPECT_LT(result.solve.residual, 1e-10);
  });
}

TEST(Enclosures, RefuseANetChangeOfVolume) {
  for_each_element(mixed_elements, [](int dimension, const std::string &element) {
    Case test = fluid(Case::unit_box(dimension, 2, element))
                    .on("in", "0", "Velocity", components(dimension, "1", "0", "0"))
                    .on("out", "1", "Velocity", components(dimension, "6*y*(1 - y)", "0", "0"))
                    .on("walls", dimension == 2 ? "2, 3" : "2, 3, 4, 5", "Velocity",
                        zero_vector(dimension));
    EXPECT_EQ(test.refusal(), "accepted");
    test.set("Boundaries/in/Velocity", components(dimension, "1.001", "0", "0"));
    EXPECT_THAT(test.refusal(), HasSubstr("net inflow of 0.001 "));
  });
  EXPECT_THAT(
      solid(Case(3).generate("cylinder", "1 : 1"), 0.5)
          .set("Mesh/Refinements", 1)
          .on("wall", "0", "Slip", "true")
          .on("ends", "1, 2", "Displacement", "-0.01*x; 0; 0")
          .refusal(),
      HasSubstr("change the volume of the part between (-1, -1, -1) and (1, 1, 1) by -0.06"));
}

} // namespace
} // namespace suture
