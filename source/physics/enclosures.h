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

  const std::vector<double> &sizes() const { return volumes; }
  /// A measure of each one's surface.
  std::vector<double> areas() const;
  /// Marks those whose volume the free motion of a rigid boundary can restore.
  void open(const std::vector<bool> &sets_with_piston) { has_piston = sets_with_piston; }
  int n_closed() const {
    return static_cast<int>(std::count(has_piston.begin(), has_piston.end(), false));
  }

  /// Throws InputError if the prescribed values change the volume of a closed enclosure by more
  /// than their interpolation explains. Spreads any smaller change evenly over the enclosure, so
  /// that the system has a solution.
  void make_compatible(const LoadCase &load_case, Load &load, Log &log) const;
  /// Spreads any change in the pressure's rows, without a check, and returns the changes.
  std::vector<double> spread_volume_changes(DofVector &sources) const;

  /// With no `means`, they are zero. The ghost values are not updated.
  void set_mean_pressures(DofVector &solution, const std::vector<double> &means = {}) const;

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
  std::vector<bool> has_piston;
};

} // namespace suture
