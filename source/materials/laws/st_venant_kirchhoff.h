#pragma once

#include "materials/chain_rules.h"

namespace suture::hyperelastic {

/// mu E : E + lambda / 2 (tr E)^2: Hooke's law in Green's strain.
struct StVenantKirchhoff {
  double mu, lambda;

  template <typename Number>
  Number operator()(const SixComponents<Number> &e) const {
    const Number trace = e[0] + e[1] + e[2];
    Number sum = lambda / 2 * trace * trace;
    for (int n = 0; n < 6; ++n)
      sum += (n < 3 ? mu : 2 * mu) * e[n] * e[n];
    return sum;
  }
};

} // namespace suture::hyperelastic
