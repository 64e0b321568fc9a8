#include "linear/direct_solvers.h"

#include "linear/dense.h"
#include "linear/flops.h"
#include <suture/errors.h>

#include <cholmod.h>

#include <algorithm>
#include <numeric>

namespace suture {

namespace {
/// CHOLMOD's settings, status and workspace.
class Common {
public:
  Common() {
    cholmod_l_start(&common);
    common.print = 0;
    common.supernodal = CHOLMOD_SUPERNODAL;
  }
  Common(const Common &) = delete;
  Common &operator=(const Common &) = delete;
  ~Common() { cholmod_l_finish(&common); }

  cholmod_common *operator()() const { return &common; }
  void check_memory() const {
    // No RunError, which would claim that all ranks have failed.
    if (common.status < CHOLMOD_OK)
      throw std::bad_alloc();
  }

private:
  mutable cholmod_common common{};
};

class Cholmod : public Factorization {
public:
  Cholmod(const SparseMatrix &matrix, int n_nodes) : n(matrix.node_starts()[n_nodes]) {
    // Our lower rows are its upper columns.
    std::vector<SuiteSparse_long> starts(n + 1);
    std::vector<SuiteSparse_long> rows;
    Vector values;
    matrix.for_each_entry([&](int row, int column, double value) {
      if (row < n) {
        ++starts[row + 1];
        rows.push_back(column);
        values.push_back(value);
      }
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    cholmod_sparse a{};
    a.nrow = a.ncol = n;
    a.nzmax = values.size();
    a.p = starts.data();
    a.i = rows.data();
    a.x = values.data();
    a.stype = a.sorted = a.packed = 1;
    a.itype = CHOLMOD_LONG;
    a.xtype = CHOLMOD_REAL;

    factor.reset(cholmod_l_analyze(&a, common()));
    common.check_memory();
    counted_flops() += common()->fl;
    n_entries = common()->lnz;
    cholmod_l_factorize(&a, factor.get(), common());
    common.check_memory();
    if (common()->status == CHOLMOD_NOT_POSDEF)
      throw_not_positive_definite();
    cholmod_l_free_work(common());
  }

  void solve(double *x) const override { solve_columns(x, 1); }

  void solve_rows(Matrix &x) const override {
    Matrix columns = transpose(x);
    if (!x.empty())
      solve_columns(columns.data(), columns.n_columns());
    x = transpose(columns);
  }

private:
  void solve_columns(double *x, int n_columns) const {
    cholmod_dense b{};
    b.nrow = b.d = n;
    b.ncol = n_columns;
    b.nzmax = b.nrow * b.ncol;
    b.x = x;
    b.xtype = CHOLMOD_REAL;
    cholmod_dense *solution = cholmod_l_solve(CHOLMOD_A, factor.get(), &b, common());
    common.check_memory();
    std::copy_n(static_cast<const double *>(solution->x), b.nzmax, x);
    cholmod_l_free_dense(&solution, common());
    counted_flops() += 4 * n_entries * n_columns;
    counted_bytes() += 16 * n_entries;
  }

  struct Free {
    cholmod_common *common;
    void operator()(cholmod_factor *pointer) const { cholmod_l_free_factor(&pointer, common); }
  };
  int n;
  double n_entries = 0;
  Common common;
  std::unique_ptr<cholmod_factor, Free> factor{nullptr, {common()}};
};
} // namespace

std::unique_ptr<Factorization> factorize_by_cholmod(const SparseMatrix &matrix, int n_nodes) {
  return std::make_unique<Cholmod>(matrix, n_nodes);
}

} // namespace suture
