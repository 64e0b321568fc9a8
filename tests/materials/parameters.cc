// The parameters of laws, load histories and obstacles.

#include "samples.h"

#include "input/load_history.h"

namespace suture {
namespace {

LameParameters lame_with(const Texts &law) {
  return case_with(law).materials[0].lame_parameters({});
}

TEST(LawParameters, DecideTheStrain) {
  EXPECT_FALSE(case_with({}).is_nonlinear());
  EXPECT_TRUE(case_with({}, {"Strain=finite"}).finite_strain);
  EXPECT_TRUE(case_with(treloar).finite_strain);
  EXPECT_FALSE(case_with(treloar, {"Strain=small"}).is_nonlinear());
  EXPECT_TRUE(case_with({}, {"Obstacles/plate/Distance=2 - y"}).is_nonlinear());
}

TEST(LawParameters, GiveInitialModuli) {
  EXPECT_NEAR(lame_with(treloar).mu, 0.4225, 1e-15);
  EXPECT_TRUE(std::isinf(lame_with(treloar).lambda));
  EXPECT_NEAR(lame_with({"Law=Mooney-Rivlin", "Coefficients=1; 0.5", "Bulk modulus=100"}).lambda,
              98, 1e-12);
  EXPECT_EQ(lame_with({"Law=neo-Hooke", "Young's modulus=3", "Poisson's ratio=0.5"}).mu, 1);
  const LameParameters block =
      lame_with({"Law=custom", "Energy=1.6/2*(I1-3-2*ln(J)) + 250*(J-1)^2"});
  EXPECT_NEAR(block.mu, 1.6, 1e-13);
  EXPECT_NEAR(block.lambda, 500, 1e-11);
  EXPECT_EQ(lame_with({"Law=custom", "Energy=0.3*(I1-3-2*ln(J))"}).lambda, 0);
  const Settings rivlin =
      case_with({"Law=custom", "Energy=I1 - 3", "Bulk modulus=inf"}, {"Strain=small"});
  EXPECT_NEAR(rivlin.materials[0].lame_parameters({}).mu, 2, 1e-14);
  EXPECT_TRUE(rivlin.warnings.empty());
  EXPECT_CONTAINS(case_with({"Law=custom", "Energy=I1 - 3", "Bulk modulus=99"}).warnings.at(0),
                  "stress of 2 at rest");
}

TEST(LawParameters, RepeatThemselves) {
  for (const auto &group : {rubbers, other_isotropic_laws, anisotropic_laws})
    for (const Texts &law : group) {
      const Settings first = case_with(law);
      const Settings again = parse_settings(first.as_parameter_file);
      EXPECT_EQ(again.as_parameter_file, first.as_parameter_file);
      EXPECT_EQ(again.materials[0].lame_parameters({}).mu,
                first.materials[0].lame_parameters({}).mu);
    }
}

TEST(LawParameters, AreRefusedWithTheirCause) {
  const std::vector<std::pair<Texts, const char *>> faults = {
      {{"Law=Yeoh"}, "needs its Coefficients (C10; C20; C30)"},
      {{"Law=neo-Hooke", "Shear modulus=1"}, "or two elastic constants"},
      {{"Law=Money-Rivlin"}, "Mooney-Rivlin"},
      {{"Coefficients=1"}, "has no Law"},
      {{"Law=Yeoh", "Coefficients=1; 2"}, "but 2 numbers are given"},
      {{"Law=Yeoh", "Coefficients=1, 2, 3"}, "by semicolons"},
      {{"Law=Ogden", "Coefficients=1; 2; 3"}, "mu1; alpha1; mu2; alpha2"},
      {{"Law=Ogden", "Coefficients=1; 0"}, "alpha1 must not be 0"},
      {{"Law=Gent", "Coefficients=1; -3"}, "Jm must be positive"},
      {{"Law=Mooney-Rivlin", "Coefficients=1; -2"}, "initial shear modulus of -2"},
      {{"Law=neo-Hooke", "Coefficients=1", "Poisson's ratio=0.49"}, "give a Bulk modulus"},
      {{"Law=St Venant-Kirchhoff", "Coefficients=1"}, "takes elastic constants"},
      {{"Energy=I1"}, "for Law = custom"},
      {{"Law=custom"}, "needs an Energy"},
      {{"Law=custom", "Energy=I1 - 3"}, "does not hold the volume"},
      {{"Law=custom", "Energy=I1*J^(-2/3)"}, "does not hold the volume"},
      {{"Law=custom", "Energy=(J - 1)^2"}, "does not resist shear"},
      {{"Law=custom", "Energy=sqrt(E11)"}, "no second derivative at rest"},
      {{"Law=custom", "Energy=I3"}, "\"I3\" is unknown"},
      {{"Law=custom", "Energy=I1 +"}, "ends too early"},
      {{"Law=custom", "Energy=pow(I1)"}, "takes 2 arguments"},
      {{"Law=custom", "Energy=I4"}, "needs a Fibre direction"},
      {{"Law=custom", "Energy=I1", "Fibre direction=1;0;0"}, "does not name I4"},
      {{"Law=custom", "Energy=I1 + I4", "Fibre direction=0;0;0", "Bulk modulus=inf"}, "is zero"},
      {{"Shear modulus=1 + time"}, "only loads and prescribed values"}};
  for (const auto &fault : faults)
    EXPECT_CONTAINS(refusal_of([&] { case_with(fault.first); }), fault.second);
  EXPECT_CONTAINS(refusal_of([] { case_with(anisotropic_laws[0], {"Strain=small"}); }),
                  "anisotropic");
  EXPECT_CONTAINS(refusal_of([] { case_with(treloar, {"Model=Stokes"}); }), "Model = Stokes");
  EXPECT_CONTAINS(refusal_of([] { case_with(other_isotropic_laws[1], {"Constants=J=2"}); }),
                  "Rename");
}

TEST(ObstacleParameters, AreRefusedWithTheirCause) {
  const std::string outline = "Obstacles/o/Outline=0,0; 1,0; 1,1",
                    distance = "Obstacles/o/Distance=y";
  const std::vector<std::pair<Texts, const char *>> faults = {
      {{"Model=Stokes", "Strain=finite"}, "Model = Stokes"},
      {{"Model=Stokes", distance}, "Model = Stokes"},
      {{"Obstacles/o/Friction=0.1"}, "no shape"},
      {{outline}, "In 3D, give a Distance"},
      {{"Dimension=2", outline, distance}, "exclude each other"},
      {{"Dimension=2", "Obstacles/o/Outline=0,0; 1,0"}, "three corners"},
      {{distance, "Obstacles/o/Fillet radius=1"}, "not of a Distance"},
      {{"Obstacles/o/Distance=2"}, "must depend on x"},
      {{"Obstacles/o/Distance=y - time"}, "only loads and prescribed values"},
      {{distance, "Obstacles/o/Displacement=x; 0; 0"}, "does not depend on x"},
      {{distance, "Obstacles/o/Friction=-1"}, "at least 0"},
      {{"Steps/End time=0"}, "positive"}};
  for (const auto &fault : faults)
    EXPECT_CONTAINS(refusal_of([&] { case_with({}, fault.first); }), fault.second);
}

TEST(ObstacleParameters, GiveAPunchNoSurfaceOnTheAxis) {
  for (const std::string outline : {"0,1; 2,1; 2,3; 0,3", "2,3; 0,3; 0,2; 0,1; 2,1; 2,3"})
    EXPECT_EQ(
        case_with({}, {"Dimension=2", "Geometry=axisymmetric", "Obstacles/o/Outline=" + outline})
            .obstacles[0]
            .outline,
        (std::vector<Point>{{0, 1}, {2, 1}, {2, 3}, {0, 3}, {-2, 3}, {-2, 1}}));
}

TEST(LoadHistory, ScalesWhatDoesNotNameTime) {
  const Settings first = case_with(
      {"Density=1", "Body force=x; time*x; 8", "Thermal expansion=1", "Temperature change=12"},
      {"Steps/End time=4", "Gravity=time^2; 4; 0", "Boundaries/a/Rigid=true",
       "Boundaries/a/Force=4; 1 + Time; 0", "Boundaries/a/Moment=time^2; 0; 0",
       "Boundaries/a/Rotation=free; 2; time^2", "Boundaries/b/Displacement=4*y; free; time^2",
       "Boundaries/b/Pressure=8", "Obstacles/o/Distance=y", "Obstacles/o/Displacement=4; time^2; 0",
       "Load cases/one/Gravity=time^2; 4; 0", "Load cases/two/Obstacles/o/Displacement=0; 0; 3"});
  for (const Settings &settings : {first, parse_settings(first.as_parameter_file)}) {
    const LoadCase &end = settings.load_cases.at(0);
    EXPECT_EQ(end.boundaries[0].force, (Point{4, 5, 0}));
    EXPECT_EQ(end.gravity[0]({}), 16);
    const LoadCase now = at_time(settings, end, 3);
    EXPECT_EQ(now.body_forces[0][0]({2, 0, 0}), 1.5);
    EXPECT_EQ(now.body_forces[0][1]({2, 0, 0}), 6);
    EXPECT_EQ(now.temperature_changes[0].value()({}), 9);
    EXPECT_EQ(now.gravity[0]({}), 9);
    EXPECT_EQ(now.gravity[1]({}), 3);
    EXPECT_EQ(now.boundaries[0].force, (Point{3, 4, 0}));
    EXPECT_EQ(now.boundaries[0].moment, (Point{9, 0, 0}));
    EXPECT_EQ(now.boundaries[0].rotation, (Point{0, 1.5, 9}));
    EXPECT_EQ(now.boundaries[1].values[0]({0, 2, 0}), 6);
    EXPECT_EQ(now.boundaries[1].values[2]({}), 9);
    EXPECT_EQ(now.boundaries[1].pressure.value()({}), 6);
    EXPECT_EQ(now.obstacle_displacements.at(0), (Point{3, 9, 0}));
    EXPECT_EQ(at_time(settings, settings.load_cases.at(1), 2).obstacle_displacements.at(0),
              (Point{0, 0, 1.5}));
  }
}

TEST(LoadHistory, LetsAUsersConstantWin) {
  for (const char *constant : {"Constants=time = 6", "Constants=TIME = 6"}) {
    const Settings settings =
        case_with({"Shear modulus=time", "Body force=time; 0; 0"}, {constant});
    EXPECT_EQ(at_time(settings, settings.load_cases[0], 0.5).body_forces[0][0]({}), 3);
  }
}

} // namespace
} // namespace suture
