#pragma once

#include "decomposition/pressure_basis.h"

namespace suture::decomposition {

/// The subdomains' matrices, and what it takes to get from the caller's vectors to theirs.
struct AssembledSystem {
  DecomposedSystem system;
  PressureBases bases;
  /// For each piece, the integral of each pressure function over it.
  std::vector<Vector> pressure_integrals;
  /// This rank's contributions to each degree of freedom: the cells' right-hand sides, and the
  /// forces of the prescribed values, which are empty if there are none.
  Vector cell_load;
  Vector prescribed_load;
};

/// Adds each cell's T^T A T to the matrices of its piece, where T applies the constraints.
class Assembler {
public:
  /// Keeps a reference to the space.
  explicit Assembler(const DecomposedSpace &decomposed_space);

  /// The matrix has passed check_symmetry(). Throws InputError, on this rank alone.
  void add(int cell, const CellMatrix &matrix, const double *rhs, const CellProperties &properties);
  /// Throws InputError unless all cells have been added. Collective.
  AssembledSystem finish();

private:
  /// What is known of a piece only when all of its cells have come.
  struct Tally {
    bool has_incompressible_cells = false;
    bool has_laplacian_cells = false;
    Matrix rigid_motion_forces;
  };

  SubdomainSystem empty_subdomain(int piece) const;
  void check(int cell, const CellProperties &properties);
  void add_load(int cell, const CellMatrix &matrix, const double *rhs);
  /// Returns the pressure's lambda, or else the cell's.
  double add_pressure(int cell, const CellMatrix &matrix, const CellProperties &properties);
  void add_flux(int piece, const CellProperties &properties, double lambda);
  void add_material(int cell, double mu, double lambda);
  void finish_piece(int piece);

  const DecomposedSpace &decomposed;
  const MixedSpace &space;
  AssembledSystem result;
  std::vector<Tally> tallies;
  std::vector<bool> is_added;
  bool are_all_laplacian = true;
  bool has_identical_blocks = true;

  CellRestriction displacement;
  CellRestriction pressure;
  Matrix stiffness;
  Vector flux;
};

} // namespace suture::decomposition
