#pragma once

// The total Lagrangian mixed formulation at one point. With F = I + H and J = det F, the energy is
//
//   W(F) - p (J - 1) - p^2 / (2 lambda),
//
// where W is the MaterialLaw. At small strain tr H takes the place of J - 1. A thermal strain e
// expands the body freely by 1 + e, and the law sees what is left: F / (1 + e).

#include "physics/material_law.h"

namespace suture {

inline Tensor2 deformation_of(const Tensor2 &gradient) { return less_isotropic(gradient, -1); }

/// det(I + H) - 1, with all its digits for a small H.
inline double volume_change_of(const Tensor2 &gradient) {
  const double first = dealii::trace(gradient);
  return first + (first * first - dealii::trace(gradient * gradient)) / 2 +
         dealii::determinant(gradient);
}

/// What the law is given in place of H.
inline Tensor2 elastic_gradient(const Tensor2 &gradient, double thermal_strain, bool is_finite) {
  return less_isotropic(gradient, thermal_strain) / (is_finite ? 1 + thermal_strain : 1);
}

struct PointMechanics {
  PointMechanics(const MaterialLaw &law, const Tensor2 &gradient, double pressure,
                 double thermal_strain, bool is_finite) {
    const Tensor2 elastic = elastic_gradient(gradient, thermal_strain, is_finite);
    law.linearize(elastic, stress, tangent);
    if (!is_finite) {
      cofactor = deformation_of({});
      volume_change = dealii::trace(elastic);
      stress = less_isotropic(stress, pressure);
      return;
    }
    const double expansion = 1 + thermal_strain;
    const Tensor2 deformation = deformation_of(gradient);
    const Tensor2 inverse = dealii::transpose(dealii::invert(deformation));
    volume_ratio = dealii::determinant(deformation);
    cofactor = volume_ratio * inverse;
    volume_change = expansion * expansion * expansion * volume_change_of(elastic);
    stress = expansion * expansion * stress - pressure * cofactor;
    for (int i = 0; i < 3; ++i)
      for (int k = 0; k < 3; ++k)
        for (int j = 0; j < 3; ++j)
          for (int l = 0; l < 3; ++l)
            tangent[i][k][j][l] =
                expansion * tangent[i][k][j][l] -
                pressure * (cofactor[i][k] * inverse[j][l] - cofactor[i][l] * inverse[j][k]);
  }

  bool is_admissible() const { return volume_ratio > 0 && std::isfinite(stress.norm_square()); }

  /// The first Piola-Kirchhoff stress, the pressure's included, and its derivative by H.
  Tensor2 stress;
  Tensor4 tangent;
  /// dJ/dH.
  Tensor2 cofactor;
  double volume_ratio = 1;
  /// J, less that of the free thermal expansion.
  double volume_change = 0;
};

} // namespace suture
