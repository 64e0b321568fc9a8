#pragma once

#include "materials/small_arguments.h"

namespace suture::hyperelastic {

/// -mu Jm / 2 ln(1 - (I1bar - 3) / Jm). Gent, "A new constitutive relation for rubber".
struct Gent {
  double mu, limit;

  template <typename Number>
  Number operator()(const Number &first, const Number & /*second*/) const {
    return -mu * limit / 2 * log_of_one_plus<Number>(-first / limit);
  }
};

} // namespace suture::hyperelastic
