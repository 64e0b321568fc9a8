#pragma once

#include "physics/discrete_body.h"

namespace suture {

/// For some of this rank's nodes, a part of a total. The parts of all ranks sum to 1.
using NodeShares = std::map<int, double>;

/// The nodal forces of a unit Force that is spread evenly over a boundary's faces, or else its
/// edges, or else its points. Collective.
NodeShares force_shares(const DiscreteBody &body, std::size_t boundary);

} // namespace suture
