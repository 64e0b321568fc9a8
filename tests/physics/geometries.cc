// Plane stress, thickness and axisymmetry, against closed forms.

#include "fixtures.h"

namespace suture {
namespace {

using Stress = std::array<double, 6>;
using testing::DoubleNear;
using testing::Pointwise;

/// Of an order of convergence: meshes this coarse are not quite in the asymptotic range.
constexpr double slack = 0.3;

Case in_subdomains(Case test) {
  return test.set("Solver/Method", "BDDC").set("Subdomains/Count", 4);
}

Case revolved(Case test) { return test.set("Geometry", "axisymmetric"); }

TEST(PlaneStress, IsExactWithEveryElementUpToIncompressibility) {
  for (const std::string &element : all_elements)
    for (const double nu : {0.3, 0.5}) {
      SCOPED_TRACE(fmt::format("{} at {}", element, nu));
      const LoadCaseResult result = in_subdomains(solid(Case::unit_box(2, 4, element), nu))
                                        .set("Geometry", "plane stress")
                                        .set("Thickness", 0.25)
                                        .set("Mesh/Distortion", 0.2)
                                        .on("left", "0", "Displacement", "0; free")
                                        .on("bottom", "2", "Slip", "true")
                                        .on("right", "1", "Force", "0.5; 0")
                                        .on("top", "3", "Pressure", "1")
                                        .set("Output/Probes", "1,1")
                                        .solve();
      expect_near(result.probes[0].displacement, {2 + nu, -1 - 2 * nu, 0}, 1e-8);
      EXPECT_THAT(result.probes[0].stress, Pointwise(DoubleNear(1e-8), Stress{2, -1}));
      expect_near(reaction_of(result, "left"), {-0.5, 0, 0}, 1e-8);
      expect_near(reaction_of(result, "bottom"), {0, 0.25, 0}, 1e-8);
      EXPECT_NEAR(*result.strain_energy, 0.25 * (5 + 4 * nu) / 2, 1e-8);
      EXPECT_LT(*result.error_estimate, 1e-3);
    }
}

TEST(PlaneStress, LetsAFramedRubberSheetGrowThinner) {
  const LoadCaseResult result = solid(Case::unit_box(2, 3), 0.5)
                                    .set("Geometry", "plane stress")
                                    .on("frame", "", "Displacement", "-x; -y")
                                    .set("Output/Probes", "0.4,0.4")
                                    .solve();
  EXPECT_THAT(result.probes[0].stress, Pointwise(DoubleNear(1e-9), Stress{-2, -2}));
  EXPECT_NEAR(result.extremes.at(0).second.principal_strain->value, 2, 1e-9);
}

TEST(PlaneStress, MeetsTheEllipticMembraneOfNafemsLe1) {
  const LoadCaseResult result = in_subdomains(Case::unit_box(2, 32))
                                    .set("Mesh/Transform", "(2000 + 1250*x^1.5) * cos(pi/2*y^1.5); "
                                                           "(1000 + 1750*x^1.5) * sin(pi/2*y^1.5)")
                                    .set("Geometry", "plane stress")
                                    .set("Thickness", 100)
                                    .set("Materials/steel/Young's modulus", 210e3)
                                    .on("rim", "1", "Pressure", "-10")
                                    .on("long axis", "2", "Slip", "true")
                                    .on("short axis", "3", "Slip", "true")
                                    .set("Output/Probes", "2000,0")
                                    .solve();
  EXPECT_NEAR(result.probes[0].stress[1], 92.7, 0.01 * 92.7);
  EXPECT_NEAR(reaction_of(result, "long axis")[1], -10 * 100 * 3250, 1);
}

TEST(Geometry, FollowsTheElementsOfAnAbaqusFileUnlessItIsGiven) {
  const ScratchFolder folder;
  const auto pulled_square = [&](const std::string &type) {
    const std::string text =
        "*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*Element, type=" + type + "\n1,1,2,3,4\n";
    return solid(Case(2).set("Mesh/File", folder.write(type + ".inp", text)), 0.5)
        .set("Boundaries/left/Where", "x < 0.001")
        .set("Boundaries/left/Displacement", "0; free")
        .set("Boundaries/bottom/Where", "y < 0.001")
        .set("Boundaries/bottom/Displacement", "free; 0")
        .set("Boundaries/right/Where", "x > 0.999")
        .set("Boundaries/right/Traction", "1; 0")
        .set("Output/Probes", "1,1");
  };
  const auto corner = [](const Case &test) { return test.solve().probes[0].displacement; };
  expect_near(corner(pulled_square("CPE4")), {0.75, -0.75, 0}, 1e-9);
  expect_near(corner(pulled_square("CPS4R")), {1, -0.5, 0}, 1e-9);
  expect_near(corner(pulled_square("CAX4H")), {0.5, -1, 0}, 1e-9);
  expect_near(corner(pulled_square("CPS4").set("Geometry", "plane strain")), {0.75, -0.75, 0},
              1e-9);
  EXPECT_THAT(pulled_square("CAX4").set("Thickness", 2).refusal(),
              AllOf(HasSubstr("has no Thickness"), HasSubstr("CAX4.inp make the model")));
}

TEST(Axisymmetry, IsExactForAUniformStressWithEveryElement) {
  for (const std::string &element : all_elements) {
    SCOPED_TRACE(element);
    const double nu = is_mixed(element) ? 0.5 : 0.3;
    const LoadCaseResult result = in_subdomains(revolved(solid(Case::unit_box(2, 4, element), nu)))
                                      .set("Mesh/Distortion", 0.2)
                                      .on("floor", "2", "Slip", "true")
                                      .on("mantle", "1", "Pressure", "1")
                                      .on("top", "3", "Force", "0; 3*pi")
                                      .set("Output/Probes", "1,1; 0,0.6")
                                      .solve();
    expect_near(result.probes[0].displacement, {-1 - 2 * nu, 3 + 2 * nu, 0}, 1e-8);
    for (const Probe &probe : result.probes)
      EXPECT_THAT(probe.stress, Pointwise(DoubleNear(1e-7), Stress{-1, 3, -1}));
    ASSERT_EQ(result.reactions.size(), 1U);
    expect_near(reaction_of(result, "floor"), {0, -3 * M_PI, 0}, 1e-8);
    EXPECT_NEAR(*result.strain_energy, M_PI * (11 + 10 * nu) / 2, 1e-7);
  }
}

/// u = w + a grad(x^2 e^y), with mu = 1, div w = 0 and a = 1 / (lambda + 2). All the outline is
/// selected, of which the axis must not be held.
ErrorNorms manufactured_errors(const Case &test, double nu, const std::string &field) {
  const double a = (1 - 2 * nu) / (2 - 2 * nu);
  const std::string exact =
      fmt::format("-(x + x^3)*cos(y) + {0}*2*x*exp(y); (2 + 4*x^2)*sin(y) + {0}*x^2*exp(y)", a);
  // It vanishes on all sides but the axis.
  const std::string wrong_on_axis = " + (1 - x)*y*(1 - y)";
  return revolved(test)
      .set("Solver/Tolerance", 1e-9)
      .set("Mesh/Distortion", 0.15)
      .set("Materials/m/Body force",
           "(7*x - x^3)*cos(y) - 2*x*exp(y); (4*x^2 - 14)*sin(y) - (4 + x^2)*exp(y)")
      .on("all", "", field, exact + wrong_on_axis)
      .set("Output/Exact " + field, exact)
      .set("Output/Exact pressure", fmt::format("{}*(4 + x^2)*exp(y)", 4 * a / 3 - 1))
      .solve()
      .errors;
}

void expect_full_order(const std::string &element, const std::function<ErrorNorms(Case)> &errors) {
  SCOPED_TRACE(element);
  const int order = element == "Q1" || element == "P1" || element == "Q2-P0" ? 2 : 3;
  const ErrorNorms coarse = errors(Case::unit_box(2, 10, element));
  const ErrorNorms fine = errors(Case::unit_box(2, 20, element));
  EXPECT_GT(std::log2(*coarse.displacement_l2 / *fine.displacement_l2), order - slack);
  EXPECT_GT(std::log2(*coarse.displacement_h1 / *fine.displacement_h1), order - 1 - slack);
  EXPECT_GT(std::log2(*coarse.pressure_l2 / *fine.pressure_l2), order - 1 - slack);
}

TEST(Axisymmetry, KeepsTheOrderOfEveryElement) {
  for (const std::string &element : all_elements)
    expect_full_order(element, [&](const Case &box) {
      const double nu = is_mixed(element) ? 0.5 : 0.3;
      return manufactured_errors(solid(box, nu).set("Materials/m/Shear modulus", 1), nu,
                                 "displacement");
    });
  for (const char *form : {"symmetric", "Laplacian"})
    for (const char *element : {"Q2-P1disc", "P2-P1"})
      expect_full_order(element, [&](const Case &box) {
        return manufactured_errors(fluid(box).set("Viscous form", form), 0.5, "velocity");
      });
}

TEST(Axisymmetry, GivesLamesHollowSphere) {
  for (const char *element : {"Q2-P1disc", "P2b-P1disc"}) {
    SCOPED_TRACE(element);
    // u = p a^3 b^3 / (4 mu r^2 (b^3 - a^3)), and the hoop stress inside is 5 p / 7.
    const LoadCaseResult result =
        in_subdomains(revolved(solid(Case::unit_box(2, 12, element), 0.5)))
            .set("Mesh/Transform", "2^x*cos(pi/2*y); 2^x*sin(pi/2*y)")
            .on("equator", "2", "Slip", "true")
            .on("inside", "0", "Pressure", "1")
            .set("Output/Probes", "1,0; 0,1")
            .solve();
    expect_near(result.probes[0].displacement, {6. / 7, 0, 0}, 2e-4);
    expect_near(result.probes[1].displacement, {0, 6. / 7, 0}, 5e-4);
    for (const Probe &probe : result.probes)
      EXPECT_NEAR(probe.stress[2], 5. / 7, 0.02);
    EXPECT_NEAR(reaction_of(result, "equator")[1], -M_PI, 1e-8);
  }
}

TEST(Axisymmetry, GivesHagenAndPoiseuillesPipeFlow) {
  const LoadCaseResult result = in_subdomains(revolved(fluid(Case::unit_box(2, 4), 2)))
                                    .on("inlet", "2", "Velocity", "0; free")
                                    .on("inlet", "2", "Pressure", "8")
                                    .on("outlet", "3", "Velocity", "0; free")
                                    .on("wall", "1", "Velocity", "0; 0")
                                    .set("Output/Probes", "0,0.5; 0.3,0.25")
                                    .solve();
  expect_near(result.probes[0].displacement, {0, 1, 0}, 1e-8);
  expect_near(result.probes[1].displacement, {0, 0.91, 0}, 1e-8);
  EXPECT_NEAR(result.probes[1].pressure, 6, 1e-7);
  EXPECT_NEAR(reaction_of(result, "wall")[1], -8 * M_PI, 1e-7);
}

/// The wall's nodal normals balance only a constant pressure exactly.
TEST(Axisymmetry, BringsAHeavyFluidToRestInASlipperySphereAtTheFullOrder) {
  for (const char *element : {"Q2-P1disc", "P2b-P1disc"}) {
    SCOPED_TRACE(element);
    const auto errors = [&](int n_levels) {
      return revolved(fluid(Case(2).use_element(element)))
          .generate("half_hyper_ball", "0,0 : 1")
          .set("Mesh/Refinements", n_levels)
          .set("Materials/m/Body force", "0; -1")
          .on("wall", "", "Slip", "true")
          .set("Output/Exact velocity", "0; 0")
          .set("Output/Exact pressure", "100 - y")
          .solve()
          .errors;
    };
    const ErrorNorms coarse = errors(3);
    const ErrorNorms fine = errors(4);
    EXPECT_GT(std::log2(*coarse.displacement_l2 / *fine.displacement_l2), 3 - slack);
    EXPECT_GT(std::log2(*coarse.pressure_l2 / *fine.pressure_l2), 2 - slack);
  }
}

TEST(Axisymmetry, NeedsOnlyAnAxialSupportAndAMeshOnOneSide) {
  const Case cylinder = revolved(solid(Case::unit_box(2, 3), 0.3));
  EXPECT_THAT(cylinder.refusal(), HasSubstr("Unrestrained: translation along y."));
  const Case held = Case(cylinder).on("floor", "2", "Displacement", "free; 0");
  EXPECT_EQ(Case(held).set("Mesh/Transform", "x + 5; y").refusal(), "accepted");
  EXPECT_EQ(Case(held).on("axis", "0", "Slip", "true").refusal(), "accepted");
  EXPECT_THAT(Case(held).set("Mesh/Transform", "x - 0.5; y").refusal(),
              HasSubstr("the mesh reaches x = -0.5"));
  EXPECT_THAT(Case(held).on("bore", "0", "Pressure", "1").refusal(),
              HasSubstr("Boundaries/bore: it selects only the axis"));
}

} // namespace
} // namespace suture
