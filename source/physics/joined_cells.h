#pragma once

#include "mesh/cell_sets.h"
#include "physics/discrete_body.h"

namespace suture {

/// Makes one of all sets that share a vertex. Collective.
void join_at_vertices(CellSets &sets, const DiscreteBody &body);

} // namespace suture
