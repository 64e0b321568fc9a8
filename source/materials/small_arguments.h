#pragma once

// Functions that keep their relative accuracy near zero, which Sacado lacks.

#include <cmath>

namespace suture::hyperelastic {

/// Below this the series are exact to rounding, with their second derivatives. Above it the plain
/// forms keep ten digits or more.
inline constexpr double series_limit = 1e-3;

/// ln(1 + x).
template <typename Number>
Number log_of_one_plus(const Number &x) {
  using std::log;
  if (x > series_limit || x < -series_limit)
    return log(Number(1.0 + x));
  Number sum = 0.0;
  for (int k = 7; k > 0; --k)
    sum = Number(x * (1.0 / k - sum));
  return sum;
}

/// exp(x) - 1 - x.
template <typename Number>
Number exp_less_tangent(const Number &x) {
  using std::exp;
  if (x > series_limit || x < -series_limit)
    return exp(x) - 1.0 - x;
  Number sum = 0.0;
  for (int k = 6; k > 1; --k)
    sum = Number(1.0 / k * x * (1.0 + sum));
  return x * sum;
}

} // namespace suture::hyperelastic
