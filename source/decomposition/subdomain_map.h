#pragma once

#include "decomposition/field_nodes.h"
#include "decomposition/pieces.h"
#include "tearing/subdomain_system.h"

namespace suture::decomposition {

/// Where a field's unknowns are in this rank's pieces. A piece has a copy of each node that its
/// cells have an unknown at, so it has the masters of its hanging nodes.
class SubdomainMap {
public:
  /// Keeps a reference to the nodes. Collective.
  SubdomainMap(const FieldNodes &field_nodes, const Pieces &pieces);

  const FieldNodes &nodes;

  /// A piece's nodes in the order of its matrix: as its cells meet them, with the shared ones last,
  /// glob by glob. The largest globs come last, where the eigenproblems want them.
  /// Equal boxes thus get equal patterns, and share one symbolic factorization.
  IndexLists::List nodes_of(int piece) const { return piece_nodes[piece]; }
  /// Their first unknowns, then the total.
  std::vector<int> node_starts(int piece) const;
  int n_unknowns(int piece) const { return sizes[piece]; }
  /// A node's place among them. The piece must have it.
  int place(int node, int piece) const {
    const Copy *copy = &copies[copy_starts[node]];
    while (copy->piece != piece)
      ++copy;
    return copy->place;
  }
  /// The pieces of all ranks that have a node, ascending; empty if only one has it.
  IndexLists::List sharers_of(int node) const { return sharers[node]; }
  /// With the modulus left open.
  std::vector<SharedNode> shared_nodes(int piece) const;

  /// Calls visit(node) for the nodes that a cell has unknowns at, perhaps more than once.
  template <typename Visitor>
  void for_each_node(int cell, const Visitor &visit) const {
    for (const int node : nodes.of_cell(cell)) {
      if (nodes[node].free_components != 0)
        visit(node);
      if (nodes.is_constrained(node))
        for (const FieldNodes::Master &master : nodes.masters(node))
          visit(master.node);
    }
  }

  /// Contributions to the pieces' loads from those to the first degrees of freedom.
  std::vector<Vector> condense(const Vector &by_dof) const;
  /// Sets the values of the first degrees of freedom, constrained ones included.
  void distribute(const std::vector<Vector> &unknowns, Vector &by_dof) const;

private:
  struct Copy {
    int piece;
    int place;
    int first_unknown;
  };

  void find_sharers(const IndexLists &pieces_of_nodes, int first_piece);
  void place_nodes(const IndexLists &pieces_of_nodes);
  /// The piece of an unknown's first copy, and its number there.
  std::pair<int, int> locate(const FieldNodes::Master &unknown) const;

  IndexLists piece_nodes;
  std::vector<int> sizes;
  /// For each node, in the order of the pieces.
  std::vector<int> copy_starts;
  std::vector<Copy> copies;
  IndexLists sharers;
  /// From the cells of all ranks.
  std::vector<std::uint8_t> boundary_sides;
};

} // namespace suture::decomposition
