#pragma once

#include "physics/discretization.h"

#include <string>

namespace suture {

/// Writes solution.pvtu into an existing folder, with a piece for each rank that has cells. The
/// stress at a node is the mean over its cells of one material. Throws RunError. Collective.
void write_fields(const Discretization &space, const MixedField &solution,
                  const std::string &folder);

} // namespace suture
