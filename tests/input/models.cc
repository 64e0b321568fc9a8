// Geometries, total forces, foundations and rigid boundaries.

#include "samples.h"

namespace suture {
namespace {

using Texts = std::vector<std::string>;

const std::string plane_case = R"(
set Dimension = 2
set Mesh/File = part.msh
set Materials/rubber/Shear modulus = 1
set Boundaries/hub/Regions = hub
)";

TEST(Models, HoldWhatTheFileSays) {
  const Settings first = parse_settings(
      sample_case,
      {"Gravity=0;0;-9.81", "Materials/rubber/Density=2", "Materials/rubber/Thermal expansion=1e-4",
       "Materials/rubber/Temperature change=10*x", "Boundaries/hub/Rigid=true",
       "Boundaries/hub/Rotation=0.1;free;0", "Boundaries/hub/Moment=0;n;0",
       "Boundaries/hub/Force=1;2;3", "Boundaries/hub/Reference point=1,h,0",
       "Boundaries/bore/Normal displacement=-h", "Boundaries/bore/Corner angle=50",
       "Boundaries/top/Spring stiffness=7", "Output/Stiffness matrix=HUB",
       "Load cases/a/Gravity=1;0;0", "Load cases/a/Boundaries/hub/Rotation=0;free;0.2",
       "Load cases/b/Boundaries/hub/Force=", "Load cases/b/Materials/rubber/Temperature change=3"});
  for (const Settings &settings : {first, parse_settings(first.as_parameter_file)}) {
    const BoundarySettings &hub = settings.boundaries.at(2);
    EXPECT_EQ(hub.prescribed_rotation, (std::array{true, false, true}));
    EXPECT_EQ(hub.reference_point, (Point{1, 0.25, 0}));
    EXPECT_EQ(settings.output.stiffness_matrix, "hub");
    EXPECT_TRUE(settings.boundaries.at(3).slip);
    EXPECT_EQ(settings.boundaries.at(3).corner_angle, 50);
    EXPECT_EQ(settings.boundaries.at(1).spring_stiffness.at(2)({}), 7);
    const LoadCase &a = settings.load_cases.at(0);
    const LoadCase &b = settings.load_cases.at(1);
    EXPECT_EQ(a.gravity.at(0)({}), 1);
    EXPECT_EQ(b.gravity.at(2)({}), -9.81);
    EXPECT_EQ(a.temperature_changes.at(0).value()({2, 0, 0}), 20);
    EXPECT_EQ(b.temperature_changes.at(0).value()({2, 0, 0}), 3);
    EXPECT_EQ(a.boundaries.at(2).rotation, (Point{0, 0, 0.2}));
    EXPECT_EQ(b.boundaries.at(2).rotation, (Point{0.1, 0, 0}));
    EXPECT_EQ(a.boundaries.at(2).force, (Point{1, 2, 3}));
    EXPECT_FALSE(b.boundaries.at(2).force);
    EXPECT_EQ(b.boundaries.at(2).moment, (Point{0, 4, 0}));
    EXPECT_EQ(b.boundaries.at(3).normal_displacement.value()({}), -0.25);
  }
}

TEST(Models, TurnAboutZInThePlane) {
  const Settings settings =
      parse_settings(plane_case, {"Boundaries/hub/Rigid=true", "Boundaries/hub/Rotation=free",
                                  "Boundaries/hub/Moment=5", "Boundaries/hub/Displacement=0;0"});
  EXPECT_EQ(settings.boundaries.at(0).prescribed_rotation, (std::array<bool, 3>{}));
  EXPECT_EQ(settings.load_cases.at(0).boundaries.at(0).moment, (Point{0, 0, 5}));
}

TEST(Models, KeepARigidRingOnItsAxis) {
  const Settings settings =
      parse_settings(plane_case, {"Geometry=axisymmetric", "Boundaries/hub/Rigid=true"});
  EXPECT_EQ(settings.boundaries.at(0).prescribed, (std::array{true, false, false}));
  EXPECT_TRUE(settings.boundaries.at(0).prescribed_rotation[2]);
}

TEST(Models, RefuseContradictionsAndGapsWithTheirCause) {
  const std::string hub = "Boundaries/hub/";
  const std::string rigid = hub + "Rigid=true";
  const std::string round = "Geometry=axisymmetric";
  const Texts flow = {"Model=Stokes", "Materials/rubber/Shear modulus="};
  const std::pair<Texts, const char *> cases[] = {
      {{"Dimension=3", round}, "for models in two dimensions"},
      {{"Dimension=3", "Thickness=2"}, "Only a plane model"},
      {{"Thickness=0"}, "positive"},
      {{round, "Thickness=2"}, "has no Thickness"},
      {{round, "Gravity=-9.81;0", "Materials/rubber/Density=1"}, "along the axis y"},
      {{round, rigid, hub + "Moment=1"}, "only move along the axis"},
      {{round, rigid, hub + "Displacement=1;0"}, "only move along the axis"},
      {{flow[0], flow[1], "Geometry=plane stress"}, "Plane stress does not apply"},
      {{flow[0], flow[1], "Materials/rubber/Thermal expansion=1"}, "does not apply"},
      {{flow[0], flow[1], hub + "Normal displacement=1"}, "Set Normal velocity"},
      {{flow[0], flow[1], "Viscous form=Laplacian", rigid}, "Viscous form = symmetric"},
      {{"Gravity=0;-1"}, "\"rubber\" has no Density"},
      {{"Load cases/a/Gravity=0;-1"}, "\"rubber\" has no Density"},
      {{"Gravity=0;0;-1"}, "must have 2 components"},
      {{"Materials/rubber/Density=-1"}, "at least 0"},
      {{"Materials/rubber/Temperature change=1"}, "no Thermal expansion"},
      {{"Load cases/a/Materials/rubber/Temperature change=1"}, "no Thermal expansion"},
      {{hub + "Force=x;0"}, "does not depend on x"},
      {{hub + "Force=1;1", hub + "Displacement=free;0"},
       "Both Force and Displacement are given in y"},
      {{hub + "Moment=1"}, "Only a rigid boundary takes a Moment"},
      {{hub + "Rotation=0"}, "Only a rigid boundary takes a Rotation"},
      {{hub + "Reference point=0,0"}, "neither rigid nor held"},
      {{rigid, hub + "Rotation=0;0;1"}, "one component in 2D"},
      {{rigid, hub + "Rotation=0", hub + "Moment=1"}, "Both Moment and Rotation"},
      {{rigid, hub + "Displacement=y;0"}, "cannot depend on x, y or z"},
      {{rigid, hub + "Slip=true"}, "Slip and Rigid exclude"},
      {{rigid, hub + "Points=0,0"}, "made of faces"},
      {{rigid, "Load cases/a/" + hub + "Rotation=1"}, "which components are free"},
      {{"Load cases/a/" + hub + "Normal displacement=1"}, "which components are free"},
      {{hub + "Normal displacement=1", hub + "Displacement=0;free"}, "exclude each other"},
      {{hub + "Normal displacement=1", hub + "Pressure=1"}, "Pressure has no effect"},
      {{hub + "Corner angle=30"}, "no effect without Slip"},
      {{hub + "Slip=true", hub + "Corner angle=180"}, "between 0 and 180"},
      {{hub + "Spring stiffness=1;-1"}, "at least 0"},
      {{hub + "Spring stiffness=1", hub + "Displacement=0;0"}, "A spring has no effect"},
      {{hub + "Spring stiffness=1", hub + "Regions=", hub + "Points=0,0"}, "acts on faces"},
      {{"Output/Stiffness matrix=hub"}, "Set Rigid = true"},
      {{"Output/Stiffness matrix=hubs"}, "Did you mean \"hub\"?"}};
  for (const auto &item : cases)
    EXPECT_CONTAINS(refusal_of([&] { parse_settings(plane_case, item.first); }), item.second);
}

TEST(Materials, WarnOfAModulusForgottenBesideAnother) {
  const std::string steel = "Materials/steel/Poisson's ratio=0.3";
  EXPECT_CONTAINS(parse_settings(plane_case, {steel}).warnings.at(0),
                  "Materials/steel: Its Young's modulus is not given");
  EXPECT_TRUE(parse_settings(plane_case).warnings.empty());
  EXPECT_TRUE(
      parse_settings(plane_case, {steel, "Materials/rubber/Shear modulus="}).warnings.empty());
}

} // namespace
} // namespace suture
