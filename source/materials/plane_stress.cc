#include "materials/plane_stress.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace suture::hyperelastic {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
constexpr int max_iterations = 100;
/// In the logarithm of the thickness.
constexpr double max_step = 0.5;
/// After a Newton step this small, the error is rounding.
constexpr double last_step = 1e-9;

Matrix3 in_plane(Matrix3 a) {
  for (int i = 0; i < 3; ++i)
    a(i, 2) = a(2, i) = 0;
  return a;
}

Deformation with_thickness(const Matrix3 &displacement_gradient, double thickness_strain) {
  Matrix3 whole = in_plane(displacement_gradient);
  whole(2, 2) = thickness_strain;
  return Deformation(whole);
}

} // namespace

State Sheet::of_solid(const Deformation &deformation) const {
  State state = energy->at(deformation);
  if (std::isfinite(modulus))
    add_volume_term(modulus, deformation, Need::tangent, state);
  return state;
}

// Newton's method, kept inside a bracket. It starts from J = 1, where rubber ends up.
double Sheet::thickness_strain(const Matrix3 &displacement_gradient) const {
  double logarithm = -std::log1p(with_thickness(displacement_gradient, 0).volume_change);
  if (!std::isfinite(logarithm))
    return undefined;
  if (std::isinf(modulus))
    return std::expm1(logarithm);
  double too_thin = -std::numeric_limits<double>::infinity();
  double too_thick = -too_thin;
  double last_defined = 0;
  for (int iteration = 0; iteration < max_iterations; ++iteration) {
    const State state = of_solid(with_thickness(displacement_gradient, std::expm1(logarithm)));
    if (std::isnan(state.energy)) {
      logarithm = (logarithm + last_defined) / 2;
      continue;
    }
    last_defined = logarithm;
    const double stress = state.stress(2, 2);
    const double slope = state.tangent(2, 2, 2, 2) * std::exp(logarithm);
    const double step = slope > 0 ? std::clamp(-stress / slope, -max_step, max_step)
                                  : std::copysign(max_step, -stress);
    (stress > 0 ? too_thick : too_thin) = logarithm;
    logarithm += step;
    if (std::abs(step) < last_step)
      return std::expm1(logarithm);
    if (logarithm <= too_thin || logarithm >= too_thick)
      logarithm = (too_thin + too_thick) / 2;
  }
  return undefined;
}

State Sheet::at(const Matrix3 &displacement_gradient) const {
  const Deformation deformation =
      with_thickness(displacement_gradient, thickness_strain(displacement_gradient));
  const State solid = of_solid(deformation);
  if (std::isnan(solid.energy))
    return solid;
  const double thickness = deformation.gradient(2, 2);
  const Matrix3 inverse = in_plane(deformation.inverse_transpose);
  const Matrix3 coupling = in_plane(solid.tangent.rows[8]);
  const double across = solid.tangent(2, 2, 2, 2);
  // The derivative of the thickness by the gradient in the plane.
  const Matrix3 thinning = std::isinf(modulus) ? -thickness * inverse : -1 / across * coupling;

  State sheet;
  sheet.energy = solid.energy;
  sheet.stress = in_plane(solid.stress) + solid.stress(2, 2) * thinning;
  for (const int row : {0, 1, 3, 4})
    sheet.tangent.rows[row] = in_plane(solid.tangent.rows[row]);
  sheet.tangent.add_outer(coupling, thinning);
  if (std::isinf(modulus)) {
    const double pressure = solid.stress(2, 2) * thickness;
    sheet.tangent.add_outer(thinning, coupling + across * thinning);
    sheet.tangent.add_outer(pressure * inverse, inverse);
    sheet.tangent.add_crossed(pressure, inverse);
  }
  return sheet;
}

} // namespace suture::hyperelastic
