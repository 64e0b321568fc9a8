#include "samples.h"

#include "input/reference.h"
#include <support/scratch_folder.h>

#include <fmt/format.h>

#include <random>

namespace suture {
namespace {

using Texts = std::vector<std::string>;

LameParameters material_of(const Texts &assignments, const Point &centre = {}) {
  std::string text = "set Mesh/File = a.msh\nsubsection Materials\nsubsection m\n";
  for (const std::string &assignment : assignments)
    text += "set " + assignment + "\n";
  return parse_settings(text + "end\nend").materials.at(0).lame_parameters(centre);
}

TEST(Settings, HoldWhatTheFileSays) {
  const Settings settings = parse_settings(sample_case, {}, "cases/beam.prm");
  EXPECT_EQ(settings.mesh.arguments, "8,4,4 : 0,0,0 : 1,0.25,0.25 : true");
  EXPECT_EQ(settings.materials.at(0).origin, "cases/beam.prm:8: Materials/rubber");
  EXPECT_EQ(settings.boundaries.at(0).regions, Texts({"0", "left, upper"}));
  EXPECT_EQ(settings.boundaries.at(0).prescribed, (std::array{true, false, true}));
  ASSERT_EQ(settings.load_cases.size(), 1U);
  const LoadCase &loads = settings.load_cases[0];
  EXPECT_EQ(loads.body_forces.at(0).at(2)({}), -1e-3);
  EXPECT_EQ(loads.boundaries.at(0).values.at(2)({0, 8, 0}), 2);
  EXPECT_TRUE(loads.boundaries.at(0).traction.empty());
  EXPECT_EQ(settings.solver.method, Method::feti_dp);
  EXPECT_EQ(settings.solver.tolerance, SolverSettings().tolerance);
  EXPECT_EQ(settings.output.directory, "output/beam");
}

TEST(Settings, OverridesChangeValuesAndCreateSubsections) {
  const Settings settings =
      parse_settings(sample_case, {"solver/method=bdd", "Solver/Method=BDDC", "Constants/n=6",
                                   "Solver/Constraints=Edges, flux", "Materials/steel/Where=x>h",
                                   "Subdomains/Count=n/2,2,1", "Output/Probes=1,h,0; (0, 0, 1d0)"});
  EXPECT_EQ(settings.solver.method, Method::bddc);
  const ConstraintKinds &kinds = settings.solver.constraints;
  EXPECT_TRUE(kinds.edges && kinds.flux && !kinds.automatic && !kinds.vertices);
  EXPECT_EQ(settings.materials.at(1).name, "steel");
  EXPECT_EQ(settings.subdomains.count, std::vector({3, 2, 1}));
  EXPECT_EQ(settings.output.probes, std::vector<Point>({{1, 1.0 / 6, 0}, {0, 0, 1}}));
  EXPECT_EQ(parse_settings(sample_case, {"Subdomains/Count=3,2,2", "Subdomains/Partitioner=metis"})
                .subdomains.count,
            std::vector({12}));
}

TEST(Settings, RefuseBadValuesByName) {
  const std::pair<Texts, const char *> cases[] = {
      {{"Solver/Tolerence=1"}, "Did you mean \"Tolerance\"?"},
      {{"Solver/Method=FETIDP"}, "Did you mean \"FETI-DP\"?"},
      {{"Solver/Method="}, "--set: Solver/Method: The value is missing"},
      {{"Solver/Tolerance=x"}, "does not depend on x"},
      {{"Solver/Maximum iterations=2.5"}, "not a whole number"},
      {{"Solver/Maximum iterations=1.000"}, "ambiguous"},
      {{"Solver/Constraints=none, edges"}, "cannot be combined"},
      {{"Materials/rubber/Poisson's ratio=0,3"}, "decimal comma"},
      {{"Materials/rubber/Poisson's ratio=0.51"}, "above -1 and at most 0.5"},
      {{"Materials/rubber/Young's modulus=2 MPa"}, "Leave out units"},
      {{"Materials/rubber/Shear modulus=1"}, "Give only two"},
      {{"Materials/rubber/Viscosity=1"}, "does not apply to Model = elasticity"},
      {{"Materials/rubber/Body force=0, 0, -1"}, "must have 3 components"},
      {{"Materials/Regions=1"}, "subsection with a name of your own"},
      {{"Model=Stokes"}, "case.prm:9: Materials/rubber/Young's modulus: This does not apply"},
      {{"Viscous form=Laplacian"}, "Stokes only"},
      {{"Mesh/File=a.msh"}, "Both File and Generator"},
      {{"Mesh/Generator="}, "There is no mesh"},
      {{"Boundaries/clamp/Slip=true"}, "exclude each other"},
      {{"Boundaries/top/Displacement=0;0;0"}, "A load has no effect"},
      {{"Boundaries/top/Where=", "Boundaries/top/Points=0,0,0"}, "act on faces"},
      {{"Subdomains/Count=4,4"}, "neither a total nor 3"},
      {{"Output/Probes=0,5,0,5,1"}, "must have 3 coordinates"},
      {{"Constants=pi=3"}, "already has a meaning"},
      {{"Constants/m=3"}, "no such constant"},
      {{"Load cases/a/Boundaries/tip/Pressure=1"}, "Did you mean \"top\"?"},
      {{"Load cases/a/Materials/rubber/Young's modulus=1"}, "no such parameter"},
      {{"Load cases/a/Boundaries/clamp/Displacement=0;0;0"}, "which components are free"}};
  for (const auto &item : cases)
    EXPECT_CONTAINS(refusal_of([&] { parse_settings(sample_case, item.first); }), item.second);
}

TEST(Materials, AnyTwoModuliGiveTheSameSolid) {
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> uniform(-0.6, 20);
  for (int trial = 0; trial < 10; ++trial) {
    const double mu = std::exp(uniform(generator));
    const double lambda = mu * uniform(generator);
    const Texts given = {
        fmt::format("Young's modulus = {}", mu * (3 * lambda + 2 * mu) / (lambda + mu)),
        fmt::format("Poisson's ratio = {}", lambda / (2 * (lambda + mu))),
        fmt::format("Shear modulus = {}", mu), fmt::format("Bulk modulus = {}", lambda + mu / 1.5)};
    for (std::size_t i = 0; i < given.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) {
        const LameParameters lame = material_of({given[i], given[j]});
        EXPECT_NEAR(lame.mu / mu, 1, 1e-12);
        EXPECT_NEAR(lame.lambda / mu, lambda / mu, 1e-11);
      }
  }
}

TEST(Materials, CanBeExactlyIncompressible) {
  for (const Texts &given : {Texts{"Young's modulus = 0.3", "Poisson's ratio = 0.5"},
                             Texts{"Young's modulus = 0.3", "Bulk modulus = Inf"},
                             Texts{"Young's modulus = 0.3", "Shear modulus = 0.1"},
                             Texts{"Shear modulus = 0.1", "Bulk modulus = inf"}}) {
    EXPECT_DOUBLE_EQ(material_of(given).mu, 0.1);
    EXPECT_EQ(material_of(given).lambda, INFINITY);
  }
}

TEST(Materials, HaveDefaultsAndRanges) {
  EXPECT_DOUBLE_EQ(material_of({}).mu, 1 / 2.6);
  EXPECT_DOUBLE_EQ(material_of({"Shear modulus = 2"}).lambda, 3);
  EXPECT_EQ(material_of({"Poisson's ratio = 0"}).lambda, 0);
  const auto refusal = [](const Texts &given) {
    return refusal_of([&] { material_of(given, {2, 0, 0}); });
  };
  EXPECT_CONTAINS(refusal({"Young's modulus = 1 - x"}), "gives -1 at (2, 0, 0)");
  EXPECT_CONTAINS(refusal({"Young's modulus = 4", "Shear modulus = 1"}), "describe no material");
  EXPECT_CONTAINS(refusal({"Young's modulus = 10", "Bulk modulus = 1"}), "describe no material");
  EXPECT_CONTAINS(refusal({"Poisson's ratio = 0.5", "Bulk modulus = 1"}), "describe no material");
  EXPECT_CONTAINS(refusal({"Bulk modulus = inf"}), "describe no material");
}

TEST(Materials, FluidsHaveAViscosity) {
  const Settings settings =
      parse_settings("set Model = Stokes\nset Mesh/File = a\nset Materials/oil/Viscosity = 7");
  EXPECT_EQ(settings.materials.at(0).lame_parameters({}).mu, 7);
  EXPECT_EQ(settings.materials.at(0).lame_parameters({}).lambda, INFINITY);
}

const std::string load_cases = R"(
subsection Load cases
  subsection as it is
  end
  subsection pushed \#2 / "pulled"
    set Boundaries/TOP/Pressure = 3
    set Materials/rubber/Body force =
    subsection Boundaries
      set clamp/Displacement = 1; free; 0
    end
  end
end
)";

TEST(LoadCases, InheritWhatTheyDoNotSet) {
  const std::vector<LoadCase> cases = parse_settings(sample_case + load_cases).load_cases;
  ASSERT_EQ(cases.size(), 2U);
  EXPECT_EQ(cases[1].name, "pushed #2 / \"pulled\"");
  EXPECT_FALSE(cases[0].boundaries.at(1).pressure);
  EXPECT_EQ(cases[1].boundaries.at(1).pressure.value()({}), 3);
  EXPECT_EQ(cases[1].boundaries.at(1).traction.at(2)({}), -2);
  EXPECT_EQ(cases[0].boundaries.at(0).values.at(0)({}), 0);
  EXPECT_EQ(cases[1].boundaries.at(0).values.at(0)({}), 1);
  EXPECT_EQ(cases[0].body_forces.at(0).size(), 3U);
  EXPECT_TRUE(cases[1].body_forces.at(0).empty());
}

TEST(Settings, TheirParameterFileRepeatsThemFromAnyFolder) {
  const Settings first =
      parse_settings(sample_case + load_cases + "set Mesh/File = part.msh",
                     {"Mesh/Generator=", "Solver/Tolerance=1/3"}, "odd {a|b} #1/case.prm");
  const Settings second = parse_settings(first.as_parameter_file, {}, "/elsewhere/parameters.prm");
  EXPECT_EQ(second.as_parameter_file, first.as_parameter_file);
  EXPECT_EQ(second.mesh.file, std::filesystem::current_path() / "odd {a|b} #1/part.msh");
  EXPECT_EQ(second.solver.tolerance, 1.0 / 3);
  EXPECT_TRUE(second.load_cases.at(1).body_forces.at(0).empty());
}

TEST(Reference, TheDocumentedCaseIsValid) {
  const Settings settings = parse_settings(documented_case());
  EXPECT_EQ(settings.materials.at(0).lame_parameters({}).lambda, INFINITY);
  EXPECT_EQ(settings.solver.max_iterations, SolverSettings().max_iterations);
}

TEST(Reference, TheCommittedPageIsCurrent) {
  EXPECT_TRUE(content_of(SUTURE_SOURCE_DIR "/doc/parameters.md") == parameter_reference())
      << "Run: build/suture --print-reference > doc/parameters.md";
}

} // namespace
} // namespace suture
