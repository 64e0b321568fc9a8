#pragma once

namespace suture::hyperelastic {

/// C10 (I1bar - 3) + C01 (I2bar - 3). Mooney, "A theory of large elastic deformation".
struct MooneyRivlin {
  double c10, c01;

  template <typename Number>
  Number operator()(const Number &first, const Number &second) const {
    return c10 * first + c01 * second;
  }
};

} // namespace suture::hyperelastic
