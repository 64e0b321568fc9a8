#include "linear/direct_solvers.h"

#include "linear/trilinos/matrices.h"

#include <Amesos2.hpp>

namespace suture {

namespace {
/// Debian's Amesos2 also has Tacho, but that crashes on an Epetra matrix.
class Klu {
public:
  explicit Klu(const Epetra_CrsMatrix &matrix)
      : solver(Amesos2::create<Epetra_CrsMatrix, Epetra_MultiVector>("KLU2",
                                                                     Teuchos::rcpFromRef(matrix))) {
    try {
      solver->symbolicFactorization().numericFactorization();
    } catch (const std::runtime_error &) {
      throw_not_positive_definite();
    }
  }

  void solve(Epetra_MultiVector &x) const {
    const Epetra_MultiVector rhs(Copy, x, 0, 1);
    solver->solve(&x, &rhs);
  }

private:
  Teuchos::RCP<Amesos2::Solver<Epetra_CrsMatrix, Epetra_MultiVector>> solver;
};

class Amesos2Factorization : public Factorization {
public:
  Amesos2Factorization(const SparseMatrix &sparse_matrix, int size)
      : matrix(to_epetra(sparse_matrix, RowNumbers({size}, 0))), klu(*matrix) {}

  void solve(double *x) const override {
    Epetra_Vector view(View, matrix->RowMap(), x);
    klu.solve(view);
  }

private:
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  Klu klu;
};

class Amesos2CoarseSolver : public CoarseSolver {
public:
  explicit Amesos2CoarseSolver(const CoarseProblem &problem)
      : distributed(problem, 0), klu(distributed.matrix()) {}

  void solve(Vector &values) const override {
    Epetra_Vector x = distributed.sum(values);
    klu.solve(x);
    distributed.fetch(x, values);
  }

private:
  DistributedMatrix distributed;
  Klu klu;
};
} // namespace

std::unique_ptr<Factorization> factorize_by_amesos2(const SparseMatrix &matrix, int n_nodes) {
  return std::make_unique<Amesos2Factorization>(matrix, matrix.node_starts()[n_nodes]);
}

std::unique_ptr<CoarseSolver> amesos2_coarse_solver(const CoarseProblem &problem) {
  return std::make_unique<Amesos2CoarseSolver>(problem);
}

} // namespace suture
