#pragma once

#include "base/geometry.h"
#include "decomposition/shared_indices.h"
#include "linear/sparse_matrix.h"

namespace suture::decomposition {

inline constexpr int none = -1;

/// The nodes of the displacement or the pressure on this rank, with their constraints. They are
/// those of its cells, and then the masters that only other ranks' cells have. Each component of a
/// node is an unknown, or is constrained to a sum of unknowns and a prescribed value.
class FieldNodes {
public:
  /// An unknown, and its weight in a constraint.
  struct Master {
    int node;
    int component;
    double weight;
  };

  struct Masters {
    const Master *first;
    const Master *last;
    const Master *begin() const { return first; }
    const Master *end() const { return last; }
    bool empty() const { return first == last; }
  };

  struct Node {
    /// The degree of freedom of the first component, and the rank that owns it.
    GlobalDof label = 0;
    int owner = 0;
    /// A bit for each component that is an unknown.
    std::uint8_t free_components = 0;
    /// As SharedNode::boundary_sides, from this rank's cells.
    std::uint8_t boundary_sides = 0;
    /// Zero in a discontinuous field.
    Point point{};

    bool is_free(int component) const { return ((free_components >> component) & 1) != 0; }
    int n_free() const { return n_free_before(3); }
    int n_free_before(int component) const {
      const int bits = free_components & ((1 << component) - 1);
      return (bits & 1) + ((bits >> 1) & 1) + (bits >> 2);
    }
  };

  /// Throws InputError for constraints that cannot be taken. Collective.
  FieldNodes(const detail::SpaceDescription &space, const detail::FieldDescription &field,
             const SharedIndices &shared_indices);

  const SharedIndices &indices;
  const int n_components;
  const int nodes_per_cell;
  const bool is_continuous;

  int size() const { return static_cast<int>(nodes.size()); }
  int n_on_cells() const { return static_cast<int>(dofs.size()) / n_components; }
  const Node &operator[](int node) const { return nodes[node]; }
  IndexLists::List of_cell(int cell) const {
    const int *first = cell_nodes.data() + static_cast<std::size_t>(cell) * nodes_per_cell;
    return {first, first + nodes_per_cell};
  }
  /// The element's degrees of freedom, node by node.
  const std::vector<int> &element_dofs() const { return dofs_in_element; }
  /// The node with this label, which this rank owns.
  int find_owned(GlobalDof label) const {
    return slots_of_dofs[indices.find_owned(label)] / n_components;
  }

  // The remaining members are for the nodes of the cells.
  bool is_constrained(int node) const { return nodes[node].n_free() < n_components; }
  int dof(int node, int component) const { return dofs[slot(node, component)]; }
  Masters masters(int node, int component) const { return masters_of(slot(node, component), 1); }
  /// Of all components.
  Masters masters(int node) const { return masters_of(slot(node, 0), n_components); }
  double prescribed(int node, int component) const {
    return prescribed_values.empty() ? 0 : prescribed_values[slot(node, component)];
  }
  bool has_prescribed_values() const { return !prescribed_values.empty(); }

  /// Calls visit(master) for the unknowns that make up a component: itself, or its masters.
  template <typename Visitor>
  void for_each_unknown(int node, int component, const Visitor &visit) const {
    if (nodes[node].is_free(component))
      visit(Master{node, component, 1});
    else
      for (const Master &master : masters(node, component))
        visit(master);
  }

  /// Moves the nodes from where they were at first, by values for this rank's own degrees of
  /// freedom. Collective.
  void displace(const Vector &owned_values);

  /// Whether the constraints on this rank treat all components alike, and couple none.
  bool has_identical_components() const;

private:
  /// Numbers the components of all nodes.
  int slot(int node, int component) const { return node * n_components + component; }
  Masters masters_of(int first_slot, int n_slots) const {
    return {all_masters.data() + master_starts[first_slot],
            all_masters.data() + master_starts[first_slot + n_slots]};
  }

  void number_nodes(const detail::SpaceDescription &space, const detail::FieldDescription &field);
  void mark_boundary(const detail::CellsDescription &cells, const std::vector<Point> &unit_points);
  using Lines = std::vector<const detail::ConstraintDescription *>;
  Lines take_lines(const detail::SpaceDescription &space);
  void check_consistency(const Lines &lines) const;
  void add_foreign_masters(const Lines &lines);
  void store_masters(const Lines &lines);
  void check_distances(const detail::CellsDescription &cells) const;

  std::vector<int> dofs_in_element;
  std::vector<Node> nodes;
  /// Once they have been displaced.
  std::vector<Point> first_points;
  std::vector<int> cell_nodes;
  /// By slot, and the reverse, which is `none` for the other field.
  std::vector<int> dofs;
  std::vector<int> slots_of_dofs;
  std::vector<int> master_starts{0};
  std::vector<Master> all_masters;
  /// Empty if all are zero.
  Vector prescribed_values;
};

} // namespace suture::decomposition
