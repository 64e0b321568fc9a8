#pragma once

#include <array>

namespace suture::hyperelastic {

/// A function of n variables at one point.
template <int n>
struct Derivatives {
  double value = 0;
  std::array<double, n> first{};
  std::array<std::array<double, n>, n> second{};
};

} // namespace suture::hyperelastic
