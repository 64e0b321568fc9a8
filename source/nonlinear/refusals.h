#pragma once

#include "physics/discrete_body.h"

namespace suture {

/// Throws InputError for a condition that has no meaning at finite strain or in contact.
/// `has_piston`: a free rigid boundary encloses an incompressible part. Collective.
void refuse_what_is_only_linear(const DiscreteBody &body, bool has_piston);

} // namespace suture
