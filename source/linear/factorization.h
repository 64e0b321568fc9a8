#pragma once

#include "linear/matrix.h"
#include "linear/sparse_matrix.h"
#include <suture/solver_settings.h>

#include <memory>

namespace suture {

class SharedAnalyses;

/// The inverse of a sparse positive definite matrix A on one rank, or an approximation of it.
class Factorization {
public:
  virtual ~Factorization() = default;

  /// x = A^-1 x.
  virtual void solve(double *x) const = 0;
  /// X = X A^-1: each row is a right-hand side.
  virtual void solve_rows(Matrix &x) const;
  /// The same, where only the unknowns from `first` on are wanted.
  virtual void solve_for_last(double *x, int /*first*/) const { solve(x); }
  virtual void solve_rows_for_last(Matrix &x, int /*first*/) const { solve_rows(x); }
  /// X A^-1 X^T.
  virtual Matrix inverse_form(Matrix x) const;
};

struct FactorizationOptions {
  DirectSolver solver = DirectSolver::automatic;
  /// Allows the factor to be stored, though not computed or applied, in single precision.
  bool single_precision = false;
  /// A is one scalar matrix for each component of its nodes, which is then factorized once.
  bool identical_components = false;
  /// Those of its pattern, if other matrices have it too.
  SharedAnalyses *analyses = nullptr;

  /// Other solvers may throw RunError in a solve.
  bool is_multifrontal() const {
    return solver == DirectSolver::automatic || solver == DirectSolver::multifrontal;
  }
};

/// Factorizes the block of the first n_nodes nodes. Throws RunError if it is not positive definite.
std::unique_ptr<Factorization> factorize(const SparseMatrix &matrix, int n_nodes,
                                         const FactorizationOptions &options);

/// Approximate inverses of the same block.
std::unique_ptr<Factorization> incomplete_cholesky(const SparseMatrix &matrix, int n_nodes,
                                                   double drop_tolerance);
std::unique_ptr<Factorization> multigrid(const SparseMatrix &matrix, int n_nodes,
                                         const Matrix &near_null_space, int n_cycles);

} // namespace suture
