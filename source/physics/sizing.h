#pragma once

// What is known of a case's cost before its mesh is refined.

#include "base/communicator.h"
#include "physics/element.h"

namespace suture {

/// Throws InputError, with the estimate, if the case cannot fit in the machines' memory.
/// Collective.
void check_memory(const Settings &settings, const ElementType &element, double n_cells,
                  const Communicator &comm);

} // namespace suture
