#pragma once

#include "physics/materials.h"

namespace suture {

/// The law of a cell at finite strain. Its energy is the material's, less lambda / 2 (J - 1)^2
/// where a pressure carries lambda, so that its tangent at rest is that of physical_law(). Outside
/// the law's domain all values are NaN. Throws InputError, on this rank alone.
std::shared_ptr<const MaterialLaw> finite_strain_law(const MaterialSettings &settings,
                                                     const CellMaterial &material,
                                                     const Point &centre);

} // namespace suture
