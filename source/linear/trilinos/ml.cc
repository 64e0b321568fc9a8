// Smoothed aggregation by Trilinos ML, on one subdomain or on the distributed coarse problem.

#include "linear/flops.h"
#include "linear/trilinos/matrices.h"

#include <ml_MultiLevelPreconditioner.h>

#include <algorithm>

namespace suture {

namespace {
int largest_of(const std::vector<int> &node_sizes) {
  return node_sizes.empty() ? 0 : *std::max_element(node_sizes.begin(), node_sizes.end());
}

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
  Cycles(const Epetra_CrsMatrix &epetra_matrix, int node_size, Matrix near_null_space, int n,
         Smoothing smoothing)
      : matrix(epetra_matrix), modes(std::move(near_null_space)), n_cycles(n),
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
    preconditioner = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(matrix, options);
  }

  const Epetra_Map &map() const { return matrix.RowMap(); }

  Epetra_Vector apply(const Epetra_Vector &rhs) const {
    Epetra_Vector x(map());
    Epetra_Vector residual(rhs);
    Epetra_Vector correction(map());
    for (int cycle = 0; cycle < n_cycles; ++cycle) {
      if (cycle > 0) {
        matrix.Multiply(false, x, residual);
        residual.Update(1, rhs, -1);
      }
      preconditioner->ApplyInverse(residual, correction);
      x.Update(1, correction, 1);
      counted_flops() += 2. * (2 * smoothing_degree + 1) * matrix.NumMyNonzeros();
      counted_bytes() += 8. * (2 * smoothing_degree + 1) * matrix.NumMyNonzeros();
    }
    return x;
  }

private:
  const Epetra_CrsMatrix &matrix;
  Matrix modes;
  int n_cycles;
  int smoothing_degree;
  std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> preconditioner;
};

class LocalMultigrid : public Factorization {
public:
  LocalMultigrid(const SparseMatrix &matrix, const std::vector<int> &node_sizes,
                 const Matrix &near_null_space, int n_cycles)
      : padding(node_sizes, largest_of(node_sizes)), padded_matrix(to_epetra(matrix, padding)),
        cycles(*padded_matrix, largest_of(node_sizes), padded(near_null_space), n_cycles,
               for_subdomains) {}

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

  RowNumbers padding;
  std::unique_ptr<Epetra_CrsMatrix> padded_matrix;
  Cycles cycles;
};

class CoarseMultigrid : public CoarseSolver {
public:
  CoarseMultigrid(const CoarseProblem &problem, const Matrix &near_null_space, int n_cycles)
      : node_size(static_cast<int>(problem.comm.max(largest_of(problem.node_sizes)))),
        distributed(problem, node_size),
        cycles(distributed.matrix(), node_size, distributed.owned_rows(near_null_space), n_cycles,
               for_coarse_problems) {}

  void solve(Vector &values) const override {
    distributed.fetch(cycles.apply(distributed.sum(values)), values);
  }

private:
  int node_size;
  DistributedMatrix distributed;
  Cycles cycles;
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
