#pragma once

// Private to linear/, so that Trilinos's headers reach no other folder.

#include "linear/sparse_matrix.h"

#include <Epetra_CrsMatrix.h>

#include <memory>

namespace suture {

/// The leading block of rows.size() unknowns, on this rank alone, with row and column i renumbered
/// to rows[i]. Rows that nothing is renumbered to get only a diagonal.
std::unique_ptr<Epetra_CrsMatrix> to_epetra(const SparseMatrix &matrix, int size,
                                            const std::vector<int> &rows);

} // namespace suture
