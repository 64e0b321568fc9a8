#pragma once

#include "linear/matrix.h"
#include "physics/discrete_body.h"

namespace suture {

/// Throws InputError, which names the part and its motions, if any part of the mesh can move
/// without straining. Collective.
void check_rigid_motions(const DiscreteBody &space);

/// "translation along x; rotation about ...", for the motions that the columns span. They hold
/// amplitudes of DiscreteBody::mode(). Entries under `noise` count as zero.
std::string motions_text(Matrix motions, int dimension, const Bounds &bounds, double noise);

} // namespace suture
