#pragma once

#include "base/geometry.h"

#include <functional>
#include <vector>

namespace suture {

/// xx, yy, zz, xy, yz, xz.
using Stress = std::array<double, 6>;

inline double pressure_of(const Stress &stress) { return -(stress[0] + stress[1] + stress[2]) / 3; }

/// dev(stress) : dev(stress).
inline double squared_deviator(const Stress &stress) {
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    const double deviation = stress[i] + pressure_of(stress);
    sum += deviation * deviation + 2 * stress[i + 3] * stress[i + 3];
  }
  return sum;
}

inline double von_mises_of(const Stress &stress) {
  return std::sqrt(1.5 * squared_deviator(stress));
}

struct PointResponse {
  Point point{};
  /// The volume that it stands for, if it is a Gauss point.
  double weight = 0;
  Point displacement{};
  /// Of the displacement, along x, y and z.
  Triad derivatives{};
  /// Minus the mean normal stress.
  double pressure = 0;
  Stress stress{};
  /// The elastic energy in each unit of volume.
  double energy = 0;
};

/// Evaluates a solution at the same points of one cell after another.
struct CellSampler {
  std::vector<Point> unit_points;
  /// The result holds until the next call.
  std::function<const std::vector<PointResponse> &(int cell)> sample;
};

/// A solution, as the output sees it. The stress is the deviator of the material law's, less the
/// pressure. In a mixed element that is p - (2 mu / 3) div u, with div u projected on the pressure
/// functions.
struct Response {
  /// At the points of a rule that is exact to this degree.
  std::function<CellSampler(int degree)> at_gauss_points;
  /// Where the cell's map is singular, as in a corner of 180 degrees, the stress is that of the
  /// cell's centre.
  std::function<CellSampler(const std::vector<Point> &unit_points)> at_points;
};

} // namespace suture
