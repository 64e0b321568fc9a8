#pragma once

#include "materials/strain_energy.h"

namespace suture::hyperelastic {

/// A sheet in the plane xy, whose thickness changes so that its faces are free of stress.
class Sheet {
public:
  /// The material is `solid` plus volume_modulus / 2 (J - 1)^2. An infinite modulus means J = 1.
  Sheet(EnergyPointer solid, double volume_modulus)
      : energy(std::move(solid)), modulus(volume_modulus) {}

  /// The stretch across the sheet, less 1. NaN if there is none. Only the part of the displacement
  /// gradient in the plane counts.
  double thickness_strain(const Matrix3 &displacement_gradient) const;
  /// With the thickness eliminated: all components with an index z are zero.
  State at(const Matrix3 &displacement_gradient) const;

private:
  State of_solid(const Deformation &deformation) const;

  EnergyPointer energy;
  double modulus;
};

} // namespace suture::hyperelastic
