#pragma once

// Numbers as the console and the report show them.

#include <array>
#include <string>

namespace suture {

/// "(1.5, 0, -2)". Components that are lost in the rounding of the largest are shown as 0.
std::string vector_text(const std::array<double, 3> &vector, int dimension);

/// A rotation or a moment, which in 2D is the one number about z.
std::string axial_vector_text(const std::array<double, 3> &vector, int dimension);

inline constexpr const char *tensor_component_names[] = {"xx", "yy", "zz", "xy", "yz", "xz"};
/// The components beyond these are 0 in 2D.
inline int n_tensor_components(int dimension) { return dimension == 3 ? 6 : 4; }

/// "xx 1.5, yy 0, zz 0.5, xy -2".
std::string tensor_text(const std::array<double, 6> &tensor, int dimension);

} // namespace suture
