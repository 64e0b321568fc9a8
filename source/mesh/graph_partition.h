#pragma once

#include "mesh/mesh.h"

#include <array>
#include <cstdint>
#include <vector>

namespace suture {

/// Shares n_parts among groups of these sizes, so that parts come out about equal. Each group gets
/// at least one part, and no more than it has members.
std::vector<int> apportion(int n_parts, const std::vector<std::int64_t> &sizes);

/// How strongly a cell is tied through a face, in whole numbers: one in a well-shaped cell, and
/// about the aspect ratio across the broad faces of a slender one.
std::array<int, ReferenceCell::max_faces> face_couplings(const Mesh &mesh, int cell);

/// Cuts cells into n_parts parts with METIS, none empty, and connected where that is possible.
/// `opposite_sides` pairs their faces as match_pairs() does. There must be a cell for each part.
/// Cutting a face costs the smaller of its two `couplings`, or one if there are none.
std::vector<int> partition_graph(const std::vector<int> &opposite_sides, int n_faces, int n_parts,
                                 const std::vector<int> &couplings = {});

} // namespace suture
