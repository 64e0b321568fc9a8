#pragma once

#include <vector>

namespace suture {

/// What a caller may know of a cell beyond its matrix. Without it, FetiSolver works these out from
/// the matrix and the finite element, which takes a little longer. They steer the preconditioner
/// alone: the system that is solved is always that of the cell matrices.
struct CellProperties {
  /// The shear modulus, or the viscosity.
  double mu = 1;
  /// Lame's lambda, whether the pressure or the stiffness carries it. Infinite if incompressible.
  double lambda = 0;
  /// The stiffness is mu grad u : grad v, so that rotations cost energy.
  bool is_laplacian = false;
  /// Some rigid motion costs energy, as on an elastic foundation or in a ring.
  bool resists_rigid_motions = false;

  /// The change of the cell's volume for a unit value of each of its degrees of freedom.
  std::vector<double> flux;
  /// The integral of each pressure function, in the order of the pressure's base element, and
  /// their mass matrix. They need not be the element's own functions. Both are empty in a cell that
  /// has no pressure, and zero for a function that is constrained to zero.
  std::vector<double> pressure_integrals;
  std::vector<double> pressure_mass;
};

} // namespace suture
