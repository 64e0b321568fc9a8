#pragma once

#include "linear/sparse_matrix.h"

#include <vector>

namespace suture {

/// Moves cells between neighbouring parts, so that their interfaces get smaller and more alike.
/// `costs` has that of cutting each edge of the graph. No part is emptied, and in a connected graph
/// each ends up connected. The result is the same in every run.
void anneal_partition(const IndexLists &graph, const std::vector<int> &costs, int n_parts,
                      std::vector<int> &parts);

} // namespace suture
