#pragma once

#include "tearing/weights.h"
#include <suture/solver_settings.h>

namespace suture {

/// For each glob, orthonormal columns c: the sharers are to agree in c^T u. All sharers hold the
/// same ones.
using Constraints = PerGlob<Matrix>;

struct ConstraintRecipe {
  ConstraintKinds kinds;
  /// Leaves out flux where no material needs it, and means that the flux nearly gives.
  bool lean = false;
};

/// The constraints of the kinds vertices, edges, faces, rotations and flux. Globs that are
/// `deluxe` will not be averaged with the nodal weights.
Constraints choose_constraints(const DecomposedSystem &system, const Interface &interface,
                               const Weights &weights, const PerGlob<bool> &deluxe,
                               const ConstraintRecipe &recipe);

/// Adds constraints wherever those given would let subdomains move against each other without
/// strain. Returns whether any were needed.
bool make_rigid(const DecomposedSystem &system, const Interface &interface,
                Constraints &constraints);

/// Constraints that leave no jump on a glob become its unknowns, which need no change of basis.
Matrix simplest_basis(const Matrix &constraints);

/// The rows of a subdomain's matrix that belong to a glob.
Matrix rows_on_glob(const Matrix &values, const Interface &interface, int s, int g);

/// Global numbers for things that belong to globs.
struct GlobNumbering {
  /// Gives each glob count(s, g) consecutive numbers.
  GlobNumbering(const Interface &interface, const std::function<int(int s, int g)> &count);

  PerGlob<int> first;
  /// The counts of the globs that this rank numbered.
  std::vector<int> owned_counts;
  int total = 0;
};

} // namespace suture
