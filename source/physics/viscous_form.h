#pragma once

#include "physics/discrete_body.h"
#include <suture/log.h>

namespace suture {

/// Warns where the Laplacian form describes no real fluid. Collective.
void check_viscous_form(const DiscreteBody &body, Log &log);

} // namespace suture
