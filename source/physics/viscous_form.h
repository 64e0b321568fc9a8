#pragma once

#include "physics/discretization.h"
#include <suture/log.h>

namespace suture {

/// Warns where the Laplacian form describes no real fluid. Collective.
void check_viscous_form(const Discretization &space, Log &log);

} // namespace suture
