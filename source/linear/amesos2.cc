#include "linear/direct_solvers.h"

#include "linear/epetra_matrix.h"

#include <Amesos2.hpp>
#include <Epetra_MultiVector.h>

#include <numeric>

namespace suture {

namespace {
class Amesos2Factorization : public Factorization {
public:
  Amesos2Factorization(const SparseMatrix &sparse_matrix, int size) {
    std::vector<int> rows(size);
    std::iota(rows.begin(), rows.end(), 0);
    matrix = to_epetra(sparse_matrix, size, rows);
    // Debian's Amesos2 also has Tacho, but that crashes on an Epetra matrix.
    solver = Amesos2::create<Epetra_CrsMatrix, Epetra_MultiVector>(
        "KLU2", Teuchos::rcpFromRef<const Epetra_CrsMatrix>(*matrix));
    try {
      solver->symbolicFactorization().numericFactorization();
    } catch (const std::runtime_error &) {
      throw_not_positive_definite();
    }
  }

  void solve(double *x) const override {
    Epetra_MultiVector solution(View, matrix->RowMap(), x, matrix->NumMyRows(), 1);
    const Epetra_MultiVector rhs(Copy, solution, 0, 1);
    solver->solve(&solution, &rhs);
  }

private:
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  Teuchos::RCP<Amesos2::Solver<Epetra_CrsMatrix, Epetra_MultiVector>> solver;
};
} // namespace

std::unique_ptr<Factorization> factorize_by_amesos2(const SparseMatrix &matrix, int n_nodes) {
  return std::make_unique<Amesos2Factorization>(matrix, matrix.node_starts()[n_nodes]);
}

} // namespace suture
