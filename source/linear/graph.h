#pragma once

#include "linear/sparse_matrix.h"

#include <vector>

namespace suture {

/// For each of a matrix's first n_nodes nodes, the others among them that it is coupled to.
/// Couplings that have no inner node, which are the first, are left out.
IndexLists node_graph(const SparseMatrix &matrix, int n_nodes, int n_inner_nodes);

/// The vertices in an order of elimination that causes little fill: by CAMD, and by METIS. Those
/// from n_eliminated on keep their places at the end.
std::vector<int> minimum_degree(const IndexLists &graph, int n_eliminated);
std::vector<int> nested_dissection(const IndexLists &graph, int n_eliminated,
                                   const std::vector<int> &weights);

/// A part for each vertex, such that few edges are cut. Without weights, all vertices count alike.
std::vector<int> partition_vertices(const IndexLists &graph, const std::vector<int> &edge_weights,
                                    int n_parts, const std::vector<int> &vertex_weights = {});

} // namespace suture
