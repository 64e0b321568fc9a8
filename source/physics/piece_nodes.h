#pragma once

#include "linear/sparse_matrix.h"
#include "mesh/partitioned_mesh.h"

namespace suture {

/// The nodes of a basis on this rank. Each piece has its own copy of a node that it shares, and a
/// piece's nodes are consecutive.
struct PieceNodes {
  /// Collective.
  PieceNodes(const PartitionedMesh &partitioned, const Basis &node_basis, const Communicator &comm);

  const Basis &basis;
  std::vector<NodeLabel> labels;
  std::vector<Point> points;
  /// For each of this rank's pieces its first node, then the total.
  std::vector<int> piece_starts{0};
  /// The pieces of all ranks that have a node, ascending; empty if only one has it.
  IndexLists sharers;
  /// As SharedNode::boundary_sides.
  std::vector<std::uint8_t> boundary_sides;
  /// This rank's first piece among all.
  int first_piece;

  int size() const { return static_cast<int>(labels.size()); }
  int n_pieces() const { return static_cast<int>(piece_starts.size()) - 1; }
  Interval of_piece(int piece) const { return {piece_starts[piece], piece_starts[piece + 1]}; }
  const int *of_cell(int cell) const {
    return &cell_nodes[static_cast<std::size_t>(cell) * basis.size()];
  }
  bool is_shared(int node) const { return sharers.length(node) > 0; }
  bool is_on_other_ranks(int node) const {
    return is_shared(node) && (*sharers.begin(node) < first_piece ||
                               *(sharers.end(node) - 1) >= first_piece + n_pieces());
  }
  /// Picks a cell's entries from a vector for each node.
  void gather(int cell, const std::vector<Point> &values, NodalVectors &nodal) const {
    for (int k = 0; k < basis.size(); ++k)
      nodal[k] = values[of_cell(cell)[k]];
  }

  /// The chosen nodes of a piece in the solver's order: last come those that
  /// have sharers in `lists`.
  std::vector<int> shared_last(int piece, const std::vector<bool> &chosen,
                               const IndexLists &lists) const;
  /// As `sharers`, but counting only the copies that are candidates. Collective.
  IndexLists sharers_among(const std::vector<bool> &candidates, const Communicator &comm) const;

private:
  void number_nodes(const PartitionedMesh &partitioned);
  /// Returns which nodes are on the surface of their piece.
  std::vector<bool> mark_surfaces(const PartitionedMesh &partitioned);

  std::vector<int> cell_nodes;
};

} // namespace suture
