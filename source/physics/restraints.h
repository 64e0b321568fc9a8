#pragma once

#include "physics/nodes.h"

namespace suture {

struct DiscreteBody;

/// The directions in which a node is held, and those in which it is free. All ranks that have the
/// node agree on them exactly.
struct Restraint {
  int n_held = 0;
  /// Unit vectors: the held ones, then the free ones, which are orthogonal to all others.
  Triad directions{unit_vector(0), unit_vector(1), unit_vector(2)};
  /// duals[i] . directions[j] is 1 for i = j, and else 0.
  Triad duals = directions;
  /// The boundary that holds each held direction.
  std::array<int, 3> boundaries{};
  /// For directions that Slip holds, the normal of the surface itself. On irregular cells it is
  /// closer to the true one than the held direction is.
  Triad surface_normals{};
  /// A vertex of a quadratic triangle under Slip. Its shape function integrates to zero over a flat
  /// face, so it has no consistent normal.
  bool lacks_consistent_normal = false;

  const Point &free_direction(int k) const { return directions[n_held + k]; }
};

/// The restraints of all nodes on this rank.
class Restraints {
public:
  Restraints() = default;
  /// From the body's nodes and boundaries. Collective.
  explicit Restraints(const DiscreteBody &body);

  /// Of the held nodes among this rank's own and ghost degrees of freedom, ascending. A hanging
  /// node is held by its masters, which take over its boundaries.
  const std::vector<std::pair<DofIndex, Restraint>> &all() const { return table; }
  const Restraint &of_dof(DofIndex dof) const { return numbered(number_of(dof)); }
  const Restraint &operator[](int node) const { return numbered(numbers[node]); }
  bool holds(int node) const { return numbers[node] >= 0; }
  int n_free(int node) const { return dimension - (*this)[node].n_held; }

  /// For a vertex without a consistent normal, the integral of its shape function times the normal
  /// over one cell's outer faces under Slip.
  Point leak(int cell, int vertex) const;

  /// By cell, vertex and face.
  using Leaks = std::map<std::array<int, 3>, Point>;

private:
  int number_of(DofIndex dof) const;
  const Restraint &numbered(int number) const { return number < 0 ? free : table[number].second; }

  int dimension = 3;
  Leaks leaks;
  Restraint free;
  std::vector<std::pair<DofIndex, Restraint>> table;
  /// For each node its place in the table, or -1.
  std::vector<int> numbers;
};

} // namespace suture
