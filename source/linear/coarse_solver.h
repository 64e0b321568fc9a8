#pragma once

#include "base/communicator.h"
#include "linear/factorization.h"
#include "linear/mumps.h"
#include "linear/packed_symmetric.h"

#include <functional>
#include <memory>
#include <vector>

namespace suture {

/// One subdomain's contribution to a coarse matrix.
struct CoarseElement {
  /// Global numbers, in whole nodes.
  std::vector<int> unknowns;
  PackedSymmetric matrix;
};

/// This rank's part of a symmetric matrix that couples all subdomains.
struct CoarseProblem {
  Communicator comm;
  /// Unknowns are numbered node by node through the ranks. These are the sizes of this rank's.
  std::vector<int> node_sizes;
  std::vector<CoarseElement> elements;
  /// The unknown of each entry of the vectors that CoarseSolver::solve() is given.
  std::vector<int> entries;

  int size() const;
  /// Those of this rank's entries and elements, ascending.
  std::vector<int> touched_unknowns() const;
};

class CoarseSolver {
public:
  virtual ~CoarseSolver() = default;
  /// Takes contributions to the right-hand side, and leaves the solution in their place.
  /// Collective.
  virtual void solve(Vector &values) const = 0;
  virtual void solve_each(Vectors &block) const {
    for (Vector &values : block)
      solve(values);
  }
};

/// Factorizes a positive definite problem. With the multifrontal solver, each rank eliminates the
/// unknowns that it alone has, and the root the rest. Other solvers work on the root alone.
std::unique_ptr<CoarseSolver> direct_coarse_solver(const CoarseProblem &problem,
                                                   const FactorizationOptions &options);
/// Factorizes on all ranks, with MUMPS.
std::unique_ptr<CoarseSolver> distributed_coarse_solver(const CoarseProblem &problem,
                                                        Definiteness definiteness);
/// Cycles of ML on a distributed Epetra matrix. The near null space has a row for each entry.
std::unique_ptr<CoarseSolver> multigrid_coarse_solver(const CoarseProblem &problem,
                                                      const Matrix &near_null_space, int n_cycles);

/// The sum of elements, in a matrix with nodes of the given sizes. An unknown is its own row,
/// unless a function says otherwise.
SparseMatrix assemble(const std::vector<int> &node_sizes,
                      const std::vector<CoarseElement> &elements,
                      const std::function<int(int unknown)> &row_of = {});

} // namespace suture
