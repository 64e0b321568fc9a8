#pragma once

#include "mesh/cell_sets.h"
#include "physics/discrete_body.h"

namespace suture {

/// The incompressible parts of the body that are enclosed: their constant pressure does no work on
/// any free unknown. Collective.
CellSets find_enclosed_cells(const DiscreteBody &body);

} // namespace suture
