#pragma once

#include "physics/discretization.h"
#include <suture/log.h>

namespace suture {

/// The matrices of this rank's pieces, as the solver takes them. Collective.
DecomposedSystem assemble_system(const Discretization &space, Log &log);

} // namespace suture
