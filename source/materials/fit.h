#pragma once

#include "materials/homogeneous.h"
#include "materials/laws.h"

namespace suture::hyperelastic {

struct Measurement {
  double stretch = 1;
  /// Nominal.
  double stress = 0;
};

struct TestCurve {
  Mode mode = Mode::uniaxial;
  std::vector<Measurement> points;
};

/// The root mean square of the relative errors in stress. Small stresses are mostly noise, so none
/// counts as less than a tenth of the curve's largest.
double fit_error(const StrainEnergy &energy, const TestCurve &curve);

/// The coefficients with the least sum of squared fit_error(); none if there are no usable ones.
/// `start` may be empty. A law of several terms then gets positive moduli, which keep it stable,
/// and as many terms as pay.
Coefficients fit(const RubberLaw &law, const std::vector<TestCurve> &curves,
                 const Coefficients &start);

} // namespace suture::hyperelastic
