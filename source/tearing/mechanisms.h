#pragma once

#include "linear/matrix.h"

#include <vector>

namespace suture {

/// Rigid motions have entries of the order of one. What rounding leaves of a combination of them
/// that should vanish stays below this.
constexpr double geometric_rank_tolerance = 1e-9;

/// Restrains the relative motion of two rigid bodies: rows * (a_first - a_second) = 0, where a
/// holds a body's amplitudes of the modes.
struct Joint {
  static constexpr int ground = -1;
  int first = 0;
  int second = ground;
  Matrix rows;
};

struct Mobility {
  /// Bodies with one number can only move together. Those with Joint::ground cannot move.
  std::vector<int> clusters;
  /// For each cluster, an orthonormal basis of its possible motions: n_modes rows, and at least one
  /// column. Empty if the assembly is rigid.
  std::vector<Matrix> motions;
};

/// Numbers, from zero, clusters of bodies that joints between pairs tie rigidly together.
std::vector<int> find_rigid_clusters(int n_bodies, const std::vector<Joint> &joints);

/// Finds from geometry alone how an assembly of rigid bodies can move. Entries of the joints' rows
/// are of the order of one.
Mobility find_mechanisms(int n_bodies, int n_modes, const std::vector<Joint> &joints);

} // namespace suture
