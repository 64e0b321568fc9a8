#include "linear/trilinos/matrices.h"

#include <Epetra_Import.h>
#include <Epetra_IntVector.h>

#include <algorithm>

namespace suture {

namespace {
int place_in(const std::vector<int> &ascending, int value) {
  return static_cast<int>(std::lower_bound(ascending.begin(), ascending.end(), value) -
                          ascending.begin());
}

/// Asks the owners of some unknowns for their rows.
Epetra_Map rows_of(const std::vector<int> &unknowns, const RowNumbers &own,
                   const Epetra_Map &owned) {
  const Epetra_Map own_unknowns(-1, static_cast<int>(own.rows.size()), 0, owned.Comm());
  Epetra_IntVector own_rows(own_unknowns);
  for (int k = 0; k < own_rows.MyLength(); ++k)
    own_rows[k] = owned.GID(own.rows[k]);
  const Epetra_Map wanted(-1, static_cast<int>(unknowns.size()), unknowns.data(), 0, owned.Comm());
  Epetra_IntVector rows(wanted);
  rows.Import(own_rows, Epetra_Import(wanted, own_unknowns), Insert);
  return {-1, rows.MyLength(), rows.Values(), 0, owned.Comm()};
}
} // namespace

RowNumbers::RowNumbers(const std::vector<int> &node_sizes, int least) {
  for (const int size : node_sizes) {
    for (int k = 0; k < size; ++k)
      rows.push_back(n_rows + k);
    n_rows += size > 0 ? std::max(size, least) : 0;
  }
}

std::unique_ptr<Epetra_CrsMatrix> to_epetra(const SparseMatrix &matrix, const RowNumbers &numbers) {
  const int size = numbers.n_rows;
  const std::vector<int> &rows = numbers.rows;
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

DistributedMatrix::DistributedMatrix(const CoarseProblem &problem, int least_node_size)
    : DistributedMatrix(problem, RowNumbers(problem.node_sizes, least_node_size)) {}

DistributedMatrix::DistributedMatrix(const CoarseProblem &problem, const RowNumbers &own)
    : comm(problem.comm.get()), owned(-1, own.n_rows, 0, comm),
      unknowns(problem.touched_unknowns()), touched(rows_of(unknowns, own, owned)),
      transfer(touched, owned), assembled(Copy, owned, 0) {
  for (const int unknown : problem.entries)
    places.push_back(place_in(unknowns, unknown));
  assemble(problem);
}

void DistributedMatrix::assemble(const CoarseProblem &problem) {
  Epetra_CrsMatrix local(Copy, touched, 0);
  double largest = 0;
  for (const CoarseElement &element : problem.elements) {
    std::vector<int> rows;
    rows.reserve(element.unknowns.size());
    for (const int unknown : element.unknowns)
      rows.push_back(touched.GID(place_in(unknowns, unknown)));
    const Matrix values = element.matrix.full();
    for (int i = 0; i < values.n_rows(); ++i) {
      local.InsertGlobalValues(rows[i], values.n_rows(), values.column(i), rows.data());
      largest = std::max(largest, values(i, i));
    }
  }
  local.FillComplete(owned, owned);
  assembled.Export(local, transfer, Add);

  largest = problem.comm.max(largest);
  for (int k = 0; k < owned.NumMyElements(); ++k)
    if (int row = owned.GID(k); assembled.NumGlobalEntries(row) == 0)
      assembled.InsertGlobalValues(row, 1, &largest, &row);
  assembled.FillComplete();
}

Epetra_Vector DistributedMatrix::sum(const Vector &values) const {
  Epetra_Vector local(touched);
  for (std::size_t k = 0; k < values.size(); ++k)
    local[places[k]] += values[k];
  Epetra_Vector total(owned);
  total.Export(local, transfer, Add);
  return total;
}

void DistributedMatrix::fetch(const Epetra_Vector &x, Vector &values) const {
  Epetra_Vector local(touched);
  local.Import(x, transfer, Insert);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = local[places[k]];
}

// A rank's own unknowns are among its entries.
Matrix DistributedMatrix::owned_rows(const Matrix &values) const {
  Matrix result(owned.NumMyElements(), values.n_columns());
  for (int k = 0; k < values.n_rows(); ++k)
    if (const int row = owned.LID(touched.GID(places[k])); row >= 0)
      for (int j = 0; j < values.n_columns(); ++j)
        result(row, j) = values(k, j);
  return result;
}

} // namespace suture
