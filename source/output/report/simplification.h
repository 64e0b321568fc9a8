#pragma once

#include "output/report/surface.h"

namespace suture {

/// Returns a surface of at most `max_triangles`, whose points are some of those given, with their
/// values. Sharp edges, thin walls and the outlines of materials and marks are kept if there is
/// room for them.
Surface simplified(Surface surface, std::size_t max_triangles);

/// As simplified(), for one rank's piece. Its rim is kept whole, so that it still fits the others,
/// and so it may keep more triangles than were asked for.
Surface simplified_piece(Surface piece, std::size_t max_triangles);

} // namespace suture
