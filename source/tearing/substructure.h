#pragma once

#include "linear/dense.h"
#include "linear/factorization.h"
#include "linear/packed_symmetric.h"
#include "tearing/penalized_stiffness.h"
#include "tearing/rigid_motions.h"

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
  const Matrix &kernel() const { return motions().kernel; }
  const ElasticMotions &elastic_motions() const;
  /// Both side by side. With a dense S, the rigid motions R stand in for the shapes Z.
  Matrix loose_motions() const;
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
  struct Motions {
    Matrix kernel;
    /// R of the elastic motions, at all unknowns.
    Matrix resisted;
    /// As many as there are of both.
    std::vector<int> spring_unknowns;
  };

  const Motions &motions() const;
  std::unique_ptr<Factorization> make_inverse(const SparseMatrix &assembled, int n_nodes,
                                              LocalSolver solver, bool single_precision) const;
  bool allows_dense_complement() const;
  void factorize_dense();
  std::vector<Matrix> dense_inverse_minors(const IndexSets &sets) const;
  void factorize_sparse();
  Matrix own_rows(const Matrix &all) const;
  ElasticMotions find_elastic_motions() const;
  SparseMatrix regularized(SparseMatrix assembled) const;
  const Factorization &exact_inverse() const;
  /// The interface forces that hold the interior displacement A_ii^-1 f_i, subtracted from y.
  void subtract_interior_response(Vector f, double *y) const;

  const SubdomainSystem &subdomain;
  SubstructureOptions options;
  PenalizedStiffness matrix;
  /// Both are found on first use: a dense S may need neither, and the second takes the sparse
  /// factor.
  mutable std::optional<Motions> found_motions;
  mutable std::optional<ElasticMotions> elastic;
  std::unique_ptr<Factorization> dirichlet;
  /// Made on first use if a dense S may do its work. Likewise if an inexact one is to follow, so
  /// that one exact factor lives at a time.
  mutable std::unique_ptr<Factorization> neumann;
  std::optional<PackedSymmetric> complement;
};

} // namespace suture
