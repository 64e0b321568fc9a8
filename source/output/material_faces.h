#pragma once

#include "physics/discrete_body.h"

namespace suture {

/// For each of this rank's cells, a bit for each face where its material ends: on the outer
/// boundary, or against another material. Collective.
std::vector<std::uint8_t> material_faces(const DiscreteBody &body);

} // namespace suture
