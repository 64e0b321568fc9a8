#include "linear/elimination.h"

#include "linear/direct_solvers.h"
#include "linear/vectorize.h"

#include <numeric>

namespace suture {

namespace {
/// Rows of an update that are consecutive in the parent's front too.
struct Span {
  int first;
  int last;
  int place;
};

/// Adds a column of an update, from its row j on, to one of the front. Both point at their row 0.
SUTURE_VECTORIZE void extend_add(const double *column, int j, const Span *first_run,
                                 const Span *last_run, double *target) {
  for (const Span *rows = first_run; rows != last_run; ++rows) {
    const int first = std::max(rows->first, j);
    const double *from = column + first;
    double *to = target + rows->place - rows->first + first;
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

template <int size>
void copy_block(const double *source, int stride, double *target, std::ptrdiff_t row_step,
                std::ptrdiff_t column_step) {
#pragma GCC unroll 3
  for (int r = 0; r < size; ++r, source += stride)
#pragma GCC unroll 3
    for (int c = 0; c < size; ++c)
      target[r * row_step + c * column_step] = source[c];
}

Storage<double> allocate_front(const SymbolicFactor &symbolic) {
  std::size_t largest = 0;
  for (const SymbolicFactor::Front &front : symbolic.fronts) {
    const int n_rows = front.n_columns + symbolic.tree->rows_below.length(front.last_supernode);
    largest = std::max(largest, std::size_t{1} * n_rows * front.n_columns);
  }
  return allocate<double>(largest);
}
} // namespace

/// The Schur complement that a front leaves to its parent. Its lower triangle is held in strips
/// of columns, each of which is freed once it has been passed on. Whole squares would take more
/// memory than all else in a coarse problem.
class Elimination::Update {
public:
  explicit Update(IndexLists::List unknowns)
      : rows(unknowns), size(static_cast<int>(rows.last - rows.first)) {}

  bool is_complete() const { return n_columns() >= size; }
  int n_columns() const { return static_cast<int>(strips.size()) * strip_width; }

  /// The next columns, from their diagonal down.
  Panel add_strip() {
    const int height = size - n_columns();
    const int width = std::min(strip_width, height);
    strips.push_back(allocate<double>(std::size_t{1} * height * width));
    return {strips.back().get(), height, width, height};
  }

  void find_runs(const std::vector<int> &places_in_front) {
    for (int i = 0; i < size; ++i) {
      const int place = places_in_front[rows.first[i]];
      if (i == 0 || place != places_in_front[rows.first[i - 1]] + 1)
        runs.push_back({i, i, place});
      ++runs.back().last;
    }
  }

  /// Adds to the front the columns that are left and lie before `end` there. column_at(place) gives
  /// the row 0 of a column of the front.
  template <typename ColumnAt>
  void pass_on(int end, const ColumnAt &column_at) {
    for (; next < size; ++next) {
      run += runs[run].last == next ? 1 : 0;
      const int place = runs[run].place + next - runs[run].first;
      if (place >= end)
        return;
      const int corner = next / strip_width * strip_width;
      Storage<double> &strip = strips[next / strip_width];
      extend_add(strip.get() + std::ptrdiff_t{next - corner} * (size - corner) - corner, next,
                 &runs[run], runs.data() + runs.size(), column_at(place));
      if (next + 1 == corner + strip_width)
        strip.reset();
    }
  }

private:
  /// Wide enough for a matrix product, and small enough to stay in cache until it is added to.
  static constexpr int strip_width = 144;

  IndexLists::List rows;
  int size;
  std::vector<Storage<double>> strips;
  std::vector<Span> runs;
  /// The first column that has not been passed on, and its run.
  int next = 0;
  std::size_t run = 0;
};

Elimination::Elimination(const SparseMatrix &sparse_matrix, const SymbolicFactor &symbolic_factor)
    : matrix(sparse_matrix), symbolic(symbolic_factor), tree(*symbolic.tree),
      front_values(allocate_front(symbolic)), places(tree.matrix_rows.size()) {}

Elimination::~Elimination() = default;

Panel Elimination::columns_of(int s, int n_rows) {
  if (n_fronts == 0 || s > symbolic.fronts[n_fronts - 1].last_supernode)
    eliminate(symbolic.fronts[n_fronts++]);
  const int k = tree.supernodes[s].n_columns;
  const int corner = places[tree.supernodes[s].first];
  if (s == symbolic.fronts[n_fronts - 1].last_supernode)
    return front.part(corner, n_rows, corner, k);

  own_columns.resize(std::max(own_columns.size(), std::size_t{1} * n_rows * k));
  const Panel own{own_columns.data(), n_rows, k, n_rows};
  const int *rows = tree.rows_below.begin(s);
  for (int j = 0; j < k; ++j) {
    const double *from = front.column(corner + j);
    double *to = own.column(j);
    for (int i = j; i < k; ++i)
      to[i] = from[corner + i];
    for (int i = k; i < n_rows; ++i)
      to[i] = from[places[rows[i - k]]];
  }
  return own;
}

void Elimination::eliminate(const SymbolicFactor::Front &shape) {
  const int s = shape.last_supernode;
  const int k = shape.n_columns;
  const int below = tree.rows_below.length(s);
  front = {front_values.get(), k + below, k, k + below};
  std::fill(front.column(0), front.column(k), 0.);
  std::iota(&places[tree.supernodes[shape.first_supernode].first],
            &places[tree.supernodes[shape.first_supernode].first] + k, 0);
  for (int i = 0; i < below; ++i)
    places[tree.rows_below.begin(s)[i]] = k + i;
  add_matrix_blocks(shape);

  const auto children = pending.end() - shape.n_children;
  for (auto child = children; child != pending.end(); ++child) {
    child->find_runs(places);
    child->pass_on(k, [&](int place) { return front.column(place); });
  }
  if (!factorize_panel(front))
    throw_not_positive_definite();

  Update update(tree.rows_below[s]);
  while (!update.is_complete()) {
    const int corner = k + update.n_columns();
    const Panel strip = update.add_strip();
    subtract_lower_gram(strip, front.part(corner, strip.n_rows, 0, k), 0);
    for (auto child = children; child != pending.end(); ++child)
      child->pass_on(corner + strip.n_columns,
                     [&](int place) { return strip.column(place - corner) - corner; });
  }
  pending.erase(children, pending.end());
  if (below > 0)
    pending.push_back(std::move(update));
}

PackedSymmetric Elimination::schur_complement() {
  front_values.reset();
  const int first = tree.n_eliminated();
  PackedSymmetric border(static_cast<int>(places.size()) - first);
  const int last = tree.rows_below.size();
  for (int b = symbolic.block_starts[last]; b < symbolic.block_starts[last + 1]; ++b) {
    const auto [row_node, column_node, place] = symbolic.blocks[b];
    const int i = symbolic.first_unknowns[row_node] - first;
    const int j = symbolic.first_unknowns[column_node] - first;
    const double *source = matrix.panel(row_node) + place;
    for (int r = 0; r < matrix.node_size(row_node); ++r, source += matrix.width(row_node))
      for (int c = 0; c < matrix.node_size(column_node) && j + c <= i + r; ++c)
        border.column(j + c)[i + r] = source[c];
  }
  std::iota(places.begin() + first, places.end(), 0);
  for (Update &root : pending) {
    root.find_runs(places);
    root.pass_on(border.size(), [&](int place) { return border.column(place); });
  }
  return border;
}

void Elimination::add_matrix_blocks(const SymbolicFactor::Front &shape) const {
  const std::vector<int> &starts = symbolic.block_starts;
  for (int b = starts[shape.first_supernode]; b < starts[shape.last_supernode + 1]; ++b) {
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
      copy_block<3>(source, matrix.width(row_node), target, row_step, column_step);
      continue;
    }
    for (int r = 0; r < height; ++r, source += matrix.width(row_node))
      for (int c = 0; c < width; ++c)
        target[r * row_step + c * column_step] = source[c];
  }
}

} // namespace suture
