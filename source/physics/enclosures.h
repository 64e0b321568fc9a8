#pragma once

#include "physics/loads.h"
#include <suture/log.h>

namespace suture {

/// The incompressible parts of the body that are enclosed: their constant pressure does no work on
/// any free unknown. Such a part cannot change its volume, and its pressure is fixed only up to a
/// constant. All calls are collective.
class Enclosures {
public:
  explicit Enclosures(const Discretization &discretization);

  /// The enclosure of each cell, if it has one.
  const CellSets &cells() const { return sets; }

  /// Throws InputError if the prescribed values change the volume of an enclosure by more than
  /// their interpolation explains. Spreads any smaller change evenly over the enclosure, so that
  /// the system has a solution.
  void make_compatible(const LoadCase &load_case, NodalLoad &load, Log &log) const;

  /// Gives the pressure a mean of zero in each enclosure.
  void remove_mean_pressures(Vector &pressures) const;

private:
  /// For each enclosure, the sum of term(k) over the unknowns k that make up its constant pressure.
  Vector sums(const std::function<double(int)> &term) const;

  const Discretization &space;
  CellSets sets;
  /// For each pressure unknown, the enclosure whose constant it is part of, or CellSets::none.
  std::vector<int> sets_of_unknowns;
  Vector volumes;
};

/// Finds the enclosures.
CellSets find_enclosed_cells(const Discretization &space);

} // namespace suture
