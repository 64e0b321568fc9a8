// A multifrontal Cholesky factorization for the many small matrices of a decomposition. Against
// CHOLMOD it gains by analysing nodes, by packing its factor, in single precision if allowed, and
// by passing over the zeros of sparse right-hand sides.

#include "linear/multifrontal.h"

#include "linear/direct_solvers.h"
#include "linear/elimination_tree.h"
#include "linear/flops.h"
#include "linear/panel_kernels.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <numeric>

namespace suture {

namespace {
/// Memory that is not filled with zeros first.
template <typename Number>
using Storage = std::unique_ptr<Number[]>; // NOLINT(modernize-avoid-c-arrays)

template <typename Number>
Storage<Number> allocate(std::size_t size) {
  return Storage<Number>(new Number[size]);
}

Storage<double> allocate_front(const EliminationTree &tree) {
  std::size_t largest = 0;
  for (int s = 0; s < tree.rows_below.size(); ++s)
    largest = std::max(largest, std::size_t{1} * tree.n_rows(s) * tree.supernodes[s].n_columns);
  return allocate<double>(largest);
}

/// Rows of an update that are consecutive in the parent's front too.
struct Run {
  int first;
  int last;
  int place;
};

/// Adds some columns of a child's update to a part of the front, which begins at `corner` on the
/// diagonal.
SUTURE_VECTORIZE void extend_add(const Panel &update, const std::vector<Run> &runs, int first_place,
                                 int last_place, const Panel &target, int corner) {
  for (auto columns = runs.begin(); columns != runs.end(); ++columns)
    for (int j = columns->first, place = columns->place; j < columns->last; ++j, ++place) {
      if (place < first_place || place >= last_place)
        continue;
      for (auto rows = columns; rows != runs.end(); ++rows) {
        const int first = std::max(rows->first, j);
        const double *from = update.column(j) + first;
        double *to = target.column(place - corner) + rows->place - rows->first + first - corner;
        if (rows->last - first == 3) { // a lone node, the commonest run
          to[0] += from[0];
          to[1] += from[1];
          to[2] += from[2];
          continue;
        }
#pragma omp simd
        for (int i = 0; i < rows->last - first; ++i)
          to[i] += from[i];
      }
    }
}

template <int size>
void copy_block(const double *source, int stride, double *target, std::ptrdiff_t row_step,
                std::ptrdiff_t column_step) {
#pragma GCC unroll 3
  for (int r = 0; r < size; ++r, source += stride)
#pragma GCC unroll 3
    for (int c = 0; c < size; ++c)
      target[r * row_step + c * column_step] = source[c];
}

/// The numerical elimination of one matrix, supernode by supernode.
class Elimination {
public:
  Elimination(const SparseMatrix &sparse_matrix, const SymbolicFactor &symbolic_factor)
      : matrix(sparse_matrix), symbolic(symbolic_factor), tree(*symbolic.tree),
        front_values(allocate_front(tree)), places(tree.matrix_rows.size()) {}

  /// Returns the supernode's columns of the factor, valid until the next call.
  Panel eliminate(int s) {
    const EliminationTree::Supernode &supernode = tree.supernodes[s];
    const int k = supernode.n_columns;
    const int below = tree.rows_below.length(s);
    const Panel front{front_values.get(), k + below, k, k + below};
    std::fill(front.column(0), front.column(k), 0.);
    for (int i = 0; i < k; ++i)
      places[supernode.first + i] = i;
    for (int i = 0; i < below; ++i)
      places[tree.rows_below.begin(s)[i]] = k + i;
    add_matrix_blocks(s, front);

    const auto children = pending.end() - supernode.n_children;
    for (auto child = children; child != pending.end(); ++child) {
      find_runs(*child);
      extend_add(child->panel(), child->runs, 0, k, front, 0);
    }
    if (!factorize_panel(front))
      throw_not_positive_definite();

    Update update{s, below, allocate<double>(std::size_t{1} * below * below), {}};
    subtract_lower_gram(update.panel(), front.part(k, below, 0, k), 0);
    for (auto child = children; child != pending.end(); ++child)
      extend_add(child->panel(), child->runs, k, k + below, update.panel(), k);
    pending.erase(children, pending.end());
    if (below > 0)
      pending.push_back(std::move(update));
    return front;
  }

  /// After the last supernode, the lower triangle of what remains.
  Matrix schur_complement() {
    const int first = tree.n_eliminated();
    const int n = static_cast<int>(places.size()) - first;
    Matrix border(n, n);
    std::iota(places.begin() + first, places.end(), 0);
    add_matrix_blocks(tree.rows_below.size(), whole(border));
    for (Update &root : pending) {
      find_runs(root);
      extend_add(root.panel(), root.runs, 0, n, whole(border), 0);
    }
    return border;
  }

private:
  /// The Schur complement that a supernode leaves to its parent.
  struct Update {
    int supernode;
    int size;
    Storage<double> values;
    std::vector<Run> runs;

    Panel panel() const { return {values.get(), size, size, size}; }
  };

  void find_runs(Update &update) const {
    const int *rows = tree.rows_below.begin(update.supernode);
    for (int i = 0; i < update.size; ++i) {
      if (i == 0 || places[rows[i]] != places[rows[i - 1]] + 1)
        update.runs.push_back({i, i, places[rows[i]]});
      ++update.runs.back().last;
    }
  }

  void add_matrix_blocks(int s, const Panel &front) const {
    for (int b = symbolic.block_starts[s]; b < symbolic.block_starts[s + 1]; ++b) {
      const auto [row_node, column_node, place] = symbolic.blocks[b];
      const int i = places[symbolic.first_unknowns[row_node]];
      const int j = places[symbolic.first_unknowns[column_node]];
      // The elimination may have put the block above the diagonal.
      double *target = front.column(std::min(i, j)) + std::max(i, j);
      const std::ptrdiff_t row_step = i >= j ? 1 : front.stride;
      const std::ptrdiff_t column_step = i >= j ? front.stride : 1;
      const double *source = matrix.panel(row_node) + place;
      const int height = matrix.node_size(row_node);
      const int width = matrix.node_size(column_node);
      if (height == 3 && width == 3) {
        copy_block<3>(source, matrix.columns().length(row_node), target, row_step, column_step);
        continue;
      }
      for (int r = 0; r < height; ++r, source += matrix.columns().length(row_node))
        for (int c = 0; c < width; ++c)
          target[r * row_step + c * column_step] = source[c];
    }
  }

  const SparseMatrix &matrix;
  const SymbolicFactor &symbolic;
  const EliminationTree &tree;
  Storage<double> front_values;
  /// For each unknown, its row in the current front.
  std::vector<int> places;
  std::vector<Update> pending;
};

SUTURE_VECTORIZE void add_columns(const Panel &source, const int *columns, const Panel &target) {
  for (int j = 0; j < source.n_columns; ++j) {
    const double *from = source.column(j);
    double *to = target.column(columns[j]);
#pragma omp simd
    for (int i = 0; i < source.n_rows; ++i)
      to[i] += from[i];
  }
}

template <typename Number>
class Multifrontal : public Factorization, public Condensation {
public:
  /// Keeps the rows of the factor that `shape` has.
  Multifrontal(Elimination &elimination, std::shared_ptr<const EliminationTree> shape)
      : tree(std::move(shape)), factor(allocate<Number>(tree->n_entries + substitution_overrun)) {
    std::fill_n(factor.get() + tree->n_entries, substitution_overrun, 0);
    for (int s = 0; s < n_supernodes(); ++s) {
      const Panel front = elimination.eliminate(s);
      pack(front.part(0, tree->n_rows(s), 0, front.n_columns),
           factor.get() + tree->supernodes[s].offset);
    }
  }

  void solve(double *x) const override { substitute(x, 0, {}); }
  void solve_rows(Matrix &x) const override { solve_rows_for_last(x, 0); }
  void solve_for_last(double *x, int first) const override { substitute(x, first, {}); }
  void solve_around(double *x, const std::function<void(double *)> &solve_border) const override {
    substitute(x, 0, solve_border);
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
          front(allocate_front(shape)), y{values.get(), x.n_rows(), x.n_columns(), x.n_rows()} {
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

  void substitute(double *x, int first, const std::function<void(double *)> &solve_border) const {
    Vector y(size() + tree->largest_front + substitution_overrun);
    double *front = y.data() + size();
    for (int i = 0; i < size(); ++i)
      y[i] = x[tree->matrix_rows[i]];
    for (int s = 0; s < n_supernodes(); ++s)
      forward(s, y.data(), front);
    if (solve_border)
      solve_border(y.data() + tree->n_eliminated());
    for (int s = n_supernodes() - 1; s >= 0; --s)
      if (tree->supernodes[s].last_row_in_subtree >= first)
        back(s, y.data(), front);
    for (int i = 0; i < size(); ++i)
      x[tree->matrix_rows[i]] = y[i];
  }

  void forward(int s, double *y, double *front) const {
    const int k = tree->supernodes[s].n_columns;
    double *own = y + tree->supernodes[s].first;
    if (is_zero(own, own + k))
      return;
    gather(s, y, front);
    forward_substitute(packed(s), tree->n_rows(s), k, front);
    std::copy_n(front, k, own);
    front += k;
    for (const int row : tree->rows_below[s])
      y[row] = *front++;
  }

  void back(int s, double *y, double *front) const {
    const int k = tree->supernodes[s].n_columns;
    gather(s, y, front);
    back_substitute(packed(s), tree->n_rows(s), k, front);
    std::copy_n(front, k, y + tree->supernodes[s].first);
  }

  void gather(int s, const double *y, double *front) const {
    const EliminationTree::Supernode &supernode = tree->supernodes[s];
    front = std::copy_n(y + supernode.first, supernode.n_columns, front);
    for (const int row : tree->rows_below[s])
      *front++ = y[row];
    const auto n_entries = static_cast<double>(packed_size(tree->n_rows(s), supernode.n_columns));
    counted_flops() += 2 * n_entries;
    counted_bytes() += sizeof(Number) * n_entries;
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
                                  const FactorizationOptions &options, Matrix &schur_complement) {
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
  Matrix no_border;
  return eliminate<Factorization>(matrix, n_nodes, n_nodes, options, no_border);
}

std::unique_ptr<Factorization> factorize_interior(const SparseMatrix &matrix, int n_interior_nodes,
                                                  const FactorizationOptions &options,
                                                  Matrix &schur_complement) {
  return eliminate<Factorization>(matrix, matrix.n_nodes(), n_interior_nodes, options,
                                  schur_complement);
}

std::unique_ptr<Condensation> condense_interior(const SparseMatrix &matrix, int n_interior_nodes,
                                                const FactorizationOptions &options,
                                                Matrix &schur_complement) {
  return eliminate<Condensation>(matrix, matrix.n_nodes(), n_interior_nodes, options,
                                 schur_complement);
}

} // namespace suture
