#pragma once

#include "output/nodal_fields.h"

#include <memory>

namespace suture {

struct Surface;

/// The solved part for the report's view, on the root alone. Collective.
std::shared_ptr<const Surface> part_surface(const DiscreteBody &body, const NodalFields &fields);

} // namespace suture
