#include "linear/direct_solvers.h"

#include "linear/trilinos/matrices.h"

#include <Amesos2.hpp>
#include <Epetra_Import.h>

#include <optional>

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

Epetra_Map all_on_root(const Epetra_Map &rows) {
  const int size = rows.NumGlobalElements();
  return {size, rows.Comm().MyPID() == 0 ? size : 0, 0, rows.Comm()};
}

/// KLU2 runs on the root. Amesos2 13.2 would gather an Epetra problem there by itself, but then
/// gives wrong solutions.
class Amesos2CoarseSolver : public CoarseSolver {
public:
  explicit Amesos2CoarseSolver(const CoarseProblem &problem)
      : distributed(problem, 0), root_rows(all_on_root(distributed.matrix().RowMap())),
        to_root(root_rows, distributed.matrix().RowMap()),
        serial(Copy, Epetra_Map(root_rows.NumMyElements(), 0, Epetra_MpiComm(MPI_COMM_SELF)), 0) {
    Epetra_CrsMatrix gathered(Copy, root_rows, 0);
    gathered.Import(distributed.matrix(), to_root, Insert);
    for (int row = 0; row < serial.NumMyRows(); ++row) {
      int length = 0;
      double *values = nullptr;
      int *columns = nullptr;
      gathered.ExtractGlobalRowView(row, length, values, columns);
      serial.InsertGlobalValues(row, length, values, columns);
    }
    serial.FillComplete();
    problem.comm.collectively([&] {
      if (problem.comm.is_root())
        klu.emplace(serial);
    });
  }

  void solve(Vector &values) const override {
    Epetra_Vector x = distributed.sum(values);
    Epetra_Vector gathered(root_rows);
    gathered.Import(x, to_root, Insert);
    if (klu) {
      Epetra_Vector view(View, serial.RowMap(), gathered.Values());
      klu->solve(view);
    }
    x.Export(gathered, to_root, Insert);
    distributed.fetch(x, values);
  }

private:
  DistributedMatrix distributed;
  Epetra_Map root_rows;
  Epetra_Import to_root;
  Epetra_CrsMatrix serial;
  std::optional<Klu> klu;
};
} // namespace

std::unique_ptr<Factorization> factorize_by_amesos2(const SparseMatrix &matrix, int n_nodes) {
  return std::make_unique<Amesos2Factorization>(matrix, matrix.node_starts()[n_nodes]);
}

std::unique_ptr<CoarseSolver> amesos2_coarse_solver(const CoarseProblem &problem) {
  return std::make_unique<Amesos2CoarseSolver>(problem);
}

} // namespace suture
