#pragma once

#include "decomposition/partition.h"

#include <cstdint>

namespace suture {

/// Shares n_parts among groups of these sizes, so that parts come out about equal. Each group gets
/// at least one part, and no more than it has members.
std::vector<int> apportion(int n_parts, const std::vector<std::int64_t> &sizes);

/// How strongly a cell is tied through a face, in whole numbers: one in a well-shaped cell, and
/// about the aspect ratio across the broad faces of a slender one.
int face_coupling(float relative_area);

/// The cells of each set that is connected through faces between cells of one kind, ascending. The
/// sets are in the order of their kinds, and then of their first cells.
IndexLists connected_sets(const CellGraph &graph, const std::vector<int> &kinds);

/// What parts have equally much of. For `work`, which goes with the interface, they are annealed.
enum class Balance { cells, work };

/// Each cell's part among n_parts from METIS, none empty, and connected where that is possible.
/// No part holds cells of two kinds, though that may take more parts.
std::vector<int> partition_graph(const CellGraph &graph, const std::vector<int> &kinds, int n_parts,
                                 Balance balance);

} // namespace suture
