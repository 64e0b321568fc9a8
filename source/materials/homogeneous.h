#pragma once

// The standard tests on rubber, which keep its volume.

#include "materials/strain_energy.h"

#include <optional>

namespace suture::hyperelastic {

enum class Mode { uniaxial, planar, biaxial };
inline constexpr Mode all_modes[] = {Mode::uniaxial, Mode::planar, Mode::biaxial};

/// "uniaxial", "planar" or "biaxial".
const char *name_of(Mode mode);

/// The first is `stretch`, and the last is that of a direction free of stress.
Triple stretches_in(Mode mode, double stretch);

/// The force for each unit of undeformed area.
double nominal_stress(const StrainEnergy &energy, Mode mode, double stretch);

/// Drucker's condition at constant volume: every change of the logarithmic strains takes work.
/// Also true where the law has no value.
bool is_stable(const StrainEnergy &energy, const Triple &stretches);

/// The first unstable stretches on the way from rest to these, in proportional logarithms.
std::optional<Triple> first_unstable(const StrainEnergy &energy, const Triple &stretches);

} // namespace suture::hyperelastic
