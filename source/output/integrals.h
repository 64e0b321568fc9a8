#pragma once

// The figures that sum up a solution. All are collective.

#include "output/report/summary.h"
#include "physics/loads.h"

namespace suture {

/// The work of the applied forces, which are those of a NodalLoad.
double compliance(const Discretization &space, const std::vector<Point> &forces,
                  const MixedField &solution);

/// The force that each boundary with prescribed values or Slip exerts on the body.
std::vector<std::pair<std::string, Point>> reactions(const Discretization &space,
                                                     const std::vector<Point> &forces,
                                                     const MixedField &solution);

/// The sum of the lengths of all nodal forces and reactions. So that it is more than rounding in a
/// body that only moves, it includes a millionth of what straining the softest material would take.
double gross_force(const Discretization &space, const std::vector<Point> &forces,
                   const MixedField &solution);

/// Against the exact solution of the subsection Output. In each of the enclosures, pressures are
/// compared up to their mean.
ErrorNorms error_norms(const Discretization &space, const CellSets &enclosures,
                       const MixedField &solution);

} // namespace suture
