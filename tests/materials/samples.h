#pragma once

#include "input/law_settings.h"

#include <input/samples.h>

namespace suture {

using Texts = std::vector<std::string>;

inline const std::string bare_case = "set Mesh/File = part.msh\nset Materials/m/Regions = 1\n";

/// With each of these parameters set for its only material.
inline Settings case_with(const Texts &parameters, Texts others = {}) {
  for (const std::string &parameter : parameters)
    others.push_back("Materials/m/" + parameter);
  return parse_settings(bare_case, others);
}

inline hyperelastic::EnergyPointer energy_with(const Texts &parameters) {
  return strain_energy(case_with(parameters).materials.at(0), {});
}

inline const Texts treloar = {"Law=Ogden", "Coefficients=0.4095; 1.3; 0.003; 5; 0.01; -2"};

inline const std::vector<Texts> rubbers = {
    {"Law=neo-Hooke", "Coefficients=0.4"},          {"Law=Mooney-Rivlin", "Coefficients=0.3; 0.1"},
    {"Law=Yeoh", "Coefficients=0.5; -0.01; 0.002"}, treloar,
    {"Law=Arruda-Boyce", "Coefficients=0.7; 2.5"},  {"Law=Gent", "Coefficients=0.8; 40"}};

inline const std::vector<Texts> other_isotropic_laws = {
    {"Law=St Venant-Kirchhoff", "Shear modulus=0.6", "Poisson's ratio=0.3"},
    {"Law=custom", "Energy=0.3*(I1 - 3 - 2*log(J)) + 0.1*(I2/J^(4/3) - 3) + 2*(J - 1)^2"}};

inline const std::vector<Texts> anisotropic_laws = {
    {"Law=custom", "Energy=exp(4*E11^2 + E22^2 + E33^2 + 2*E23^2 + 3*(E12^2 + E31^2)) - 1",
     "Bulk modulus=inf"},
    {"Law=custom", "Energy=0.5*(I1*J^(-2/3) - 3) + cosh(I4 - 1) + max(I4 - 1, 0)^4",
     "Fibre direction=1; 2; -1", "Bulk modulus=20"}};

} // namespace suture
