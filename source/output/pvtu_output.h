#pragma once

#include "output/nodal_fields.h"

namespace suture {

/// Writes solution.pvtu into an existing folder, with a piece for each rank that has cells. Throws
/// RunError. Collective.
void write_pvtu_output(const DiscreteBody &body, const NodalFields &fields,
                       const std::string &folder);

} // namespace suture
