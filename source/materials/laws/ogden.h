#pragma once

#include "materials/small_arguments.h"

#include <vector>

namespace suture::hyperelastic {

/// The sum of 2 mu_i / alpha_i^2 (l^alpha_i - 1) over the isochoric stretches l. Ogden, "Large
/// deformation isotropic elasticity", whose own mu_i is 2 mu_i / alpha_i here.
struct Ogden {
  /// mu_1, alpha_1, mu_2, ...
  std::vector<double> pairs;

  /// The three logarithms add up to zero, so a term linear in them can be left out.
  template <typename Number>
  Number operator()(const Number &logarithm) const {
    Number sum = 0.0;
    for (std::size_t i = 0; i + 1 < pairs.size(); i += 2) {
      const double mu = pairs[i];
      const double alpha = pairs[i + 1];
      sum += 2 * mu / (alpha * alpha) * exp_less_tangent<Number>(alpha * logarithm);
    }
    return sum;
  }
};

} // namespace suture::hyperelastic
