#include "materials/strain_energy.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace suture::hyperelastic {

Deformation::Deformation(const Matrix3 &displacement_gradient)
    : gradient(Matrix3::identity() + displacement_gradient) {
  const Matrix3 &h = displacement_gradient;
  const auto [first, second, third] = invariants(h);
  volume_change = first + second + third;
  inverse_transpose = 1 / volume_ratio() * cofactors(gradient);
  strain = 0.5 * (h + transposed(h) + transposed(h) * h);
}

Deformation Deformation::of_stretches(const Triple &stretches) {
  return Deformation(Matrix3::diagonal(stretches) - Matrix3::identity());
}

State State::undefined() {
  State state;
  state.energy = std::numeric_limits<double>::quiet_NaN();
  state.stress.entries.fill(state.energy);
  state.tangent.rows.fill(state.stress);
  return state;
}

State StrainEnergy::at(const Deformation &deformation, Need need) const {
  State state = deformation.volume_ratio() > 0 ? evaluate(deformation, need) : State::undefined();
  if (!std::isfinite(state.energy))
    state = State::undefined();
  return state;
}

void add_volume_term(double modulus, const Deformation &deformation, Need need, State &state) {
  const Matrix3 &inverse = deformation.inverse_transpose;
  const double ratio = deformation.volume_ratio();
  const double tension = modulus * deformation.volume_change * ratio;
  state.energy += modulus / 2 * deformation.volume_change * deformation.volume_change;
  state.stress += tension * inverse;
  if (need == Need::tangent) {
    state.tangent.add_outer((modulus * ratio * ratio + tension) * inverse, inverse);
    state.tangent.add_crossed(-tension, inverse);
  }
}

InitialModuli initial_moduli(const StrainEnergy &energy) {
  const State rest = energy.at(Deformation(Matrix3{}));
  InitialModuli initial;
  initial.stress = rest.stress;
  double symmetric_trace = 0;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j) {
      initial.bulk += rest.tangent(i, i, j, j) / 9;
      symmetric_trace += (rest.tangent(i, j, i, j) + rest.tangent(i, j, j, i)) / 2;
    }
  // Of the six symmetric strains, one has the modulus 3 K, and five have 2 mu.
  initial.shear = (symmetric_trace - 3 * initial.bulk) / 10;

  const Matrix3 identity = Matrix3::identity();
  Moduli rest_of_tangent = rest.tangent;
  rest_of_tangent.add_outer((2 * initial.shear / 3 - initial.bulk) * identity, identity);
  rest_of_tangent.add_right_product(-initial.shear * identity);
  rest_of_tangent.add_crossed(-initial.shear, identity);
  for (const Matrix3 &row : rest_of_tangent.rows)
    for (const double entry : row.entries)
      initial.anisotropy = std::max(initial.anisotropy, std::abs(entry));
  return initial;
}

} // namespace suture::hyperelastic
