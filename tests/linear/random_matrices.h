#pragma once

#include "linear/dense.h"
#include "linear/sparse_matrix.h"

#include <algorithm>
#include <cmath>
#include <random>
#include <set>

namespace suture::test {

inline Matrix random_matrix(int n_rows, int n_columns, std::mt19937 &random) {
  Matrix a(n_rows, n_columns);
  std::generate_n(a.data(), a.size(),
                  [&] { return std::uniform_real_distribution(-1., 1.)(random); });
  return a;
}

inline double largest_difference(const Matrix &a, const Matrix &b) {
  double largest = a.n_rows() == b.n_rows() && a.n_columns() == b.n_columns() ? 0 : INFINITY;
  for (std::size_t k = 0; k < std::min(a.size(), b.size()); ++k) {
    const double difference = std::abs(a.data()[k] - b.data()[k]);
    largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
  }
  return largest;
}

/// One positive definite matrix, assembled from random elements in both forms.
struct RandomSystem {
  RandomSystem(int n_nodes, std::mt19937 &random) {
    std::vector<int> starts{0};
    for (int node = 0; node < n_nodes; ++node)
      starts.push_back(starts.back() + 1 + static_cast<int>(random() % 4));
    IndexLists elements;
    for (int e = 0; e < n_nodes; ++e) {
      std::set<int> nodes{e};
      for (auto k = random() % 4; k > 0; --k)
        nodes.insert(static_cast<int>((e + random() % 30) % n_nodes));
      elements.indices.insert(elements.indices.end(), nodes.begin(), nodes.end());
      elements.close();
    }
    sparse = SparseMatrix(starts, elements);
    dense = Matrix(sparse.size(), sparse.size());
    for (int e = 0; e < elements.size(); ++e)
      add_element({elements.begin(e), elements.end(e)}, random);
  }

  void add_element(const std::vector<int> &nodes, std::mt19937 &random) {
    std::vector<int> rows;
    for (const int node : nodes)
      for (int k = 0; k < sparse.node_size(node); ++k)
        rows.push_back(sparse.node_starts()[node] + k);
    const int n = static_cast<int>(rows.size());
    const Matrix root = random_matrix(n, n, random);
    Matrix element = identity(n);
    add_product(element, 1, root, Op::transposed, root, Op::plain);
    sparse.add(nodes, element);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        dense(rows[i], rows[j]) += element(i, j);
  }

  SparseMatrix sparse;
  Matrix dense;
};

inline Vectors columns_of(const Matrix &a) {
  Vectors columns;
  for (int j = 0; j < a.n_columns(); ++j)
    columns.emplace_back(a.column(j), a.column(j + 1));
  return columns;
}

inline Matrix matrix_of(const Vectors &columns) {
  Matrix a;
  for (const Vector &column : columns)
    a = join_columns(a, column_matrix(column));
  return a;
}

} // namespace suture::test
