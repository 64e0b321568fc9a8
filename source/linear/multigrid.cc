// Smoothed aggregation by Trilinos ML, on one subdomain or on the distributed coarse problem.

#include "linear/coarse_solver.h"
#include "linear/factorization.h"
#include "linear/flops.h"

#include "linear/epetra_matrix.h"

#include <Epetra_Export.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>

#include <algorithm>
#include <numeric>

namespace suture {

namespace {
/// ML wants nodes of one size, so smaller ones are filled up with idle unknowns.
struct Padding {
  explicit Padding(const std::vector<int> &node_sizes) {
    for (const int size : node_sizes)
      node_size = std::max(node_size, size);
    for (const int size : node_sizes)
      if (size > 0) {
        for (int k = 0; k < size; ++k)
          rows.push_back(n_rows + k);
        n_rows += node_size;
      }
  }

  int node_size = 1;
  int n_rows = 0;
  /// For each real unknown.
  std::vector<int> rows;
};

struct Smoothing {
  /// Of the Chebyshev polynomial, before and after each coarse correction.
  int degree;
  int prolongator_steps;
};

constexpr Smoothing for_subdomains{3, 1};
/// All unknowns of a subdomain are coupled, so an aggregate spans three subdomains each way. With
/// less smoothing, the cycles grow weaker with every level.
constexpr Smoothing for_coarse_problems{5, 2};

class Cycles {
public:
  Cycles(std::unique_ptr<Epetra_CrsMatrix> epetra_matrix, int node_size, Matrix near_null_space,
         int n, Smoothing smoothing)
      : matrix(std::move(epetra_matrix)), modes(std::move(near_null_space)), n_cycles(n),
        smoothing_degree(smoothing.degree) {
    Teuchos::ParameterList options;
    ML_Epetra::SetDefaults("SA", options);
    options.set("ML output", 0);
    options.set("PDE equations", node_size);
    options.set("null space: type", "pre-computed");
    options.set("null space: dimension", modes.n_columns());
    double no_rows = 0;
    options.set("null space: vectors", modes.empty() ? &no_rows : modes.data());
    options.set("aggregation: type", "Uncoupled");
    options.set("aggregation: smoothing sweeps", smoothing.prolongator_steps);
    // Unlike Gauss-Seidel, Chebyshev smoothing stays convergent across ranks.
    options.set("smoother: type", "Chebyshev");
    options.set("smoother: sweeps", smoothing_degree);
    options.set("eigen-analysis: iterations", 20);
    options.set("coarse: max size", 200);
    preconditioner = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*matrix, options);
  }

  const Epetra_Map &map() const { return matrix->RowMap(); }

  Epetra_Vector apply(const Epetra_Vector &rhs) const {
    Epetra_Vector x(map());
    Epetra_Vector residual(rhs);
    Epetra_Vector correction(map());
    for (int cycle = 0; cycle < n_cycles; ++cycle) {
      if (cycle > 0) {
        matrix->Multiply(false, x, residual);
        residual.Update(1, rhs, -1);
      }
      preconditioner->ApplyInverse(residual, correction);
      x.Update(1, correction, 1);
      counted_flops() += 2. * (2 * smoothing_degree + 1) * matrix->NumMyNonzeros();
      counted_bytes() += 8. * (2 * smoothing_degree + 1) * matrix->NumMyNonzeros();
    }
    return x;
  }

private:
  std::unique_ptr<Epetra_CrsMatrix> matrix;
  Matrix modes;
  int n_cycles;
  int smoothing_degree;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> preconditioner;
};

class LocalMultigrid : public Factorization {
public:
  LocalMultigrid(const SparseMatrix &matrix, const std::vector<int> &node_sizes,
                 const Matrix &near_null_space, int n_cycles)
      : padding(node_sizes),
        cycles(to_epetra(matrix, padding.n_rows, padding.rows), padding.node_size,
               padded(near_null_space), n_cycles, for_subdomains) {}

  void solve(double *x) const override {
    Epetra_Vector rhs(cycles.map());
    for (std::size_t i = 0; i < padding.rows.size(); ++i)
      rhs[padding.rows[i]] = x[i];
    const Epetra_Vector solution = cycles.apply(rhs);
    for (std::size_t i = 0; i < padding.rows.size(); ++i)
      x[i] = solution[padding.rows[i]];
  }

private:
  Matrix padded(const Matrix &modes) const {
    Matrix result(padding.n_rows, modes.n_columns());
    for (int j = 0; j < modes.n_columns(); ++j)
      for (std::size_t i = 0; i < padding.rows.size(); ++i)
        result(padding.rows[i], j) = modes.column(j)[i];
    return result;
  }

  Padding padding;
  Cycles cycles;
};

class CoarseMultigrid : public CoarseSolver {
public:
  CoarseMultigrid(const CoarseProblem &problem, const Matrix &near_null_space, int n_cycles)
      : comm(problem.comm.get()), padding(problem.comm.all_gather(problem.node_sizes)),
        owned(padding.n_rows, n_owned_rows(problem), 0, comm), touched(touched_rows(problem)),
        transfer(touched, owned) {
    for (const int unknown : problem.entries)
      places.push_back(touched.LID(padding.rows[unknown]));
    cycles =
        std::make_unique<Cycles>(assemble_matrix(problem), padding.node_size,
                                 owned_rows_of(near_null_space), n_cycles, for_coarse_problems);
  }

  void solve(Vector &values) const override {
    Epetra_Vector local(touched);
    for (std::size_t k = 0; k < values.size(); ++k)
      local[places[k]] += values[k];
    Epetra_Vector rhs(owned);
    rhs.Export(local, transfer, Add);
    local.Import(cycles->apply(rhs), transfer, Insert);
    for (std::size_t k = 0; k < values.size(); ++k)
      values[k] = local[places[k]];
  }

private:
  int n_owned_rows(const CoarseProblem &problem) const {
    const auto &sizes = problem.node_sizes;
    return padding.node_size *
           static_cast<int>(std::count_if(sizes.begin(), sizes.end(), [](int n) { return n > 0; }));
  }

  Epetra_Map touched_rows(const CoarseProblem &problem) const {
    std::vector<int> rows;
    rows.reserve(problem.entries.size());
    for (const int unknown : problem.entries)
      rows.push_back(padding.rows[unknown]);
    std::sort(rows.begin(), rows.end());
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return {-1, static_cast<int>(rows.size()), rows.data(), 0, comm};
  }

  std::unique_ptr<Epetra_CrsMatrix> assemble_matrix(const CoarseProblem &problem) const {
    Epetra_CrsMatrix local(Copy, touched, 0);
    for (const auto &[unknowns, element] : problem.elements) {
      std::vector<int> rows;
      rows.reserve(unknowns.size());
      for (const int unknown : unknowns)
        rows.push_back(padding.rows[unknown]);
      for (int i = 0; i < element.n_rows(); ++i)
        local.InsertGlobalValues(rows[i], element.n_rows(), element.column(i), rows.data());
    }
    local.FillComplete(owned, owned);

    auto matrix = std::make_unique<Epetra_CrsMatrix>(Copy, owned, 0);
    matrix->Export(local, transfer, Add);
    double largest = 0;
    for (const CoarseElement &element : problem.elements)
      for (int i = 0; i < element.matrix.n_rows(); ++i)
        largest = std::max(largest, element.matrix(i, i));
    largest = problem.comm.max(largest);
    for (int row = owned.MinMyGID(); row <= owned.MaxMyGID() && owned.MyGID(row); ++row)
      if (matrix->NumGlobalEntries(row) == 0)
        matrix->InsertGlobalValues(row, 1, &largest, &row);
    matrix->FillComplete();
    return matrix;
  }

  /// A rank's own unknowns are among its entries.
  Matrix owned_rows_of(const Matrix &modes) const {
    Matrix result(owned.NumMyElements(), modes.n_columns());
    for (int k = 0; k < modes.n_rows(); ++k)
      if (const int row = owned.LID(touched.GID(places[k])); row >= 0)
        for (int j = 0; j < modes.n_columns(); ++j)
          result(row, j) = modes(k, j);
    return result;
  }

  Epetra_MpiComm comm;
  Padding padding;
  Epetra_Map owned;
  Epetra_Map touched;
  Epetra_Export transfer;
  /// For each entry, its place in `touched`.
  std::vector<int> places;
  std::unique_ptr<Cycles> cycles;
};
} // namespace

std::unique_ptr<Factorization> multigrid(const SparseMatrix &matrix, int n_nodes,
                                         const Matrix &near_null_space, int n_cycles) {
  if (n_nodes == 0)
    return factorize(matrix, 0, {});
  std::vector<int> node_sizes(n_nodes);
  for (int node = 0; node < n_nodes; ++node)
    node_sizes[node] = matrix.node_size(node);
  return std::make_unique<LocalMultigrid>(matrix, node_sizes, near_null_space, n_cycles);
}

std::unique_ptr<CoarseSolver> multigrid_coarse_solver(const CoarseProblem &problem,
                                                      const Matrix &near_null_space, int n_cycles) {
  if (problem.size() == 0)
    return direct_coarse_solver(problem, {});
  return std::make_unique<CoarseMultigrid>(problem, near_null_space, n_cycles);
}

} // namespace suture
