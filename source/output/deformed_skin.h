#pragma once

#include "base/geometry.h"

namespace suture {

struct DiscreteBody;

struct SkinNode {
  /// The same in all facets at the node.
  std::uint64_t id = 0;
  /// In the undeformed and in the deformed body.
  Point rest{};
  Point place{};
  double contact_pressure = 0;
};

/// A triangle that runs anticlockwise as seen from outside. In 2D it is a segment with the body on
/// its left, and its second node comes twice.
using SkinFacet = std::array<SkinNode, 3>;
using DeformedSkin = std::vector<SkinFacet>;

/// The outer faces of all ranks, cut along their nodes, on the root. The values are those of each
/// node, and there may be no pressures. Collective.
DeformedSkin deformed_skin(const DiscreteBody &body, const std::vector<Point> &displacements,
                           const std::vector<double> &contact_pressures);

} // namespace suture
