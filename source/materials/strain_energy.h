#pragma once

#include "materials/tensors.h"

#include <memory>

namespace suture::hyperelastic {

/// The measures of a deformation. They are formed from the displacement gradient without
/// subtracting the identity, so that a strain of 1e-12 keeps all of its digits.
struct Deformation {
  explicit Deformation(const Matrix3 &displacement_gradient);
  static Deformation of_stretches(const Triple &stretches);

  double volume_ratio() const { return 1 + volume_change; }

  /// F.
  Matrix3 gradient;
  /// F^-T.
  Matrix3 inverse_transpose;
  /// Green's strain, (F^T F - I) / 2.
  Matrix3 strain;
  /// J - 1.
  double volume_change = 0;
};

/// An energy for each unit of undeformed volume, with its derivatives by F.
struct State {
  /// All NaN.
  static State undefined();

  double energy = 0;
  Matrix3 stress;
  Moduli tangent;
};

/// The highest derivative that is needed. Higher ones may be left incomplete.
enum class Need { stress, tangent };

class StrainEnergy {
public:
  virtual ~StrainEnergy() = default;

  /// Undefined where J <= 0, or where the law has no finite value. Never throws.
  State at(const Deformation &deformation, Need need = Need::tangent) const;

private:
  /// For J > 0.
  virtual State evaluate(const Deformation &deformation, Need need) const = 0;
};

using EnergyPointer = std::shared_ptr<const StrainEnergy>;

/// Adds modulus / 2 (J - 1)^2.
void add_volume_term(double modulus, const Deformation &deformation, Need need, State &state);

/// The isotropic material nearest to an energy at rest, and how far the energy is from that.
struct InitialModuli {
  double shear = 0;
  double bulk = 0;
  /// The largest difference in any modulus.
  double anisotropy = 0;
  Matrix3 stress;
};

InitialModuli initial_moduli(const StrainEnergy &energy);

} // namespace suture::hyperelastic
