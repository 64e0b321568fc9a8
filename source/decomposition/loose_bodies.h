#pragma once

#include "decomposition/decomposed_space.h"

namespace suture::decomposition {

/// Throws InputError if some pieces can move without strain. Collective.
void check_for_loose_bodies(const DecomposedSpace &decomposed, const DecomposedSystem &system);

} // namespace suture::decomposition
