#pragma once

#include "physics/enclosed_cells.h"
#include "physics/loads.h"
#include <suture/log.h>

namespace suture {

/// An enclosed, incompressible part cannot change its volume, and its pressure is fixed only up to
/// a constant. All calls are collective.
template <int dim>
class Enclosures {
public:
  explicit Enclosures(const Discretization<dim> &discretization);

  /// The enclosure of each cell, if it has one.
  const CellSets &cells() const { return sets; }

  /// Throws InputError if the prescribed values change the volume of an enclosure by more than
  /// their interpolation explains. Spreads any smaller change evenly over the enclosure, so that
  /// the system has a solution.
  void make_compatible(const LoadCase &load_case, Load &load, Log &log) const;

  /// Gives the pressure a mean of zero in each enclosure. The ghost values are not updated.
  void remove_mean_pressures(DofVector &solution) const;

private:
  /// One of this rank's own pressure unknowns that make up an enclosure's constant.
  struct Member {
    unsigned local_index;
    int set;
    /// Of its function.
    double integral;
  };

  /// For each enclosure, the sum of term(member).
  std::vector<double> sums(const std::function<double(const Member &)> &term) const;

  const Discretization<dim> &space;
  CellSets sets;
  std::vector<Member> members;
  std::vector<double> volumes;
};

} // namespace suture
