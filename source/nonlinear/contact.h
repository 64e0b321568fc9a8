#pragma once

// Contact of the surface's nodes with rigid obstacles, by a semi-smooth Newton method on the
// augmented Lagrangian of Alart and Curnier, "A mixed formulation for frictional contact problems
// prone to Newton like solution methods". With a node's force f, its gap g, its slip s in this
// step and its own stiffness c, the conditions are
//
//   f_n = max(0, f_n - c g),      f_t = f_t - c s, cut down to the length friction * f_n.
//
// A Newton step holds a node that touches or sticks by a stiff spring, whose force is then added to
// f. So the tangent stays definite, and the answer depends neither on c nor on the spring.
//
// The nodes are the points of a quadrature rule for their faces, so a uniform pressure is exact.
// Nodes without weight in that rule, such as the vertices of P2 tetrahedra, take no part.

#include "physics/discrete_body.h"
#include "physics/obstacle_shape.h"

namespace suture {

/// How a step begins and ends.
struct ContactStep {
  /// Of each node at the beginning.
  std::vector<Point> earlier_displacements;
  /// Of each obstacle.
  std::vector<Point> earlier_positions;
  std::vector<Point> positions;
  /// The share of any initial overlap that is still allowed.
  double overlap_share = 0;
};

class Contact {
public:
  enum class Status { apart, sticking, sliding };

  /// One node, at one obstacle. Every rank that has the node has the same.
  struct Pair {
    int obstacle = 0;
    int node = 0;
    /// The cells at the node on all ranks, and the edge of the smallest.
    int n_cells = 0;
    double cell_size = 0;
    /// c.
    double stiffness = 0;

    // The rest is set by linearize().
    Status status = Status::apart;
    double gap = 0;
    Point normal{};
    /// The direction of the friction force while it slides.
    Point drag{};
    /// The right side of the conditions.
    Point force{};
    /// After a correction du, the force is `target - tangent du`. The Triads are columns.
    Point target{};
    Triad tangent{};
    /// A symmetric, positive semidefinite stand-in.
    Triad definite_tangent{};
  };

  /// `stiffnesses` has c for each node. Throws InputError. Collective.
  Contact(const DiscreteBody &discrete_body, const std::vector<Point> &stiffnesses);

  /// Sorted by node.
  const std::vector<Pair> &pairs() const { return all_pairs; }
  /// For each obstacle, this rank's faces that may touch it.
  const std::vector<std::vector<SelectedFace>> &faces() const { return candidate_faces; }
  /// Whether only contact holds some part of the body.
  bool holds_body() const { return is_loose; }
  /// Of a node at this displacement from an obstacle at this position.
  Gap gap_of(int obstacle, int node, const Point &displacement, const Point &position) const;

  /// `forces` has f for each pair. Returns whether a status has changed. Collective.
  bool linearize(const ContactStep &step, const std::vector<Point> &displacements,
                 const std::vector<Point> &forces);
  /// The largest share of a correction that drives no node deep into an obstacle. Collective.
  double safe_share(const std::vector<Point> &corrections) const;
  /// Gives the forces after a correction.
  void update(const std::vector<Point> &corrections, std::vector<Point> &forces) const;

  /// The stiffness of the spring that holds a pair.
  static double spring_of(const Pair &pair);

private:
  void select_faces(int obstacle);
  void add_pairs(int obstacle, const std::vector<Point> &stiffnesses);
  bool can_move_across(int node, const Point &normal) const;
  void press(Pair &pair, const Gap &gap, const Point &force) const;
  void rub(Pair &pair, const Point &slip, const Point &force, Status earlier_status) const;

  const DiscreteBody &body;
  std::vector<ObstacleShape> shapes;
  std::vector<std::vector<SelectedFace>> candidate_faces;
  std::vector<Pair> all_pairs;
  /// For each obstacle, the deepest at the start.
  std::vector<double> overlaps;
  bool is_loose = false;
};

} // namespace suture
