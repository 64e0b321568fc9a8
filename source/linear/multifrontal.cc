// A multifrontal Cholesky factorization for the many small matrices of a decomposition. Against
// CHOLMOD it gains by analysing nodes, by packing its factor, in single precision if allowed, and
// by passing over the zeros of sparse right-hand sides.

#include "linear/multifrontal.h"

#include "linear/block_kernels.h"
#include "linear/direct_solvers.h"
#include "linear/elimination.h"
#include "linear/vectorize.h"

#include <algorithm>

namespace suture {

namespace {
SUTURE_VECTORIZE void add_columns(const Panel &source, const int *columns, const Panel &target) {
  for (int j = 0; j < source.n_columns; ++j) {
    const double *from = source.column(j);
    double *to = target.column(columns[j]);
#pragma omp simd
    for (int i = 0; i < source.n_rows; ++i)
      to[i] += from[i];
  }
}

/// Room for the columns of any supernode.
Storage<double> allocate_unpacked(const EliminationTree &tree) {
  std::size_t largest = 0;
  for (int s = 0; s < tree.rows_below.size(); ++s)
    largest = std::max(largest, std::size_t{1} * tree.n_rows(s) * tree.supernodes[s].n_columns);
  return allocate<double>(largest);
}

template <typename Number>
class Multifrontal : public Factorization, public Condensation {
public:
  /// Keeps the rows of the factor that `shape` has.
  Multifrontal(Elimination &elimination, std::shared_ptr<const EliminationTree> shape)
      : tree(std::move(shape)), factor(allocate_packed<Number>(tree->n_entries)) {
    for (int s = 0; s < n_supernodes(); ++s)
      pack(elimination.columns_of(s, tree->n_rows(s)), factor.get() + tree->supernodes[s].offset);
  }

  void solve(double *x) const override { solve_for_last(x, 0); }
  void solve_rows(Matrix &x) const override { solve_rows_for_last(x, 0); }

  void solve_for_last(double *x, int first) const override {
    Vectors y = alone(in_elimination_order(x));
    sweep_forward(y);
    sweep_back(y, first);
    restore_order(y[0], x);
  }

  void solve_around(Vectors &x, const std::function<void(Vectors &)> &solve_border) const override {
    Vectors y;
    for (const Vector &given : x)
      y.push_back(in_elimination_order(given.data()));
    sweep_forward(y);
    Vectors borders;
    for (const Vector &values : y)
      borders.emplace_back(values.begin() + tree->n_eliminated(), values.end());
    solve_border(borders);
    for (std::size_t k = 0; k < y.size(); ++k)
      std::copy(borders[k].begin(), borders[k].end(), y[k].begin() + tree->n_eliminated());
    sweep_back(y, 0);
    for (std::size_t k = 0; k < y.size(); ++k)
      restore_order(y[k], x[k].data());
  }

  void solve_rows_for_last(Matrix &x, int first) const override {
    if (x.empty())
      return;
    Block block(*tree, x);
    for (int s = 0; s < n_supernodes(); ++s)
      forward(s, block);
    for (int s = n_supernodes() - 1; s >= 0; --s)
      if (tree->supernodes[s].last_row_in_subtree >= first)
        back(s, block);
    for (int i = 0; i < size(); ++i)
      if (tree->matrix_rows[i] >= first)
        std::copy_n(block.y.column(i), x.n_rows(), x.column(tree->matrix_rows[i]));
  }

  Matrix inverse_form(Matrix x) const override {
    const int n = x.n_rows();
    Matrix form(n, n);
    if (x.empty())
      return form;
    Block block(*tree, x);
    for (int s = 0; s < n_supernodes(); ++s)
      if (forward(s, block))
        subtract_lower_gram({form.data(), n, n, n}, block.columns_of(tree->supernodes[s]));
    for (int j = 0; j < n; ++j)
      for (int i = j; i < n; ++i)
        form(j, i) = form(i, j) = -form(i, j);
    return form;
  }

private:
  /// Many right-hand sides in the order of elimination, and room to work on them.
  struct Block {
    Block(const EliminationTree &shape, const Matrix &x)
        : values(allocate<double>(x.size() + std::size_t{1} * x.n_rows() * shape.largest_front)),
          front(allocate_unpacked(shape)), y{values.get(), x.n_rows(), x.n_columns(), x.n_rows()} {
      for (int i = 0; i < x.n_columns(); ++i)
        std::copy_n(x.column(shape.matrix_rows[i]), x.n_rows(), y.column(i));
    }
    Panel columns_of(const EliminationTree::Supernode &supernode) const {
      return y.part(0, y.n_rows, supernode.first, supernode.n_columns);
    }
    Panel spare_columns(int n) const { return y.part(0, y.n_rows, y.n_columns, n); }

    Storage<double> values;
    Storage<double> front;
    Panel y;
  };

  int size() const { return static_cast<int>(tree->matrix_rows.size()); }
  int n_supernodes() const { return tree->rows_below.size(); }
  const Number *packed(int s) const { return factor.get() + tree->supernodes[s].offset; }

  static bool is_zero(const double *first, const double *last) {
    return std::all_of(first, last, [](double value) { return value == 0; });
  }

  Vector in_elimination_order(const double *x) const {
    Vector y(size());
    for (int i = 0; i < size(); ++i)
      y[i] = x[tree->matrix_rows[i]];
    return y;
  }

  void restore_order(const Vector &y, double *x) const {
    for (int i = 0; i < size(); ++i)
      x[tree->matrix_rows[i]] = y[i];
  }

  void sweep_forward(Vectors &y) const {
    Vectors fronts(y.size(), Vector(tree->largest_front + substitution_overrun));
    for (int s = 0; s < n_supernodes(); ++s) {
      const int first = tree->supernodes[s].first;
      const int k = tree->supernodes[s].n_columns;
      if (std::all_of(y.begin(), y.end(), [&](const Vector &values) {
            return is_zero(&values[first], &values[first] + k);
          }))
        continue;
      gather(s, y, fronts);
      forward_substitute(packed(s), tree->n_rows(s), k, fronts);
      for (std::size_t j = 0; j < y.size(); ++j) {
        const double *front = fronts[j].data();
        double *values = y[j].data();
        std::copy_n(front, k, values + first);
        front += k;
        for (const int row : tree->rows_below[s])
          values[row] = *front++;
      }
    }
  }

  void sweep_back(Vectors &y, int first_wanted) const {
    Vectors fronts(y.size(), Vector(tree->largest_front + substitution_overrun));
    for (int s = n_supernodes() - 1; s >= 0; --s) {
      const EliminationTree::Supernode &supernode = tree->supernodes[s];
      if (supernode.last_row_in_subtree < first_wanted)
        continue;
      gather(s, y, fronts);
      back_substitute(packed(s), tree->n_rows(s), supernode.n_columns, fronts);
      for (std::size_t j = 0; j < y.size(); ++j)
        std::copy_n(fronts[j].data(), supernode.n_columns, &y[j][supernode.first]);
    }
  }

  void gather(int s, const Vectors &y, Vectors &fronts) const {
    const EliminationTree::Supernode &supernode = tree->supernodes[s];
    for (std::size_t j = 0; j < y.size(); ++j) {
      const double *values = y[j].data();
      double *front = std::copy_n(values + supernode.first, supernode.n_columns, fronts[j].data());
      for (const int row : tree->rows_below[s])
        *front++ = values[row];
    }
  }

  Panel unpacked(int s, const Block &block) const {
    const Panel front{block.front.get(), tree->n_rows(s), tree->supernodes[s].n_columns,
                      tree->n_rows(s)};
    unpack(packed(s), front);
    return front;
  }

  /// False if there was nothing to do.
  bool forward(int s, const Block &block) const {
    const Panel own = block.columns_of(tree->supernodes[s]);
    const int k = own.n_columns;
    if (is_zero(own.column(0), own.column(k)))
      return false;
    const Panel front = unpacked(s, block);
    const Panel below = block.spare_columns(front.n_rows - k);
    solve_lower_transposed(own, front);
    subtract_product_transposed(below, own, front.part(k, below.n_columns, 0, k), 0);
    add_columns(below, tree->rows_below.begin(s), block.y);
    return true;
  }

  void back(int s, const Block &block) const {
    const Panel own = block.columns_of(tree->supernodes[s]);
    const int k = own.n_columns;
    const Panel front = unpacked(s, block);
    const Panel below = block.spare_columns(front.n_rows - k);
    for (int j = 0; j < below.n_columns; ++j)
      std::copy_n(block.y.column(tree->rows_below.begin(s)[j]), own.n_rows, below.column(j));
    subtract_product(own, below, front.part(k, below.n_columns, 0, k));
    solve_lower(own, front);
  }

  std::shared_ptr<const EliminationTree> tree;
  Storage<Number> factor;
};

/// A Factorization keeps the interior's rows of the factor, and a Condensation all.
template <typename Result>
std::unique_ptr<Result> eliminate(const SparseMatrix &matrix, int n_nodes, int n_eliminated,
                                  const FactorizationOptions &options,
                                  PackedSymmetric &schur_complement) {
  const std::shared_ptr<const SymbolicFactor> symbolic =
      options.analyses != nullptr ? options.analyses->analyse(matrix, n_nodes, n_eliminated)
                                  : analyse(matrix, n_nodes, n_eliminated);
  const auto &kept =
      std::is_same_v<Result, Condensation> ? symbolic->tree : symbolic->interior_tree;
  Elimination elimination(matrix, *symbolic);
  std::unique_ptr<Result> result;
  if (options.single_precision && fits_single_precision(matrix.diagonal()))
    result = std::make_unique<Multifrontal<float>>(elimination, kept);
  else
    result = std::make_unique<Multifrontal<double>>(elimination, kept);
  schur_complement = elimination.schur_complement();
  return result;
}
} // namespace

std::unique_ptr<Factorization> factorize_multifrontal(const SparseMatrix &matrix, int n_nodes,
                                                      const FactorizationOptions &options) {
  PackedSymmetric no_border;
  return eliminate<Factorization>(matrix, n_nodes, n_nodes, options, no_border);
}

std::unique_ptr<Factorization> factorize_interior(const SparseMatrix &matrix, int n_interior_nodes,
                                                  const FactorizationOptions &options,
                                                  PackedSymmetric &schur_complement) {
  return eliminate<Factorization>(matrix, matrix.n_nodes(), n_interior_nodes, options,
                                  schur_complement);
}

std::unique_ptr<Condensation> condense_interior(const SparseMatrix &matrix, int n_interior_nodes,
                                                const FactorizationOptions &options,
                                                PackedSymmetric &schur_complement) {
  return eliminate<Condensation>(matrix, matrix.n_nodes(), n_interior_nodes, options,
                                 schur_complement);
}

} // namespace suture
