#pragma once

#include "input/settings.h"

namespace suture {

/// Throws InputError for an unknown generator, and for Arguments that it cannot use. deal.II's
/// release library checks none: on some it would crash, or take all memory.
void check_generator_arguments(const MeshSettings &settings, int dimension);

/// Throws the InputError for such Arguments.
[[noreturn]] void refuse_generator_arguments(const MeshSettings &settings, int dimension,
                                             const std::string &cause);

} // namespace suture
