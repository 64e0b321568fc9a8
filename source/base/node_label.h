#pragma once

#include <cstdint>

namespace suture {

/// Names a node on every rank without a global numbering. Each vertex of the coarse mesh has a
/// pseudo-random label, and labels are interpolated exactly, as coordinates are, to the nodes that
/// refinement and the elements add.
__extension__ using NodeLabel = unsigned __int128;

} // namespace suture
