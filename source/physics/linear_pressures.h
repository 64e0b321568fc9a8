#pragma once

#include "base/geometry.h"

#include <vector>

namespace suture {

/// A number for each pressure function of a cell.
using CellPressures = std::array<double, 8>;

/// The discontinuous pressure functions of one cell: 1, and slopes[k] . (x - centre). They are
/// orthogonal, and their mean square is 1. FE_DGP is mapped from the unit cell and loses an order
/// on distorted cells (Boffi and Gastaldi, "On the quadrilateral Q2-P1 element for the Stokes
/// problem"); these are linear in real coordinates, and keep it.
struct LinearPressures {
  LinearPressures() = default;
  /// From a quadrature on the cell.
  LinearPressures(const std::vector<Point> &points, const std::vector<double> &weights,
                  int dimension) {
    double volume = 0;
    for (std::size_t q = 0; q < points.size(); ++q) {
      volume += weights[q];
      centre += weights[q] * (points[q] - points[0]);
    }
    centre = points[0] + centre / volume;
    const auto mean_product = [&](const Point &a, const Point &b) {
      double sum = 0;
      for (std::size_t q = 0; q < points.size(); ++q)
        sum += weights[q] * dot(a, points[q] - centre) * dot(b, points[q] - centre);
      return sum / volume;
    };
    for (int k = 0; k < dimension; ++k) {
      slopes[k] = unit_vector(k);
      for (int earlier = 0; earlier < k; ++earlier)
        slopes[k] -= mean_product(slopes[k], slopes[earlier]) * slopes[earlier];
      slopes[k] = slopes[k] / std::sqrt(mean_product(slopes[k], slopes[k]));
    }
  }

  CellPressures at(const Point &point) const {
    const Point offset = point - centre;
    return {1, dot(slopes[0], offset), dot(slopes[1], offset), dot(slopes[2], offset)};
  }

  Point centre{};
  Triad slopes{};
};

} // namespace suture
