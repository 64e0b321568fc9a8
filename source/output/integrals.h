#pragma once

// The figures that sum up a solution. All are collective.

#include "mesh/cell_sets.h"
#include "output/report/summary.h"
#include "output/response.h"
#include "physics/discrete_body.h"

namespace suture {

/// A vector at each of this rank's nodes. Forces are totals over all ranks.
struct NodalState {
  std::vector<Point> displacements;
  std::vector<Point> applied_forces;
  /// As support_forces().
  std::vector<Point> support_forces;
};

/// The work of the applied forces.
double compliance(const DiscreteBody &body, const NodalState &state);

/// The force that each boundary with prescribed values, Slip or springs exerts on the body.
ByName<Point> reactions(const DiscreteBody &body, const NodalState &state);

/// Their moments, each about its boundary's reference point. An axisymmetric model has none.
ByName<Point> reaction_moments(const DiscreteBody &body, const NodalState &state);

/// Fills in all three.
void add_forces(const DiscreteBody &body, const NodalState &state, LoadCaseResult &result);

/// A flow has none.
std::optional<double> strain_energy(const DiscreteBody &body, const Response &response);

/// The sum of the lengths of all nodal forces and reactions. So that it is more than rounding in a
/// body that only moves, it includes a millionth of what straining the softest material would take.
double gross_force(const DiscreteBody &body, const NodalState &state);

/// Against the exact solution of the subsection Output. In each of the enclosures, pressures are
/// compared up to their mean.
ErrorNorms error_norms(const DiscreteBody &body, const CellSets &enclosures,
                       const Response &response);

} // namespace suture
