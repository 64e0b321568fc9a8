#pragma once

// A law is written in the variables that suit it. These classes carry its derivatives over to F.
// See Holzapfel, "Nonlinear Solid Mechanics", chapter 6, and Ogden, "Non-Linear Elastic
// Deformations", section 6.1.

#include "materials/derivatives.h"
#include "materials/strain_energy.h"

namespace suture::hyperelastic {

/// A function of I1bar - 3 and I2bar - 3, the invariants of J^(-2/3) C less their values at rest.
class InvariantEnergy : public StrainEnergy {
  State evaluate(const Deformation &deformation, Need need) const final;
  virtual Derivatives<2> of_invariants(double first, double second) const = 0;
};

/// The sum of one function over the logarithms of the three isochoric principal stretches.
class StretchEnergy : public StrainEnergy {
  State evaluate(const Deformation &deformation, Need need) const final;
  virtual Derivatives<1> of_logarithm(double logarithm) const = 0;
};

/// The independent components of a symmetric tensor: 11, 22, 33, 23, 13, 12.
template <typename Number>
using SixComponents = std::array<Number, 6>;

/// A function of Green's strain.
class GreenStrainEnergy : public StrainEnergy {
  State evaluate(const Deformation &deformation, Need need) const final;
  virtual Derivatives<6> of_strain(const SixComponents<double> &strain) const = 0;
};

} // namespace suture::hyperelastic
