#include "samples.h"

#include "input/law_warnings.h"
#include "input/material_fit.h"
#include "input/test_data.h"
#include <support/scratch_folder.h>

#include <iomanip>
#include <random>

namespace suture {
namespace {

using namespace hyperelastic;

/// The parameters that name three files with a law's stresses, which have this relative noise.
Texts data_of(const Texts &law, const ScratchFolder &folder, double noise = 0, int n_rows = 15) {
  const EnergyPointer energy = energy_with(law);
  std::mt19937 random(1);
  Texts parameters = {law[0]};
  for (const Mode mode : all_modes) {
    std::ostringstream text;
    text << std::setprecision(15) << "stretch,stress\n";
    for (int row = 0; row <= n_rows; ++row) {
      const double stretch = 1 + (mode == Mode::uniaxial ? 4. : 2.5) * row / n_rows;
      const double factor = 1 + noise * std::uniform_real_distribution(-1., 1.)(random);
      text << stretch << ',' << factor * nominal_stress(*energy, mode, stretch) << '\n';
    }
    const std::string name = name_of(mode);
    parameters.push_back(name + " data=" + folder.write(name + ".csv", text.str()));
  }
  return parameters;
}

TEST(Fit, RecoversEveryLawAndRepeatsItself) {
  const ScratchFolder folder;
  for (const Texts &law : rubbers) {
    SCOPED_TRACE(law[0]);
    Coefficients given = case_with(law).materials[0].law->coefficients;
    const Settings settings = case_with(data_of(law, folder));
    Coefficients fitted = settings.materials[0].law->coefficients;
    EXPECT_EQ(parse_settings(settings.as_parameter_file).materials[0].law->coefficients, fitted);
    EXPECT_TRUE(settings.warnings.empty());
    // Ogden's terms may come in any order.
    std::sort(given.begin(), given.end());
    std::sort(fitted.begin(), fitted.end());
    ASSERT_EQ(fitted.size(), given.size());
    for (std::size_t i = 0; i < given.size(); ++i)
      EXPECT_NEAR(fitted[i] / given[i], 1, 1e-6);
  }
}

TEST(Fit, SeesThroughNoise) {
  const ScratchFolder folder;
  for (const Texts &law : rubbers)
    for (const int n_rows : {15, 2000}) {
      const EnergyPointer fitted = energy_with(data_of(law, folder, 0.03, n_rows));
      for (const Mode mode : all_modes)
        EXPECT_NEAR(nominal_stress(*fitted, mode, 2.2) /
                        nominal_stress(*energy_with(law), mode, 2.2),
                    1, n_rows == 15 ? 0.03 : 0.003)
            << law[0];
    }
}

TEST(Fit, TakesTheNumberOfTermsFromItsStart) {
  const ScratchFolder folder;
  Texts parameters = data_of({"Law=Ogden", "Coefficients=0.5; 2; -0.01; -1.5"}, folder);
  parameters.emplace_back("Coefficients=1; 1.5; 1; -2");
  const Coefficients fitted = case_with(parameters).materials[0].law->coefficients;
  ASSERT_EQ(fitted.size(), 4U);
  EXPECT_NEAR(fitted[2], -0.01, 1e-7);
}

TEST(Fit, RefusesWhatCannotBeFitted) {
  const ScratchFolder folder;
  const std::string one = folder.write("one.csv", "stretch,stress (MPa)\n1,0\n2,1\n");
  const std::string other = folder.write("other.csv", "stretch,stress (kPa)\n1,0\n2,1\n");
  EXPECT_CONTAINS(refusal_of([&] {
                    case_with({"Law=Yeoh", "Uniaxial data=" + one});
                  }),
                  "3 different strains or more, but has 1");
  EXPECT_CONTAINS(refusal_of([&] {
                    case_with({"Law=Gent", "Uniaxial data=" + one, "Planar data=" + other});
                  }),
                  "another unit");
  EXPECT_CONTAINS(refusal_of([&] {
                    case_with({"Law=Yeoh", "Planar data=" + one + "x"});
                  }),
                  "Cannot read");
}

TEST(LawWarnings, NameAPoorFitAndTheRangeOfTheData) {
  const ScratchFolder folder;
  Texts parameters = data_of(rubbers[5], folder);
  const MaterialSettings material = case_with(parameters).materials[0];
  StretchRange range;
  range.include(stretches_in(Mode::uniaxial, 4.9));
  range.include(stretches_in(Mode::biaxial, 3.4));
  EXPECT_TRUE(range_warnings(material, range).empty());
  range.include(stretches_in(Mode::uniaxial, 5.6));
  EXPECT_CONTAINS(range_warnings(material, range).at(0), "leaves the range of the test data");
  parameters[0] = "Law=neo-Hooke";
  EXPECT_CONTAINS(case_with(parameters).warnings.at(0), "misses the uniaxial data");
}

TEST(LawWarnings, NameWhereALawTurnsUnstable) {
  // In uniaxial tension, one of the two moduli of Mooney-Rivlin is 4 (C10 / l + C01 l).
  const Settings settings = case_with({"Law=Mooney-Rivlin", "Coefficients=1; -0.25"});
  EXPECT_CONTAINS(settings.warnings.at(0), "unstable at a stretch of 2 in uniaxial tension");
  StretchRange range;
  range.include(stretches_in(Mode::uniaxial, 1.99));
  EXPECT_TRUE(range_warnings(settings.materials[0], range).empty());
  range.include(stretches_in(Mode::uniaxial, 2.01));
  EXPECT_CONTAINS(range_warnings(settings.materials[0], range).at(0), "turns unstable");
  for (const Texts &law : rubbers)
    EXPECT_TRUE(case_with(law).warnings.empty()) << law[0];
}

TEST(TestData, IsReadAsPeopleSaveIt) {
  const char *const from_machine =
      "\xef\xbb\xbfTensile test,,\nSpecimen,4,2\n,,\n"
      "Time,Stress,Strain\ns,kPa,%\n0,0,0\n1,500,25\n2,\"1,500.0\",100\n"
      ",,\nMeasured by us,,\n";
  for (const char *text :
       {"1,0\n1.25,500\n2,1500\n", "0 0\n0.25\t 500\n  1 1.5e3", "0;0\r\n0,25;500\r\n1;1.500,0\r\n",
        from_machine, "sep=;\n\"Dehnung\";\"Spannung\"\n0%;0\n25%;500\n100%;1 500\n",
        "# stretch stress\n1 0\n# 1.1 9\n1.25 500\n2 1500\n",
        "lambda\tP\n1\t0\n1,250\t500\n2\t1500\n",
        "true strain,true stress\n0,0\n0.22314355131421,625\n0.69314718055995,3000\n",
        "stretch,true stress,nominal stress\n1,0,0\n1.25,625,500\n2,3000,1500\n"}) {
    SCOPED_TRACE(text);
    const std::vector<Measurement> points = parse_test_data(text, "t.csv").points;
    ASSERT_EQ(points.size(), 3U);
    EXPECT_NEAR(points[1].stretch, 1.25, 1e-12);
    EXPECT_NEAR(points[2].stretch, 2, 1e-12);
    EXPECT_NEAR(points[2].stress, 1500, 1e-9);
  }
  EXPECT_EQ(parse_test_data("0.9,-1\n0.8,-2.2", "t.csv").points[0].stretch, 0.9);
  EXPECT_EQ(parse_test_data("-0.25,-1\n-0.5,-2.2", "t.csv").points[0].stretch, 0.75);
}

TEST(TestData, IsRefusedWhereItIsUnclear) {
  const std::pair<const char *, const char *> faults[] = {
      {"", "no rows of two numbers"},
      {"0,0\n50,1\n100,2\n", "Add a first row"},
      {"strain,stress\n0,0\n50,1\n", "t.csv:3: Read as nominal strain"},
      {"stretch,stress\n0.1,1\n0.2,2\n", "Check the signs"},
      {"compressive strain,stress\n0.1,1\n0.2,2\n", "Check the signs"},
      {"strain,stress\n0.1,1\n0.2,#N/A\n0.3,2\n", "t.csv:3: \"#N/A\" is not a number"},
      {"strain,stress\n0.1,\n0.2,1\n0.3,2\n", "t.csv:2: A number is missing"},
      {"extension,force\n0,0\n1,2\n", "Divide the extension"},
      {"1,2,3\n2,3,4\n", "3 columns of numbers"},
      {"strain,stress 1,stress 2\n1,2,3\n", "Remove one"},
      {"strain,stress\n0,0\n1,0\n", "are zero"}};
  for (const auto &fault : faults)
    EXPECT_CONTAINS(refusal_of([&] { parse_test_data(fault.first, "t.csv"); }), fault.second);
}

} // namespace
} // namespace suture
