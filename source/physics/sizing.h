#pragma once

// What is known of a case's cost before its mesh is refined.

#include "base/communicator.h"
#include "physics/element.h"

namespace suture {

/// The size of subdomain that solves fastest.
double target_subdomain_cells(const ElementType &element, int dimension);

/// Throws InputError, with the estimate, if the case cannot fit in the machines' memory.
/// Collective.
void check_memory(const Settings &settings, const ElementType &element, double n_cells,
                  const Communicator &comm);

} // namespace suture
