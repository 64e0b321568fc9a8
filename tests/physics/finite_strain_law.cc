#include "physics/finite_strain_law.h"

#include "physics/material_law.h"
#include <materials/samples.h>

namespace suture {
namespace {

struct Laws {
  Laws(const Texts &parameters, PressureKind pressure, bool is_plane_stress) {
    const MaterialSettings given = case_with(parameters).materials.at(0);
    lame = given.lame_parameters({});
    const CellMaterial cell{0, lame.mu, lame.lambda, pressure, {}, {}, is_plane_stress};
    linear = physical_law(cell);
    finite = finite_strain_law(given, cell, {});
  }

  LameParameters lame;
  std::shared_ptr<const MaterialLaw> linear, finite;
};

std::vector<Texts> compressible_laws() {
  std::vector<Texts> laws = other_isotropic_laws;
  laws.push_back({"Young's modulus=2", "Poisson's ratio=-0.2"});
  for (Texts law : rubbers) {
    law.emplace_back("Bulk modulus=50");
    laws.push_back(law);
  }
  return laws;
}

void expect_linear_at_rest(const Laws &laws, int dimension = 3) {
  const Tensor4 difference = laws.finite->tangent({}) - laws.linear->tangent({});
  for (int i = 0; i < dimension; ++i)
    for (int j = 0; j < dimension; ++j)
      EXPECT_LT(difference[i][j].norm(), 1e-12);
}

TEST(FiniteStrainLaw, IsTheLinearLawAtRest) {
  for (const Texts &law : compressible_laws())
    expect_linear_at_rest({law, PressureKind::none, false});
  const std::vector<Texts> incompressible = {{"Law=St Venant-Kirchhoff", "Poisson's ratio=0.5"},
                                             {"Law=custom", "Energy=I1 + I2", "Bulk modulus=inf"}};
  for (const auto &group : {compressible_laws(), rubbers, incompressible})
    for (const Texts &law : group) {
      SCOPED_TRACE(law[0]);
      expect_linear_at_rest({law, PressureKind::continuous, false});
      expect_linear_at_rest({law, PressureKind::none, true}, 2);
    }
}

TEST(FiniteStrainLaw, LeavesOnlyLambdasTermToThePressure) {
  Tensor2 gradient;
  gradient[0][0] = 0.25;
  gradient[0][1] = 0.5;
  for (const Texts &law : compressible_laws()) {
    const Laws whole(law, PressureKind::none, false), mixed(law, PressureKind::continuous, false);
    EXPECT_NEAR(whole.finite->energy(gradient) - mixed.finite->energy(gradient),
                whole.lame.lambda / 2 * 0.25 * 0.25, 1e-13);
  }
  EXPECT_NEAR(Laws(treloar, PressureKind::none, true).finite->stretch_along_z(gradient), 0.8,
              1e-15);
}

} // namespace
} // namespace suture
