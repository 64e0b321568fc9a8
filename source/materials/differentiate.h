#pragma once

// Automatic differentiation, by Sacado.

#include "materials/derivatives.h"

#include <Sacado_Fad_SFad.hpp>

namespace suture::hyperelastic {

/// A number that carries its first and second derivatives by n variables.
template <int n>
using Differentiable = Sacado::Fad::SFad<Sacado::Fad::SFad<double, n>, n>;

/// `function` takes an array of n Differentiable<n>, and returns one.
template <int n, typename Function>
Derivatives<n> differentiate(const Function &function, const std::array<double, n> &point) {
  std::array<Differentiable<n>, n> variables;
  for (int i = 0; i < n; ++i)
    variables[i] = Differentiable<n>(n, i, Sacado::Fad::SFad<double, n>(n, i, point[i]));
  const Differentiable<n> result = function(variables);
  Derivatives<n> derivatives;
  derivatives.value = result.val().val();
  for (int i = 0; i < n; ++i) {
    derivatives.first[i] = result.val().dx(i);
    for (int j = 0; j < n; ++j)
      derivatives.second[i][j] = result.dx(i).dx(j);
  }
  return derivatives;
}

} // namespace suture::hyperelastic
