// Threshold Cholesky, column by column. An entry that is dropped is added to the two diagonals that
// it couples (Ajiz and Jennings), so the factorization cannot break down.
// That compensation also weakens the factor, so it is used only after a plain attempt has failed.

#include "linear/direct_solvers.h"
#include "linear/elimination_tree.h"
#include "linear/flops.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
struct Entry {
  int row;
  double value;
};
using Column = std::vector<Entry>;

/// A dense column that remembers where it is not zero.
struct Accumulator {
  explicit Accumulator(std::size_t n) : values(n), used(n) {}

  void add(int row, double value) {
    if (used[row] == 0)
      rows.push_back(row);
    used[row] = 1;
    values[row] += value;
  }

  Column take() {
    std::sort(rows.begin(), rows.end());
    Column column;
    for (const int row : rows) {
      column.push_back({row, values[row]});
      values[row] = 0;
      used[row] = 0;
    }
    rows.clear();
    return column;
  }

  Vector values;
  std::vector<char> used;
  std::vector<int> rows;
};

class IncompleteCholesky : public Factorization {
public:
  IncompleteCholesky(const SparseMatrix &matrix, int n_nodes, double drop_tolerance)
      : order(analyse(matrix, n_nodes, n_nodes)->tree->matrix_rows), scales(matrix.diagonal()) {
    for (double &value : scales)
      value = 1 / std::sqrt(value);
    const std::vector<Column> lower = scaled_columns(matrix);
    if (!eliminate(lower, drop_tolerance, false) && !eliminate(lower, drop_tolerance, true))
      throw_not_positive_definite();
  }

  void solve(double *x) const override {
    const int n = static_cast<int>(order.size());
    Vector y(n);
    for (int j = 0; j < n; ++j)
      y[j] = x[order[j]] * scales[order[j]];
    for (int j = 0; j < n; ++j) {
      y[j] /= pivots[j];
      for (const auto [row, value] : factor[j])
        y[row] -= value * y[j];
      counted_flops() += 4. * static_cast<double>(factor[j].size() + 1);
      counted_bytes() += 16. * static_cast<double>(factor[j].size() + 1);
    }
    for (int j = n - 1; j >= 0; --j) {
      double sum = y[j];
      for (const auto [row, value] : factor[j])
        sum -= value * y[row];
      y[j] = sum / pivots[j];
      x[order[j]] = y[j] * scales[order[j]];
    }
  }

private:
  /// The lower triangle in the order of elimination, scaled to a unit diagonal.
  std::vector<Column> scaled_columns(const SparseMatrix &matrix) const {
    const int n = static_cast<int>(order.size());
    std::vector<int> steps(n);
    for (int j = 0; j < n; ++j)
      steps[order[j]] = j;
    std::vector<Column> columns(n);
    matrix.for_each_entry([&](int i, int j, double value) {
      if (i < n)
        columns[std::min(steps[i], steps[j])].push_back(
            {std::max(steps[i], steps[j]), scales[i] * value * scales[j]});
    });
    return columns;
  }

  bool eliminate(const std::vector<Column> &lower, double tolerance, bool compensate) {
    const int n = static_cast<int>(lower.size());
    factor.assign(n, {});
    // Dropping moves the eigenvalues by a share of the tolerance. Without a shift of that size, the
    // small ones of a floating subdomain can land next to zero, and their inverses dominate.
    pivots.assign(n, 0.3 * tolerance);
    // For each row, the finished columns that reach it, and where.
    std::vector<std::vector<std::pair<int, std::size_t>>> updates(n);
    Accumulator work(n);
    for (int j = 0; j < n; ++j) {
      for (const auto [row, value] : lower[j])
        work.add(row, value);
      for (const auto &[k, first] : updates[j]) {
        for (std::size_t i = first; i < factor[k].size(); ++i)
          work.add(factor[k][i].row, -factor[k][i].value * factor[k][first].value);
        counted_flops() += 2. * static_cast<double>(factor[k].size() - first);
      }
      if (!finish_column(j, work.take(), tolerance, compensate))
        return false;
      for (std::size_t i = 0; i < factor[j].size(); ++i)
        updates[factor[j][i].row].emplace_back(j, i);
    }
    return true;
  }

  bool finish_column(int j, const Column &column, double tolerance, bool compensate) {
    for (const auto [row, value] : column) {
      if (row == j) {
        pivots[j] += value;
      } else if (std::abs(value) >= tolerance) {
        factor[j].push_back({row, value});
      } else if (compensate) {
        pivots[j] += std::abs(value);
        pivots[row] += std::abs(value);
      }
    }
    if (!(pivots[j] > 0))
      return false;
    pivots[j] = std::sqrt(pivots[j]);
    for (Entry &entry : factor[j])
      entry.value /= pivots[j];
    return true;
  }

  std::vector<int> order;
  Vector scales;
  std::vector<Column> factor;
  Vector pivots;
};
} // namespace

std::unique_ptr<Factorization> incomplete_cholesky(const SparseMatrix &matrix, int n_nodes,
                                                   double drop_tolerance) {
  if (n_nodes == 0)
    return factorize(matrix, 0, {});
  return std::make_unique<IncompleteCholesky>(matrix, n_nodes, drop_tolerance);
}

} // namespace suture
