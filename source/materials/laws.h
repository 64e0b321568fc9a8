#pragma once

// The catalogue of laws. To add one, write its energy in laws/ and list it in laws.cc.

#include "materials/strain_energy.h"

#include <string>
#include <vector>

namespace suture::hyperelastic {

using Coefficients = std::vector<double>;

struct Coefficient {
  /// A modulus multiplies a term of the energy. The others are pure numbers that shape it.
  enum class Kind { modulus, exponent, limit };

  std::string name;
  Kind kind = Kind::modulus;
  /// For an exponent or a limit: values from which a fit starts.
  std::vector<double> typical{};
};

/// An isochoric energy with coefficients.
struct RubberLaw {
  std::string name;
  /// Those of one term.
  std::vector<Coefficient> coefficients;
  EnergyPointer (*energy)(const Coefficients &values) = nullptr;
  std::size_t max_terms = 1;

  const Coefficient &coefficient(std::size_t index) const {
    return coefficients[index % coefficients.size()];
  }
  /// With the number of its term, if there may be several: "alpha2".
  std::string coefficient_name(std::size_t index) const;
};

const std::vector<RubberLaw> &rubber_laws();

/// Isochoric.
EnergyPointer neo_hooke(double shear_modulus);
EnergyPointer st_venant_kirchhoff(double mu, double lambda);

} // namespace suture::hyperelastic
