#pragma once

#include "decomposition/cell_matrix.h"
#include <suture/cell_properties.h>

namespace suture::decomposition {

/// Reads a cell's material from its matrix. `properties` comes with the flux, and with the
/// integrals and mass of the element's own pressure functions, which take on the caller's scale.
/// Throws InputError.
void estimate_properties(const CellMatrix &matrix, const MixedSpace &space, int cell,
                         CellProperties &properties);

} // namespace suture::decomposition
