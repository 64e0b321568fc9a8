#pragma once

// The nodes of a rigid boundary are held, and follow the motion of its reference point. Where it
// meets another support, that one holds the common nodes in its own directions, and the boundary
// loses the motions that would move them there.

#include "linear/matrix.h"
#include "physics/discrete_body.h"

namespace suture {

/// A translation and then a rotation, or a force and then a moment.
using Screw = std::array<double, 6>;

Screw screw_of(const Point &linear, const Point &angular);
Point linear_part(const Screw &screw);
Point angular_part(const Screw &screw);

/// What a load case prescribes, with zero for the free components.
Screw prescribed_motion(const BoundaryLoad &load);

class RigidBoundary {
public:
  /// Throws InputError for a boundary without faces, or one that touches another. Collective.
  RigidBoundary(const DiscreteBody &discrete_body, int boundary);

  /// Among Settings::boundaries.
  int number() const { return boundary_number; }
  const BoundarySettings &settings() const { return body.settings.boundaries[boundary_number]; }
  const Point &reference_point() const { return reference; }
  /// The entries of a Screw that the model's geometry has.
  const std::vector<int> &coordinates() const { return all_coordinates; }

  bool prescribes(int coordinate) const;
  Point displacement(const Screw &motion, const Point &point) const;

  /// Bases, with a Screw in each column. The nodes' mean square displacement is 1 in each of them,
  /// so that they are well scaled in any units and for any reference point.
  Matrix all_motions() const { return orthonormal_basis(all_coordinates); }
  const Matrix &free_motions() const { return free; }
  /// The amplitudes of all_motions() that make up each column.
  Matrix amplitudes_of(const Matrix &motions) const;

  /// The boundaries that hold some of its nodes.
  const std::vector<int> &neighbours() const { return neighbour_numbers; }
  /// How many motions these take from it, of those that the user left free.
  int n_blocked() const { return n_blocked_motions; }
  /// Whether the motion parts it from its neighbours, which then keep the common nodes. Collective.
  bool tears_from_neighbours(const Screw &motion, const LoadCase &load_case) const;

  /// Calls add(node, force) on this rank for forces with this resultant over all ranks.
  void spread(const Screw &resultant, const std::function<void(int, const Point &)> &add) const;

private:
  using SupportVisitor = std::function<void(const Point &point, const Point &direction, int other)>;

  /// Visits each direction in which another boundary holds one of its nodes.
  void for_each_other_support(const SupportVisitor &visit) const;
  void add_square(const Point &point, const Point &direction, Matrix &sum) const;
  Matrix orthonormal_basis(const std::vector<int> &some_coordinates) const;
  void find_neighbours();
  void find_free_motions();

  const DiscreteBody &body;
  int boundary_number;
  Point reference;
  std::vector<int> all_coordinates;
  /// Once for each face that has them, so that sums do not depend on the ranks.
  std::vector<int> nodes;
  double n_global_nodes = 0;
  /// The mean square displacement of the nodes, as a quadratic form in the Screw.
  Matrix mean_squares;
  Matrix free;
  std::vector<int> neighbour_numbers;
  int n_blocked_motions = 0;
};

/// In the order of Settings::boundaries. Collective.
std::vector<RigidBoundary> rigid_boundaries(const DiscreteBody &body);

} // namespace suture
