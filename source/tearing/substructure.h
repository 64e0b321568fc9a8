#pragma once

#include "base/context.h"
#include "linear/dense.h"
#include "linear/factorization.h"
#include "linear/packed_symmetric.h"
#include "tearing/interface.h"
#include "tearing/penalized_stiffness.h"
#include "tearing/rigid_motions.h"

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace suture {

struct SubstructureOptions {
  Penalty penalty;
  /// Whether the interior is eliminated, which leaves the Schur complement S in place of A.
  bool condensed = true;
  /// Whether a generalized inverse will be needed.
  bool invertible = true;
  FactorizationOptions factorization;
  /// For the generalized inverse alone, where it is only part of a preconditioner.
  bool single_precision_inverse = false;
  /// S is formed as a dense matrix if its triangle has at most so many times the entries of A.
  double largest_dense_fill = 0;

  LocalSolver neumann_solver = LocalSolver::direct;
  LocalSolver dirichlet_solver = LocalSolver::direct;
  double drop_tolerance = 0;
  int multigrid_cycles = 1;
};

/// Rigid motions that cost energy, as the substructure follows them when its springs pull.
struct ElasticMotions {
  /// R and Z, a column each.
  Matrix rigid;
  Matrix shapes;
  /// M. It may be singular or indefinite.
  Matrix stiffness;
};

/// A subdomain as the methods see it: a stiffness K, which is A or S, and its flexibility
///
///   K^+ + Z M^-1 Z^T,     to which any motion of the kernel may be added.
///
/// Without elastic motions Z, that makes K^+ a generalized inverse. Vectors have size() entries,
/// those of the interface last.
class Substructure {
public:
  Substructure(const SubdomainSystem &subdomain, const SubstructureOptions &options);

  int size() const { return options.condensed ? n_interface() : matrix.size(); }
  int n_interface() const { return matrix.size() - matrix.n_interior(); }
  /// Independent columns.
  const Matrix &kernel() const { return rigid_motions; }
  const ElasticMotions &elastic_motions() const { return elastic; }
  /// Both side by side.
  Matrix loose_motions() const { return join_columns(rigid_motions, elastic.shapes); }
  /// The diagonal of K, at this substructure's unknowns or at those of the interface.
  Vector diagonal() const;
  Vector interface_diagonal() const;

  void multiply(const double *x, double *y) const;
  /// With the interface block: S, or A_bb.
  void multiply_interface(const double *x, double *y) const;
  /// Blocks of the stiffness, and of K^+, on sets of interface unknowns.
  std::vector<Matrix> stiffness_minors(const IndexSets &sets) const;
  std::vector<Matrix> inverse_minors(const IndexSets &sets) const;

  /// S, if it has been formed.
  const std::optional<PackedSymmetric> &dense_complement() const { return complement; }

  /// x = K^+ x.
  void solve(double *x) const;
  /// The exact K^+ of forces on the interface. Forces and results are rows.
  Matrix solve_interface_rows(const Matrix &forces) const;
  /// Gives up the exact inverse if the options ask for an inexact one.
  void finish_setup();

  /// From forces on all unknowns to those that act on this substructure.
  void condense(const double *f, double *condensed) const;
  /// From this substructure's displacements to all.
  void expand(const double *x, const double *f, double *u) const;

private:
  std::unique_ptr<Factorization> make_inverse(const SparseMatrix &assembled, int n_nodes,
                                              LocalSolver solver, bool single_precision) const;
  bool prefers_dense_complement() const;
  void factorize_sparse(const LooseMotions &motions);
  Matrix own_rows(const Matrix &all) const;
  void find_elastic_motions(Matrix motions);
  SparseMatrix regularized(SparseMatrix assembled) const;
  const Factorization &exact_inverse() const;
  /// The interface forces that hold the interior displacement A_ii^-1 f_i, subtracted from y.
  void subtract_interior_response(Vector f, double *y) const;

  const SubdomainSystem &subdomain;
  SubstructureOptions options;
  PenalizedStiffness matrix;
  Matrix rigid_motions;
  ElasticMotions elastic;
  /// As many as there are loose motions.
  std::vector<int> spring_unknowns;
  std::unique_ptr<Factorization> dirichlet;
  /// Made on first use if a dense S may do its work. Likewise if an inexact one is to follow, so
  /// that one exact factor lives at a time.
  mutable std::unique_ptr<Factorization> neumann;
  std::optional<PackedSymmetric> complement;
};

/// All substructures of a rank, as a block diagonal operator on torn vectors. Whatever solves is
/// collective, so that no rank waits for one that has failed.
class Substructures {
public:
  Substructures(const DecomposedSystem &system, const SubstructureOptions &options,
                const Context &context);

  int size() const { return static_cast<int>(all.size()); }
  const Substructure &operator[](int s) const { return all[s]; }
  Substructure &operator[](int s) { return all[s]; }
  const Layout &layout() const { return active; }

  /// Calls work(s) for each. If that throws on any rank, it does on all.
  void for_each(const std::function<void(int s)> &work) const;

  Vector diagonal() const;
  Vector multiply(const Vector &x) const;
  /// For vectors without interior unknowns.
  Vector multiply_interface(const Vector &x) const;
  Vector condense(const Vector &f) const;
  Vector expand(const Vector &x, const Vector &f) const;

private:
  Communicator comm;
  /// Agreeing on success costs a reduction, which is spared where a solve cannot fail.
  bool may_fail;
  std::vector<Substructure> all;
  Layout active;
  Layout full;
};

} // namespace suture
