#pragma once

// Rigid boundaries through large rotations. A Screw holds the reference point's displacement and a
// rotation vector: the axis, times the angle. Forces and moments keep their directions.

#include "physics/rigid_boundary.h"

namespace suture {

class RigidKinematics {
public:
  /// Collective.
  explicit RigidKinematics(const DiscreteBody &discrete_body);

  const std::vector<RigidBoundary> &boundaries() const { return all; }
  /// The free motions of all boundaries.
  int size() const { return static_cast<int>(motions.size()); }

  /// Takes the prescribed motions and the loads, and the amplitudes of the free motions.
  void reinit(const LoadCase &load_case, const Vector &amplitudes);
  const Screw &motion_of(std::size_t boundary) const { return positions[boundary]; }

  /// The prescribed value at each node, and its derivative by one amplitude.
  std::vector<Point> lifting() const;
  std::vector<Point> lifting_rate(int motion) const;
  /// The work of the boundaries' loads on a unit amplitude.
  double load_on(int motion) const;
  /// What the turning of these nodal forces and of the loads adds to the tangent. Collective.
  Matrix turning_stiffness(const std::vector<Point> &forces) const;

private:
  struct FreeMotion {
    std::size_t boundary;
    Screw direction;
  };
  using NodalMotion = std::function<Point(const Point &arm)>;

  /// Adds the part of a motion that a boundary holds.
  void lift(std::size_t boundary, const NodalMotion &motion, std::vector<Point> &values) const;
  Point turned(const Screw &position, const Point &arm) const;
  /// The angular velocity that a change of the Screw causes.
  Point spin(const Screw &position, const Screw &change) const;

  const DiscreteBody &body;
  std::vector<RigidBoundary> all;
  std::vector<FreeMotion> motions;
  std::vector<Screw> positions;
  std::vector<Screw> loads;
};

} // namespace suture
