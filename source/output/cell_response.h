#pragma once

#include "physics/discretization.h"

namespace suture {

/// xx, yy, zz, xy, yz, xz.
using Stress = std::array<double, 6>;

inline double pressure_of(const Stress &stress) { return -(stress[0] + stress[1] + stress[2]) / 3; }
double von_mises_of(const Stress &stress);

struct PointResponse {
  Point displacement{};
  /// Of the displacement, along x, y and z.
  Triad derivatives{};
  /// Minus the mean normal stress.
  double pressure = 0;
  Stress stress{};
};

/// A solution inside one cell at a time. The stress is 2 mu dev(eps) - pressure I. In a mixed
/// element the pressure is p - (2 mu / 3) div u, with div u projected on the pressure functions.
class CellResponse {
public:
  CellResponse(const Discretization &discretization, const MixedField &field);

  void reinit(int new_cell);
  /// At a point of `values`, which are those of this cell.
  PointResponse at(const CellValues &values, int q) const;

  /// Values at these points of the reference cell, and last at its centre.
  CellValues values_at(std::vector<Point> points) const;
  /// For values_at(). Where the cell's map is singular, as in a corner of 180 degrees, the stress
  /// is that of the centre.
  PointResponse at_or_near(const CellValues &values, int q) const;

private:
  CellPressures projected_divergence();

  const Discretization &space;
  const MixedField &solution;
  CellValues projection_values;
  int cell = 0;
  NodalVectors displacements{};
  CellPressures pressures{};
};

} // namespace suture
