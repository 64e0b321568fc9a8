#pragma once

#include "physics/discretization.h"
#include "physics/thermal_strains.h"

namespace suture {

/// One load case at the degrees of freedom.
struct Load {
  /// Of body forces, tractions, pressures and total forces, with ghost values.
  DofVector forces;
  /// The prescribed values, with zero in all free directions and for the pressure, and with ghost
  /// values.
  DofVector lifting;
  /// The forces less the internal forces of the lifting and the thermal strains.
  DofVector right_hand_side;
  ThermalStrains thermal_strains{};
  /// The sum of the sizes of the nodal forces that the thermal strains amount to.
  double thermal_force = 0;
  /// What Enclosures has taken out of the right-hand side, for each enclosure.
  std::vector<double> volume_changes{};
};

/// Throws InputError if an expression is not finite somewhere. Collective.
template <int dim>
Load assemble_load(const Discretization<dim> &space, const LoadCase &load_case);

/// The same for a nonlinear solve, which has its own internal forces: without a right-hand side,
/// and without the forces' ghost values.
template <int dim>
Load given_load(const Discretization<dim> &space, const LoadCase &load_case);

/// The system's matrix, times a state with its ghost values. Collective.
template <int dim>
DofVector elastic_forces(const Discretization<dim> &space, const DofVector &state);

/// At each node, the force that it takes to hold the body in this state beyond those of the load.
/// It is only right at the restrained nodes. Collective.
template <int dim>
std::vector<Point> support_forces(const Discretization<dim> &space, const Load &load,
                                  const DofVector &solution);

} // namespace suture
