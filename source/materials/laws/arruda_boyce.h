#pragma once

#include <initializer_list>

namespace suture::hyperelastic {

/// Five terms of the series in Arruda and Boyce, "A three-dimensional constitutive model for the
/// large stretch behavior of rubber elastic materials": mu c_i (I1bar^i - 3^i) / lm^(2 i - 2).
struct ArrudaBoyce {
  double mu, locking_stretch;

  template <typename Number>
  Number operator()(const Number &first, const Number & /*second*/) const {
    Number sum = 0.0;
    Number excess = first; // I1bar^i - 3^i
    double power_of_three = 3;
    double factor = mu;
    for (const double c : {1. / 2, 1. / 20, 11. / 1050, 19. / 7000, 519. / 673750}) {
      sum += factor * c * excess;
      excess = Number(excess * (first + 3.0) + power_of_three * first);
      power_of_three *= 3;
      factor /= locking_stretch * locking_stretch;
    }
    return sum;
  }
};

} // namespace suture::hyperelastic
