#pragma once

#include "estimators/estimator.h"
#include "linear/coarse_solver.h"
#include "linear/constrained_cholesky.h"
#include "linear/stored_matrix.h"
#include "tearing/constraints.h"

#include <optional>
#include <vector>

namespace suture {

/// Splits each substructure's displacement into a local part, which needs no neighbour, and a
/// coarse part of a few amplitudes a:
///
///   u = N f + Phi a,     with a coarse stiffness S_c and the coarse force Phi^T f.
///
/// A coarse vector holds a run of amplitudes for each substructure.
class Splitting {
public:
  /// All that is worked out for one substructure.
  struct Part {
    /// Nearly Phi. Rounding leaves C Phi = I only roughly true, and every use mends that.
    StoredMatrix basis;
    /// Psi. Empty without constraints or elastic motions.
    Matrix elastic_response;
    /// On a substructure with a dense S, this gives both N and Phi, and the basis is empty.
    std::optional<ConstrainedCholesky> dense_factor;
    /// S_c, until it goes to the coarse problem.
    PackedSymmetric stiffness;
  };
  using Parts = std::vector<std::optional<Part>>;

  /// Phi holds the kernel and the elastic motions, S_c the stiffness of these, and N is K^+.
  static Splitting by_rigid_motions(const Tearing &tearing);
  /// The amplitudes are the values C u of the constraints. Phi has the least energy with C Phi = I,
  /// S_c = Phi^T K Phi, and N solves with C u = 0. Single precision for Phi suits a preconditioner.
  /// Only the parts that are not yet known are worked out.
  static Splitting by_constraints(const Tearing &tearing, Constraints constraints, Parts known,
                                  bool single_precision, const Context &context);

  /// Nothing else may be called afterwards.
  Parts release_parts();

  /// Its elements, one for each substructure, and its entries are those of a coarse vector.
  const CoarseProblem &coarse_problem() const { return coarse; }
  int n_coarse_unknowns() const { return n_unknowns; }
  const Layout &coarse_layout() const { return runs; }
  const Constraints &constraints() const { return rows; }
  Matrix basis(int s) const;

  /// Phi^T f.
  Vector coarse_forces(const Vector &f) const;
  /// N f + Phi a, given Phi^T f.
  Vector displacements(const Vector &f, const Vector &coarse_f, const Vector &amplitudes) const;
  /// N f + Phi a, with the amplitudes that the coarse solver gives for Phi^T f.
  Vectors solve(Vectors f, const CoarseSolver &coarse_solver) const;
  /// u += Phi a.
  void add_coarse_part(const Vector &amplitudes, Vector &u) const;
  /// N F for columns of interface forces.
  Matrix local_response(int s, const Matrix &forces) const;

  /// C X, for columns whose last rows are the interface.
  Matrix constraint_values(int s, const Matrix &columns) const;
  /// Equivalent forces, in which the sharers of each constraint bear equal parts of its force.
  Vector share_forces(Vector f) const;
  Vector share_coarse_forces(const Vector &coarse_f) const;

private:
  Splitting(const Tearing &tearing, Constraints constraints);
  std::optional<Part> dense_part(int s, bool single_precision) const;
  Part sparse_part(int s, bool single_precision) const;
  /// Returns Psi.
  Matrix release_elastic_motions(int s, Matrix &basis, Matrix &stiffness) const;
  void add_part(Part part, std::vector<int> unknowns);
  int n_constraints(int s) const;
  /// The halves of solve() on one substructure. The first gives Phi^T f, and overwrites f with what
  /// the second turns into u.
  void eliminate(int s, Vectors &f, Vectors &coarse_f) const;
  void substitute(int s, Vectors &x, const Vectors &amplitudes) const;
  /// x = (K^+ + Psi M Psi^T) x.
  void solve_locally(int s, double *x) const;
  /// u += Phi (a - C u), after which C u = a.
  void reach_amplitudes(int s, const double *amplitudes, double *u) const;
  /// values += factor * C x, and x += factor * C^T values, for interface values x.
  void add_constraint_values(int s, double factor, const double *x, double *values) const;
  void add_constraint_forces(int s, double factor, const double *values, double *x) const;

  Tearing tearing;
  /// Empty if the splitting is by rigid motions.
  Constraints rows;
  std::vector<Part> parts;
  CoarseProblem coarse;
  Layout runs;
  int n_unknowns = 0;
};

} // namespace suture
