#include "linear/epetra_matrix.h"

#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>

namespace suture {

std::unique_ptr<Epetra_CrsMatrix> to_epetra(const SparseMatrix &matrix, int size,
                                            const std::vector<int> &rows) {
  std::vector<std::vector<int>> columns(size);
  std::vector<Vector> values(size);
  const auto insert = [&](int i, int j, double value) {
    columns[rows[i]].push_back(rows[j]);
    values[rows[i]].push_back(value);
  };
  matrix.for_each_entry([&](int i, int j, double value) {
    if (i >= static_cast<int>(rows.size()))
      return;
    insert(i, j, value);
    if (i != j)
      insert(j, i, value);
  });

  const double typical = matrix.diagonal().front();
  const Epetra_Map map(size, 0, Epetra_MpiComm(MPI_COMM_SELF));
  auto result = std::make_unique<Epetra_CrsMatrix>(Copy, map, 0);
  for (int row = 0; row < size; ++row) {
    if (columns[row].empty()) {
      columns[row] = {row};
      values[row] = {typical};
    }
    result->InsertGlobalValues(row, static_cast<int>(columns[row].size()), values[row].data(),
                               columns[row].data());
  }
  result->FillComplete();
  return result;
}

} // namespace suture
