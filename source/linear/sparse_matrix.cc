#include "linear/sparse_matrix.h"

#include "linear/flops.h"
#include "linear/vectorize.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace suture {

namespace {
/// A node's rows, in a product y += A x.
struct NodeRows {
  const double *panel;
  int height;
  int width;
  /// The nodes that its columns belong to, and the first unknown of any node.
  const int *nodes;
  const int *node_starts;
  int first_row;
};

/// With the columns of the first n_nodes nodes, and perhaps their mirror images. `size` is that of
/// all nodes, or zero.
template <int size, bool mirrored>
void multiply_left(const NodeRows &rows, int n_nodes, const double *x, double *y) {
  if constexpr (size == 0) {
    const double *column = rows.panel;
    for (int k = 0; k < n_nodes; ++k)
      for (int j = rows.node_starts[rows.nodes[k]]; j < rows.node_starts[rows.nodes[k] + 1];
           ++j, ++column) {
        double mirror = 0;
        for (std::ptrdiff_t i = 0; i < rows.height; ++i) {
          y[rows.first_row + i] += column[i * rows.width] * x[j];
          mirror += column[i * rows.width] * x[rows.first_row + i];
        }
        if (mirrored)
          y[j] += mirror;
      }
  } else {
    std::array<double, size> own;
    std::copy_n(x + rows.first_row, size, own.begin());
    std::array<std::array<double, size>, size> sums{};
    const double *ahead = rows.panel + size * rows.width + 256;
    for (int k = 0; k < n_nodes; ++k, ahead += size * size) {
      __builtin_prefetch(ahead, 0, 2);
      __builtin_prefetch(ahead + size * size / 2, 0, 2);
      const int first = size * rows.nodes[k];
#pragma GCC unroll 3
      for (int j = 0; j < size; ++j) {
        const double given = x[first + j];
        double mirror = mirrored ? y[first + j] : 0;
#pragma GCC unroll 3
        for (int i = 0; i < size; ++i) {
          const double entry = rows.panel[i * rows.width + size * k + j];
          sums[i][j] += entry * given;
          mirror += entry * own[i];
        }
        if (mirrored)
          y[first + j] = mirror;
      }
    }
#pragma GCC unroll 3
    for (int i = 0; i < size; ++i)
#pragma GCC unroll 3
      for (int j = 0; j < size; ++j)
        y[rows.first_row + i] += sums[i][j];
  }
}

template <bool mirrored>
SUTURE_VECTORIZE void multiply_left(int common_size, const NodeRows &rows, int n_nodes,
                                    const double *x, double *y) {
  if (common_size == 3)
    multiply_left<3, mirrored>(rows, n_nodes, x, y);
  else if (common_size == 2)
    multiply_left<2, mirrored>(rows, n_nodes, x, y);
  else
    multiply_left<0, mirrored>(rows, n_nodes, x, y);
}

/// SparseMatrix::add() for nodes of one size.
template <int size>
void add_blocks(SparseMatrix &matrix, const std::vector<int> &nodes, const Matrix &element) {
  for (int a = 0; a < static_cast<int>(nodes.size()); ++a) {
    const int *const first = matrix.neighbours().begin(nodes[a]);
    const int *neighbour = first;
    const std::ptrdiff_t width = matrix.width(nodes[a]);
    for (int b = 0; b <= a; ++b, ++neighbour) {
      while (*neighbour < nodes[b])
        ++neighbour;
      assert(*neighbour == nodes[b]);
      double *target = matrix.panel(nodes[a]) + size * (neighbour - first);
#pragma GCC unroll 3
      for (int i = 0; i < size; ++i)
#pragma GCC unroll 3
        for (int j = 0; j < size; ++j)
          target[i * width + j] += element(size * b + j, size * a + i);
    }
  }
}

NodeRows rows_of(const SparseMatrix &matrix, int node) {
  return {matrix.panel(node),          matrix.node_size(node),
          matrix.width(node),          matrix.neighbours().begin(node),
          matrix.node_starts().data(), matrix.node_starts()[node]};
}
} // namespace

IndexLists transpose(const IndexLists &lists, int n_indices) {
  IndexLists result;
  result.starts.assign(n_indices + 1, 0);
  for (const int index : lists.indices)
    ++result.starts[index + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  result.indices.resize(lists.indices.size());
  std::vector<int> next = result.starts;
  for (int list = 0; list < lists.size(); ++list)
    for (const int index : lists[list])
      result.indices[next[index]++] = list;
  return result;
}

SparseMatrix::SparseMatrix(std::vector<int> node_starts, const IndexLists &elements)
    : first_rows(std::move(node_starts)) {
  // Transposing the upper triangle sorts the lower one.
  const IndexLists elements_of_nodes = transpose(elements, n_nodes());
  IndexLists upper_nodes;
  std::vector<int> last_seen(n_nodes(), -1);
  for (int node = 0; node < n_nodes(); ++node) {
    upper_nodes.indices.push_back(node);
    for (const int element : elements_of_nodes[node])
      for (const int other : elements[element])
        if (other > node && last_seen[other] != node) {
          last_seen[other] = node;
          upper_nodes.indices.push_back(other);
        }
    upper_nodes.close();
  }
  lower_nodes = transpose(upper_nodes, n_nodes());

  widths.resize(n_nodes());
  panel_starts.reserve(n_nodes() + 1);
  for (int node = 0; node < n_nodes(); ++node) {
    for (const int other : lower_nodes[node])
      widths[node] += node_size(other);
    panel_starts.push_back(panel_starts.back() +
                           static_cast<std::size_t>(node_size(node)) * widths[node]);
  }
  values.resize(panel_starts.back());
  common_size = n_nodes() > 0 ? node_size(0) : 0;
  for (int node = 0; node < n_nodes(); ++node)
    if (node_size(node) != common_size)
      common_size = 0;
}

void SparseMatrix::add(const std::vector<int> &nodes, const Matrix &element) {
  if (common_size == 3) {
    add_blocks<3>(*this, nodes, element);
    return;
  }
  // Where each of the element's columns lies in the current panel.
  std::vector<int> places(element.n_rows());
  int row = 0;
  for (std::size_t a = 0; a < nodes.size(); ++a) {
    const int *neighbour = lower_nodes.begin(nodes[a]);
    int n_places = 0;
    int place = 0;
    for (std::size_t b = 0; b <= a; ++b, ++neighbour) {
      for (; *neighbour < nodes[b]; ++neighbour)
        place += node_size(*neighbour);
      assert(*neighbour == nodes[b]);
      for (int k = node_size(nodes[b]); k > 0; --k)
        places[n_places++] = place++;
    }
    double *target = panel(nodes[a]);
    for (; row < n_places; ++row, target += widths[nodes[a]]) {
      const double *source = element.column(row);
      for (int k = 0; k < n_places; ++k)
        target[places[k]] += source[k];
    }
  }
}

void SparseMatrix::add_to_diagonal(int row, double value) {
  const auto after = std::upper_bound(first_rows.begin(), first_rows.end(), row);
  const int node = static_cast<int>(after - first_rows.begin()) - 1;
  panel(node)[diagonal_place(node, row)] += value;
}

void SparseMatrix::multiply_add(const double *x, double *y, int first_node) const {
  for (int node = first_node; node < n_nodes(); ++node) {
    const NodeRows rows = rows_of(*this, node);
    const int n_left = rows.width - rows.height;
    multiply_left<true>(common_size, rows, lower_nodes.length(node) - 1, x, y);
    for (int i = 0; i < rows.height; ++i)
      for (int j = 0; j < rows.height; ++j)
        y[rows.first_row + i] += rows.panel[i * rows.width + n_left + j] * x[rows.first_row + j];
  }
  counted_flops() += 4. * static_cast<double>(values.size() - panel_starts[first_node]);
  counted_bytes() += 8. * static_cast<double>(values.size() - panel_starts[first_node]);
}

void SparseMatrix::multiply_add_corner(const double *x, double *y, int first_node) const {
  for (int node = first_node; node < n_nodes(); ++node) {
    const NodeRows rows = rows_of(*this, node);
    const auto n_left = static_cast<int>(
        std::lower_bound(rows.nodes, lower_nodes.end(node), first_node) - rows.nodes);
    multiply_left<false>(common_size, rows, n_left, x, y);
    const double n_entries = 1. * rows.height * rows.width * n_left / lower_nodes.length(node);
    counted_flops() += 2 * n_entries;
    counted_bytes() += 8 * n_entries;
  }
}

Vector SparseMatrix::diagonal(int first_node) const {
  Vector result;
  result.reserve(size() - first_rows[first_node]);
  for (int node = first_node; node < n_nodes(); ++node)
    for (int row = first_rows[node]; row < first_rows[node + 1]; ++row)
      result.push_back(panel(node)[diagonal_place(node, row)]);
  return result;
}

int SparseMatrix::diagonal_place(int node, int row) const {
  return (row - first_rows[node] + 1) * widths[node] - (first_rows[node + 1] - row);
}

} // namespace suture
