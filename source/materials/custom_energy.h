#pragma once

#include "materials/formula.h"
#include "materials/strain_energy.h"

namespace suture::hyperelastic {

/// What a formula's variables are taken from: C, or J^(-2/3) C. Where J = 1 both give one material,
/// but with the second, the pressure that enforces J = 1 is the mean pressure and is zero at rest.
enum class Argument { whole, isochoric };

/// The formula less its value at rest. `fibre` is a unit vector.
EnergyPointer custom_energy(const std::shared_ptr<const Formula> &formula, const Triple &fibre,
                            Argument argument);

} // namespace suture::hyperelastic
