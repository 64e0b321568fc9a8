#pragma once

namespace suture::hyperelastic {

/// C10 (I1bar - 3).
struct NeoHooke {
  double c10;

  template <typename Number>
  Number operator()(const Number &first, const Number & /*second*/) const {
    return c10 * first;
  }
};

} // namespace suture::hyperelastic
