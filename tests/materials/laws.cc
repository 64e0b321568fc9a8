#include "samples.h"

#include "materials/homogeneous.h"
#include "materials/plane_stress.h"

#include <random>

namespace suture {
namespace {

using namespace hyperelastic;

const Matrix3 identity = Matrix3::identity();

Matrix3 random_matrix(double size, std::mt19937 &random) {
  Matrix3 matrix;
  for (double &entry : matrix.entries)
    entry = std::uniform_real_distribution(-size, size)(random);
  return matrix;
}

Matrix3 random_rotation(std::mt19937 &random) {
  const Matrix3 matrix = random_matrix(1, random);
  return eigensystem(matrix + transposed(matrix)).vectors;
}

double norm(const Matrix3 &matrix) { return std::sqrt(trace(transposed(matrix) * matrix)); }

template <typename Check>
void for_each_law(std::initializer_list<std::vector<Texts>> groups, const Check &check) {
  for (const std::vector<Texts> &group : groups)
    for (const Texts &law : group) {
      SCOPED_TRACE(law[0] + ", " + law[1]);
      check(energy_with(law));
    }
}

/// General ones, and turned ones with stretches that are equal or nearly so.
std::vector<Matrix3> sample_gradients() {
  std::mt19937 random(1);
  std::vector<Matrix3> gradients = {Matrix3{}};
  for (const double gap : {0., 1e-12, 1e-8, 0.9e-5, 2e-5, 1e-3}) {
    gradients.push_back(random_matrix(0.3, random));
    for (const Triple &stretches : {Triple{1.5, 0.8, 0.8 + gap}, Triple{1.1, 1.1 - gap, 1.1 + gap}})
      gradients.push_back(random_rotation(random) * Matrix3::diagonal(stretches) *
                              random_rotation(random) -
                          identity);
  }
  return gradients;
}

template <typename StateAt>
void expect_consistent(const StateAt &state_at, const Matrix3 &gradient) {
  constexpr double step = 1e-6;
  const State state = state_at(gradient);
  const double scale = 1 + norm(state.tangent.rows[0]);
  for (int n = 0; n < 9; ++n) {
    Matrix3 change;
    change.entries[n] = step;
    const State ahead = state_at(gradient + change), behind = state_at(gradient - change);
    EXPECT_NEAR((ahead.energy - behind.energy) / (2 * step), state.stress.entries[n], 1e-8 * scale);
    EXPECT_LT(norm(0.5 / step * (ahead.stress - behind.stress) - state.tangent.rows[n]),
              1e-7 * scale);
  }
}

TEST(Laws, AgreeWithFiniteDifferences) {
  for_each_law({rubbers, other_isotropic_laws, anisotropic_laws}, [](const EnergyPointer &law) {
    for (const Matrix3 &gradient : sample_gradients())
      expect_consistent(
          [&](const Matrix3 &h) {
            State state = law->at(Deformation(h));
            add_volume_term(3, Deformation(h), Need::tangent, state);
            return state;
          },
          gradient);
  });
}

TEST(Laws, AreObjectiveAndFreeOfStressWhenTurned) {
  for_each_law({rubbers, other_isotropic_laws, anisotropic_laws}, [](const EnergyPointer &law) {
    std::mt19937 random(2);
    const Matrix3 turn = random_rotation(random), h = random_matrix(0.3, random);
    const State state = law->at(Deformation(h));
    const State turned = law->at(Deformation(turn * (identity + h) - identity));
    EXPECT_NEAR(turned.energy, state.energy, 1e-13);
    EXPECT_LT(norm(turned.stress - turn * state.stress), 1e-12);
    const State only_turned = law->at(Deformation(turn - identity));
    EXPECT_NEAR(only_turned.energy, 0, 1e-14);
    EXPECT_LT(norm(only_turned.stress), 1e-13);
  });
}

TEST(Laws, KeepTheirDigitsAtTinyStrains) {
  for_each_law({rubbers, {other_isotropic_laws[0]}}, [](const EnergyPointer &law) {
    std::mt19937 random(3);
    const Matrix3 h = random_matrix(1e-12, random);
    const InitialModuli moduli = initial_moduli(*law);
    const Matrix3 hooke =
        moduli.shear * deviator(h + transposed(h)) + moduli.bulk * trace(h) * identity;
    const State state = law->at(Deformation(h));
    EXPECT_LT(norm(state.stress - hooke), 1e-10 * norm(hooke));
    EXPECT_NEAR(state.energy / trace(hooke * h), 0.5, 1e-10);
  });
}

TEST(Laws, GiveTreloarsStresses) {
  const EnergyPointer law = energy_with(treloar);
  EXPECT_NEAR(nominal_stress(*law, Mode::uniaxial, 2), 0.602722, 5e-7);
  EXPECT_NEAR(nominal_stress(*law, Mode::planar, 2), 0.685622, 5e-7);
  EXPECT_NEAR(nominal_stress(*law, Mode::biaxial, 2), 0.821615, 5e-7);
}

TEST(Laws, MeetRivlinsClosedFormInTension) {
  const double l = 2.5, i1 = l * l + 2 / l, x = i1 - 3, n = 2.5 * 2.5;
  const auto expect = [&](const Texts &law, double w1, double w2) {
    EXPECT_NEAR(nominal_stress(*energy_with(law), Mode::uniaxial, l),
                2 * (l - 1 / (l * l)) * (w1 + w2 / l), 1e-12)
        << law[0];
  };
  expect(rubbers[0], 0.4, 0);
  expect(rubbers[1], 0.3, 0.1);
  expect(rubbers[2], 0.5 - 0.02 * x + 0.006 * x * x, 0);
  const double q = i1 / n;
  expect(rubbers[4],
         0.7 * (0.5 + q / 10 + 11 * q * q / 350 + 19 * q * q * q / 1750 +
                519 * q * q * q * q / 134750),
         0);
  expect(rubbers[5], 0.4 / (1 - x / 40), 0);
  expect({"Law=Ogden", "Coefficients=0.6; 2; 0.2; -2"}, 0.3, 0.1);
  expect({"Law=custom", "Energy=0.3*(I1 - 3) + 0.1*(I2 - 3)", "Bulk modulus=inf"}, 0.3, 0.1);
}

TEST(Laws, GiveNaNOutsideTheirDomain) {
  for_each_law({rubbers, other_isotropic_laws, anisotropic_laws}, [](const EnergyPointer &law) {
    for (const double stretch : {0., -1., std::nan("")}) {
      const State state = law->at(Deformation::of_stretches({1, 1, stretch}));
      EXPECT_TRUE(std::isnan(state.energy) && std::isnan(state.stress(0, 0)) &&
                  std::isnan(state.tangent(0, 0, 0, 0)));
    }
  });
  EXPECT_TRUE(std::isnan(nominal_stress(*energy_with(rubbers[5]), Mode::uniaxial, 7)));
}

TEST(CustomEnergy, HasTheValuesOfOtherExpressions) {
  const Matrix3 h = Matrix3::diagonal({std::sqrt(1.6) - 1, 0, 0}); // E11 = 0.3
  for (const std::string formula :
       {"-X^2 + 2^-X^2", "2^3^X/4/2 - 1 - X", "sinh(X)*cosh(X) + tanh(X) + tan(X)",
        "sin(pi*X) + cos(X) + atan(X) + acos(X)", "sqrt(1 + X) + ln(2 + X) + pow(1 + X, X)",
        "abs(-X) + min(X, 0.1) + max(2*X, 0.1)", "if(X >= 0.1, X, 0) + (X <= 0.1 ? 1 : X < 1)"}) {
    SCOPED_TRACE(formula);
    const Expression plain(formula, "test");
    std::string text = formula;
    for (std::size_t at = 0; (at = text.find('X')) != std::string::npos;)
      text.replace(at, 1, "E11");
    const std::string base = "Energy=1000*(I1 - 3 - 2*log(J))";
    const EnergyPointer with =
        energy_with({"Law=custom", (base + " + ").append(text), "Bulk modulus=1"});
    const EnergyPointer without = energy_with({"Law=custom", base, "Bulk modulus=1"});
    EXPECT_NEAR(with->at(Deformation(h)).energy - without->at(Deformation(h)).energy,
                plain({0.3, 0, 0}) - plain({}), 1e-11);
    expect_consistent([&](const Matrix3 &at) { return with->at(Deformation(at)); }, h);
  }
}

TEST(Sheets, HaveFreeFacesAndConsistentTangents) {
  for_each_law(
      {rubbers, other_isotropic_laws, {anisotropic_laws[0]}}, [](const EnergyPointer &law) {
        std::mt19937 random(4);
        for (const double modulus : {0.5, 2e3, std::numeric_limits<double>::infinity()}) {
          const Sheet sheet(law, modulus);
          Matrix3 h = random_matrix(0.25, random);
          expect_consistent([&](const Matrix3 &at) { return sheet.at(at); }, h);
          h(2, 2) = sheet.thickness_strain(h);
          h(0, 2) = h(1, 2) = h(2, 0) = h(2, 1) = 0;
          State solid = law->at(Deformation(h));
          add_volume_term(modulus, Deformation(h), Need::stress, solid);
          EXPECT_NEAR(std::isinf(modulus) ? Deformation(h).volume_change : solid.stress(2, 2), 0,
                      1e-11);
          EXPECT_TRUE(std::isnan(sheet.at(Matrix3::diagonal({-2, 0, 0})).energy));
        }
      });
  const Sheet rubber(energy_with(treloar), std::numeric_limits<double>::infinity());
  EXPECT_NEAR(rubber.at(Matrix3::diagonal({1, 1, 0})).stress(0, 0), 0.821615, 5e-7);
}

} // namespace
} // namespace suture
