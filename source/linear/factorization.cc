#include "linear/factorization.h"

#include "linear/dense.h"
#include "linear/direct_solvers.h"
#include <suture/errors.h>

#include <algorithm>
#include <numeric>

namespace suture {

namespace {
class EmptyFactorization : public Factorization {
public:
  void solve(double * /*x*/) const override {}
};

/// Solves with each component as a right-hand side of one scalar matrix.
class ComponentwiseFactorization : public Factorization {
public:
  ComponentwiseFactorization(const SparseMatrix &matrix, int n_leading_nodes,
                             FactorizationOptions options)
      : n_nodes(n_leading_nodes), n_components(matrix.node_size(0)) {
    options.identical_components = false;
    scalar = factorize(first_component(matrix), n_nodes, options);
  }

  void solve(double *x) const override { solve_interleaved(x, 1); }
  void solve_rows(Matrix &x) const override { solve_interleaved(x.data(), x.n_rows()); }

private:
  SparseMatrix first_component(const SparseMatrix &matrix) const {
    std::vector<int> starts(n_nodes + 1);
    std::iota(starts.begin(), starts.end(), 0);
    IndexLists pairs;
    for (int node = 0; node < n_nodes; ++node)
      for (const int other : matrix.neighbours()[node]) {
        pairs.indices.insert(pairs.indices.end(), {other, node});
        pairs.close();
      }
    SparseMatrix result(std::move(starts), pairs);
    for (int node = 0; node < n_nodes; ++node)
      for (std::ptrdiff_t k = 0; k < result.width(node); ++k)
        result.panel(node)[k] = matrix.panel(node)[k * n_components];
    return result;
  }

  void solve_interleaved(double *x, int n_vectors) const {
    Matrix rows(n_vectors * n_components, n_nodes);
    std::copy_n(x, rows.size(), rows.data());
    scalar->solve_rows(rows);
    std::copy_n(rows.data(), rows.size(), x);
  }

  int n_nodes;
  int n_components;
  std::unique_ptr<Factorization> scalar;
};
} // namespace

void Factorization::solve_rows(Matrix &x) const {
  Matrix columns = transpose(x);
  for (int j = 0; j < columns.n_columns(); ++j)
    solve(columns.column(j));
  x = transpose(columns);
}

Matrix Factorization::inverse_form(Matrix x) const {
  const Matrix given = x;
  solve_rows(x);
  Matrix form = product_transposed(given, x);
  symmetrize(form);
  return form;
}

std::unique_ptr<Factorization> factorize(const SparseMatrix &matrix, int n_nodes,
                                         const FactorizationOptions &options) {
  if (n_nodes == 0)
    return std::make_unique<EmptyFactorization>();
  if (options.identical_components)
    return std::make_unique<ComponentwiseFactorization>(matrix, n_nodes, options);
  switch (options.solver) {
  case DirectSolver::cholmod:
    return factorize_by_cholmod(matrix, n_nodes);
  case DirectSolver::mumps:
    return factorize_by_mumps(matrix, n_nodes);
  case DirectSolver::amesos2:
    return factorize_by_amesos2(matrix, n_nodes);
  default:
    return factorize_multifrontal(matrix, n_nodes, options);
  }
}

void throw_not_positive_definite() {
  throw RunError("A stiffness matrix is singular to rounding: the moduli or the cell sizes differ "
                 "by more than double precision can carry. Lessen the contrast, or try "
                 "Solver/Method = direct.");
}

} // namespace suture
