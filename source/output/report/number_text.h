#pragma once

// Numbers as the console shows them.

#include <array>
#include <string>

namespace suture {

/// "(1.5, 0, -2)". Components that are lost in the rounding of the largest are shown as 0.
std::string vector_text(const std::array<double, 3> &vector, int dimension);

/// A rotation or a moment, which in 2D is the one number about z.
std::string axial_vector_text(const std::array<double, 3> &vector, int dimension);

} // namespace suture
