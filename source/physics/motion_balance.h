#pragma once

// The few equations that are left for the free motions q of rigid boundaries, once the body's own
// unknowns are condensed out:
//
//   | S  -C^T | | q |   |  g |      S: the body's stiffness       g: the forces on the motions
//   | C   0   | | p | = | -c |      C: their change of volume     c: that of the load
//
// The second row is for incompressible parts that a rigid boundary encloses, as a piston does. p is
// the mean pressure in each of them.

#include "linear/matrix.h"

#include <optional>

namespace suture {

/// Of a motion of size 1, over the area of the enclosure: a change of volume under this comes from
/// the rounding of a mesh file's coordinates, and does not stop the motion.
constexpr double negligible_volume_change = 1e-4;

struct Balance {
  Matrix amplitudes;
  Matrix pressures;
};

/// Solves for each column of g and c. The rows of C and c are divided by the enclosures' areas, so
/// that p is a force. Empty if no motion keeps the volumes.
std::optional<Balance> balance_motions(const Matrix &stiffness, const Matrix &volume_changes,
                                       const Matrix &forces, const Matrix &given_changes);

} // namespace suture
