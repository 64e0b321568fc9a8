#pragma once

// This folder is the only one that includes Trilinos, so a move from Epetra and ML to Tpetra and
// MueLu would end here. This header is private to it.

#include "linear/coarse_solver.h"

#include <Epetra_CrsMatrix.h>
#include <Epetra_Export.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

#include <memory>
#include <vector>

namespace suture {

/// Rows for the unknowns of some nodes. ML wants nodes of one size, so smaller ones can be filled
/// up with idle rows.
struct RowNumbers {
  /// No node gets fewer rows than `least`, unless it is empty.
  RowNumbers(const std::vector<int> &node_sizes, int least);

  int n_rows = 0;
  /// For each unknown.
  std::vector<int> rows;
};

/// The leading block of a matrix, on this rank alone. Idle rows get only a diagonal.
std::unique_ptr<Epetra_CrsMatrix> to_epetra(const SparseMatrix &matrix, const RowNumbers &numbers);

/// A coarse problem with its rows distributed over the ranks. All calls are collective.
class DistributedMatrix {
public:
  DistributedMatrix(const CoarseProblem &problem, int least_node_size);

  const Epetra_CrsMatrix &matrix() const { return assembled; }
  /// From contributions at the problem's entries to their sum.
  Epetra_Vector sum(const Vector &values) const;
  /// From a distributed vector to its values at the entries.
  void fetch(const Epetra_Vector &x, Vector &values) const;
  /// This rank's rows of a matrix that has a row for each entry.
  Matrix owned_rows(const Matrix &values) const;

private:
  DistributedMatrix(const CoarseProblem &problem, const RowNumbers &own);
  void assemble(const CoarseProblem &problem);

  Epetra_MpiComm comm;
  Epetra_Map owned;
  /// The unknowns that this rank's elements have, and their rows.
  std::vector<int> unknowns;
  Epetra_Map touched;
  Epetra_Export transfer;
  Epetra_CrsMatrix assembled;
  /// For each entry, its place in `touched`.
  std::vector<int> places;
};

} // namespace suture
