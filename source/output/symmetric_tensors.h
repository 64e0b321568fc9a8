#pragma once

#include "base/geometry.h"

namespace suture {

/// xx, yy, zz, xy, yz, xz.
using SymmetricTensor = std::array<double, 6>;

inline SymmetricTensor symmetric_part(const Triad &matrix) {
  SymmetricTensor tensor;
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3;
    tensor[i] = matrix[i][i];
    tensor[i + 3] = (matrix[i][j] + matrix[j][i]) / 2;
  }
  return tensor;
}

/// tensor : tensor.
inline double squared_norm(const SymmetricTensor &tensor) {
  const auto &[xx, yy, zz, xy, yz, xz] = tensor;
  return xx * xx + yy * yy + zz * zz + 2 * (xy * xy + yz * yz + xz * xz);
}

/// The largest first, by Smith, "Eigenvalues of a symmetric 3 x 3 matrix". Two that are equal may
/// come out 1e-8 of the third apart.
inline std::array<double, 3> principal_values(SymmetricTensor tensor) {
  auto &[xx, yy, zz, xy, yz, xz] = tensor;
  const double mean = (xx + yy + zz) / 3;
  for (int i = 0; i < 3; ++i)
    tensor[i] -= mean;
  const double radius = std::sqrt(squared_norm(tensor) / 6);
  if (radius == 0)
    return {mean, mean, mean};
  for (double &component : tensor)
    component /= radius;
  const double determinant = dot({xx, xy, xz}, cross({xy, yy, yz}, {xz, yz, zz}));
  const double angle = std::acos(std::clamp(determinant / 2, -1.0, 1.0)) / 3;
  const double first = 2 * radius * std::cos(angle);
  const double last = 2 * radius * std::cos(angle + 2 * M_PI / 3);
  return {mean + first, mean + std::min(first, std::max(last, -first - last)), mean + last};
}

} // namespace suture
