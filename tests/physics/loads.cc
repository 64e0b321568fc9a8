// Total forces, gravity, thermal strain and elastic foundations, against closed forms.

#include "fixtures.h"

namespace suture {
namespace {

using Stress = std::array<double, 6>;
using testing::DoubleNear;
using testing::Pointwise;

Case in_subdomains(Case test) {
  return test.set("Solver/Method", "BDDC").set("Subdomains/Count", 4);
}

/// The unit box, on rollers where x, y or z is 0, with a probe at the far corner.
Case on_rollers(int dimension, const std::string &element, double nu) {
  return in_subdomains(solid(Case::unit_box(dimension, 6 - dimension, element), nu))
      .on("rollers", dimension == 2 ? "0,2" : "0,2,4", "Slip", "true")
      .set("Output/Probes", dimension == 2 ? "1,1" : "1,1,1");
}

Case heated(Case test, const std::string &change) {
  return test.set("Materials/m/Thermal expansion", 0.01)
      .set("Materials/m/Temperature change", change);
}

TEST(Force, IsSpreadByAreaOverUnequalFaces) {
  for (const char *element : {"Q1", "Q2-P1disc", "P2", "P2b-P1disc"}) {
    SCOPED_TRACE(element);
    const LoadCaseResult result = on_rollers(3, element, 0.3)
                                      .set("Mesh/Transform", "x; y*(1 + y); z")
                                      .on("end", "1", "Force", "4; 0; 0")
                                      .solve();
    expect_near(result.probes[0].displacement, {2, -0.6, -0.6}, 1e-8);
  }
}

TEST(Force, AlongAnEdgeIsThatAtAPointOfThePlaneModel) {
  BlockMesh slab(3, {{0, 0, 0}, {0, 0, 1}, {0, 1, 0}, {0, 1, 1}});
  slab.add("ridge", 1, {{1, 1, 0}, {1, 1, 1}}).add("ridge", 1, {{1, 1, 1}, {1, 1, 2}});
  const BlockMesh section(2, {{0, 0, 0}, {0, 1, 0}});
  for (const char *element : {"Q1", "Q2"}) {
    SCOPED_TRACE(element);
    const auto clamped = [&](const BlockMesh &mesh, int dimension) {
      return in_subdomains(solid(mesh.as_case(), 0))
          .set("Element", element)
          .set("Mesh/Refinements", 1)
          .set("Boundaries/wall/Where", "x < 0.001")
          .set("Boundaries/wall/Displacement", zero_vector(dimension));
    };
    const LoadCaseResult actual = clamped(slab, 3)
                                      .set("Mesh/Transform", "x; y; z < 1 ? z : 2*z - 1")
                                      .on("load", "ridge", "Force", "1; 2; 0")
                                      .set("Output/Probes", "1,1,0; 1,1,0.75; 1,1,3")
                                      .solve();
    const LoadCaseResult expected = clamped(section, 2)
                                        .set("Thickness", 3)
                                        .set("Boundaries/load/Points", "1,1")
                                        .set("Boundaries/load/Force", "1; 2")
                                        .set("Output/Probes", "1,1")
                                        .solve();
    for (const Probe &probe : actual.probes)
      expect_near(probe.displacement, expected.probes[0].displacement, 1e-8);
    expect_near(reaction_of(actual, "wall"), {-1, -2, 0}, 1e-8);
  }
}

TEST(Force, IsSharedEquallyAmongPointsThroughAdaptiveCycles) {
  const LoadCaseResult result = in_subdomains(solid(Case::unit_box(2, 4), 0.3))
                                    .set("Mesh/Adaptive cycles", 2)
                                    .on("wall", "0", "Displacement", "0; 0")
                                    .set("Boundaries/load/Points", "1,1; 0.5,0.625; 1,1")
                                    .set("Boundaries/load/Force", "0; -2")
                                    .solve();
  expect_near(reaction_of(result, "wall"), {0, 2, 0}, 1e-8);
  EXPECT_NEAR(result.moments.at(0).second[2], 1.5, 1e-8);
}

TEST(Gravity, ActsOnEachMaterialsDensityBesideItsBodyForce) {
  for (const auto &[geometry, area] : {std::pair{"plane strain", 1.0}, {"axisymmetric", M_PI}}) {
    const LoadCaseResult result = on_rollers(2, "Q2-P1disc", 0)
                                      .set("Geometry", geometry)
                                      .set("Gravity", "0; -10")
                                      .set("Materials/m/Density", 3)
                                      .set("Materials/light/Where", "y > 0.5")
                                      .set("Materials/light/Poisson's ratio", 0)
                                      .set("Materials/light/Density", 1)
                                      .set("Materials/light/Body force", "0; 2")
                                      .solve();
    EXPECT_NEAR(reaction_of(result, "rollers")[1], (15 + 4) * area, 1e-8);
    expect_near(result.probes[0].displacement, {0, -(30 * 0.125 + 8 * 0.375), 0}, 1e-8);
  }
}

TEST(ThermalStrain, StressesABarBetweenWallsEvenIfItIsIncompressible) {
  for (const std::string &element : all_elements) {
    SCOPED_TRACE(element);
    const double nu = is_mixed(element) ? 0.5 : 0.3;
    const LoadCaseResult result =
        heated(on_rollers(3, element, nu), "100").on("wall", "1", "Slip", "true").solve();
    expect_near(result.probes[0].displacement, {0, 1 + nu, 1 + nu}, 1e-8);
    EXPECT_THAT(result.probes[0].stress, Pointwise(DoubleNear(1e-7), Stress{-1}));
    expect_near(reaction_of(result, "wall"), {-1, 0, 0}, 1e-8);
    EXPECT_NEAR(*result.strain_energy, 0.5, 1e-8);
  }
}

TEST(ThermalStrain, IsHeldAcrossThePlaneOnlyInPlaneStrain) {
  for (const double nu : {0.0, 0.001, 0.3, 0.5})
    for (const std::string geometry : {"plane strain", "plane stress", "axisymmetric"}) {
      SCOPED_TRACE(fmt::format("{} at {}", geometry, nu));
      const Probe corner =
          heated(on_rollers(2, "Q2-P1disc", nu), "100").set("Geometry", geometry).solve().probes[0];
      const double held = geometry == "plane strain" ? 1 : 0;
      expect_near(corner.displacement, {1 + held * nu, 1 + held * nu, 0}, 1e-8);
      EXPECT_THAT(corner.stress, Pointwise(DoubleNear(1e-7), Stress{0, 0, -held}));
    }
}

TEST(ThermalStrain, GivesTheStressesOfALongCylinderThatIsHotOutside) {
  // For T = r^2 and held ends: radial (1 - r^2) c, hoop (1 - 3 r^2) c, c = E alpha / (4 - 4 nu).
  for (const double nu : {0.3, 0.5}) {
    const Probe probe = heated(in_subdomains(solid(Case(2), nu)), "100*x^2")
                            .generate("subdivided_hyper_rectangle", "31,2 : 0,0 : 1,0.1 : true")
                            .set("Geometry", "axisymmetric")
                            .on("ends", "2,3", "Slip", "true")
                            .set("Output/Probes", "0.5,0.03")
                            .solve()
                            .probes[0];
    EXPECT_NEAR(probe.stress[0], 0.75 / (4 - 4 * nu), 1e-3);
    EXPECT_NEAR(probe.stress[2], 0.25 / (4 - 4 * nu), 1e-3);
  }
}

TEST(ThermalStrain, MayJumpBetweenCells) {
  const LoadCaseResult result = heated(on_rollers(2, "Q2-P1disc", 0), "y > 0.5 ? 100 : 0")
                                    .on("wall", "1", "Slip", "true")
                                    .solve();
  expect_near(result.probes[0].displacement, {0, 0.5, 0}, 1e-8);
}

TEST(ThermalStrain, NeedsRoomInAnIncompressibleBody) {
  const Case sealed = solid(Case::unit_box(3, 2), 0.5).on("walls", "", "Slip", "true");
  EXPECT_THAT(heated(sealed, "10").refusal(), HasSubstr("a volume that is 0.3 too large"));
  EXPECT_EQ(heated(sealed, "x - 0.5").refusal(), "accepted");
  EXPECT_THAT(heated(sealed, "sqrt(x - 0.1)").refusal(), HasSubstr("Temperature change"));
}

TEST(Foundation, AloneCarriesABody) {
  for_each_element(all_elements, [](int dimension, const std::string &element) {
    const LoadCaseResult result =
        in_subdomains(solid(Case::unit_box(dimension, 6 - dimension, element), 0))
            .on("soil", "2", "Spring stiffness", components(dimension, "7", "4", "9"))
            .on("top", "3", "Pressure", "2")
            .set("Output/Probes", dimension == 2 ? "1,1" : "1,1,1")
            .solve();
    expect_near(result.probes[0].displacement, {0, -2.5, 0}, 1e-8);
    expect_near(reaction_of(result, "soil"), {0, 2, 0}, 1e-8);
  });
}

TEST(Foundation, IsInSeriesWithAnIncompressibleCylinderThatIsPushedDown) {
  const LoadCaseResult result = in_subdomains(solid(Case::unit_box(2, 4), 0.5))
                                    .set("Geometry", "axisymmetric")
                                    .on("soil", "2", "Spring stiffness", "0; 3")
                                    .on("top", "3", "Displacement", "free; -4")
                                    .set("Output/Probes", "1,0")
                                    .solve();
  expect_near(result.probes[0].displacement, {1.5, -1, 0}, 1e-8);
  expect_near(reaction_of(result, "soil"), {0, 3 * M_PI, 0}, 1e-8);
  expect_near(reaction_of(result, "top"), {0, -3 * M_PI, 0}, 1e-8);
}

TEST(Foundation, SharesItsNodesWithAPrescribedDisplacement) {
  const LoadCaseResult result = in_subdomains(solid(Case::unit_box(2, 4), 0.3))
                                    .on("soil", "2", "Spring stiffness", "1 + x")
                                    .on("wall", "0", "Displacement", "0.3; -1")
                                    .solve();
  EXPECT_GT(reaction_of(result, "soil")[1], 0.1);
  expect_near(reaction_of(result, "soil") + reaction_of(result, "wall"), {}, 1e-9);
}

TEST(Foundation, HoldsOnlyTheDirectionsInWhichItIsStiff) {
  EXPECT_THAT(
      solid(Case::unit_box(2, 2), 0.3).on("soil", "2", "Spring stiffness", "0; 1").refusal(),
      HasSubstr("Unrestrained: translation along x."));
}

/// On a much softer one the rigid motion dwarfs the strains, which then take more digits.
TEST(Foundation, AsStiffAsTheBodyAddsAtMostFiveIterationsToAClamp) {
  for (const int dimension : {2, 3}) {
    const Case block = Case::unit_box(dimension, dimension == 2 ? 24 : 6)
                           .set("Solver/Method", "BDDC")
                           .set("Subdomains/Count", 18)
                           .set("Materials/m/Poisson's ratio", 0.5)
                           .on("top", "3", "Traction", components(dimension, "1", "-x", "0.5"));
    const auto iterations = [&](const std::string &entry, const std::string &value) {
      return Case(block).on("base", "2", entry, value).solve().solve.iterations;
    };
    const int clamped = iterations("Displacement", zero_vector(dimension));
    for (const char *stiffness : {"1", "1e3", "1e6"})
      EXPECT_LE(iterations("Spring stiffness", stiffness), clamped + 5) << stiffness;
  }
}

} // namespace
} // namespace suture
