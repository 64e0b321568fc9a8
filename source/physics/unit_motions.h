#pragma once

// The solver sees a rigid boundary as held. Each of its free motions is solved for once, as a
// prescribed motion of size 1, and that gives the body's stiffness against them all. A load case
// then needs no more than its own solve: by Betti's theorem the unit motions tell beforehand how
// far it moves each boundary. So a rigid boundary couples no subdomains, however many it spans.

#include "output/report/summary.h"
#include "physics/enclosures.h"
#include "physics/motion_balance.h"
#include "physics/rigid_boundary.h"

namespace suture {

/// How a load case moves the rigid boundaries.
struct RigidState {
  /// Of the unit motions.
  Vector amplitudes;
  /// The mean pressure in each enclosure.
  Vector pressures;
};

/// All calls are collective.
template <int dim>
class UnitMotions {
public:
  /// Gives the unknowns for each load.
  using Solve = std::function<std::vector<Report>(const std::vector<const Load *> &,
                                                  std::vector<DofVector> &)>;

  /// Opens the enclosures whose volume a free motion changes. Throws InputError.
  UnitMotions(const Discretization<dim> &discretization, Enclosures<dim> &enclosures, Log &log);

  /// Must come once, before the calls below.
  void solve(const Solve &solve_loads, Log &log);

  /// Adds to the load the free motions that it will cause.
  RigidState predict(const LoadCase &load_case, Load &load) const;
  /// Removes what the solves' errors leave of the forces on the free motions.
  void correct(Load &load, DofVector &unknowns, RigidState &state) const;

  /// Warns of a boundary that parts from its neighbours.
  ByName<RigidBoundaryMotion> motions(const LoadCase &load_case, const RigidState &state,
                                      Log &log) const;
  /// If the case asks for it.
  std::optional<StiffnessMatrix> stiffness_matrix() const;
  const std::vector<Report> &reports() const { return unit_reports; }

private:
  struct Unit {
    /// Among `boundaries`.
    int boundary;
    Screw motion;
    Load load;
    DofVector unknowns;
  };

  void add_units(int boundary, const Matrix &motions, const Matrix &free_amplitudes);
  void measure_volume_changes(Enclosures<dim> &enclosures);
  void measure_stiffness();
  void check_stiffness_is_finite(Log &log) const;
  /// For the motions that the columns of `basis` span, with all results for the unit motions.
  std::optional<Balance> balance(const Matrix &basis, const Matrix &forces,
                                 const Matrix &given_changes) const;
  /// The unit motions' amplitudes for each coordinate of the boundary whose stiffness is asked for.
  Matrix measured_coordinates() const;
  /// The free motions of all other boundaries.
  Matrix other_free_motions() const;
  void add_to(Load &load, const Matrix &amplitudes, RigidState &state) const;

  const Discretization<dim> &space;
  const Enclosures<dim> &enclosed_parts;
  std::vector<RigidBoundary> boundaries;
  /// The one whose stiffness is asked for, or -1. All of its motions are solved for.
  int measured = -1;
  std::vector<Unit> units;
  std::vector<Report> unit_reports;
  /// A column of amplitudes for each free motion, and the boundary of each.
  Matrix free_motions;
  std::vector<int> free_boundaries;
  /// S and C of motion_balance.h, for the unit motions.
  Matrix stiffness;
  Matrix volume_changes;
  Vector enclosure_areas;
  std::vector<bool> is_open;
};

} // namespace suture
