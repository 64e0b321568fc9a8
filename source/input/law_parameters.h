#pragma once

// The parameters of a material that describe its Law.

#include "input/law_settings.h"
#include "input/subsections.h"

namespace suture {

/// As they were typed.
struct LawValues {
  std::string name;
  hyperelastic::Coefficients coefficients;
  std::shared_ptr<const hyperelastic::Formula> formula;
  std::vector<Expression> fibre_direction;
  /// For each hyperelastic::Mode.
  std::array<std::string, 3> data_files;
};

void declare_law(Declarations &list, LawValues &values);

/// Whether the subsection describes its stiffness by something other than elastic constants.
bool has_own_stiffness(const Section &section);

/// Checks the values against each other, and sets the material's law if it has one.
void complete_law(const Section &section, const LawValues &values, MaterialSettings &material,
                  Reading &reading);

/// Settles Settings::finite_strain, once the materials are read.
void resolve_strain(const Section &top, Reading &reading);

} // namespace suture
