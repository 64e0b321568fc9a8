#pragma once

#include "input/settings.h"
#include "materials/custom_energy.h"
#include "materials/laws.h"

namespace suture {

struct MaterialFit;

/// A material's Law.
struct LawSettings {
  /// As the manual spells it.
  std::string name;

  /// For a law with coefficients, whether they were given or fitted.
  const hyperelastic::RubberLaw *rubber = nullptr;
  hyperelastic::Coefficients coefficients;
  std::shared_ptr<const MaterialFit> fit;

  /// For a custom law.
  std::shared_ptr<const hyperelastic::Formula> formula;
  std::vector<Expression> fibre_direction;

  /// Without the term of the Bulk modulus. None if the elastic constants define the law.
  std::optional<hyperelastic::InitialModuli> initial;

  bool varies_by_direction() const;
};

/// A material's energy in one cell, without the term of the Bulk modulus. Throws InputError, on
/// this rank alone.
hyperelastic::EnergyPointer strain_energy(const MaterialSettings &material, const Point &centre);

} // namespace suture
