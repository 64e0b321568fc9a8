#pragma once

#include "base/communicator.h"
#include "output/report/surface.h"

namespace suture {

/// The most triangles in the view of each of a report's load cases.
std::size_t max_view_triangles(std::size_t n_load_cases);

/// Joins the ranks' pieces on the root, simplified to at most `max_triangles`. The other ranks get
/// an empty surface. Collective.
Surface gathered(Surface piece, std::size_t max_triangles, const Communicator &comm);

} // namespace suture
