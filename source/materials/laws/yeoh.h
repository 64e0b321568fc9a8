#pragma once

namespace suture::hyperelastic {

/// A cubic in I1bar - 3. Yeoh, "Some forms of the strain energy function for rubber".
struct Yeoh {
  double c10, c20, c30;

  template <typename Number>
  Number operator()(const Number &first, const Number & /*second*/) const {
    return first * (c10 + first * (c20 + first * c30));
  }
};

} // namespace suture::hyperelastic
