#pragma once

#include <cassert>
#include <cstddef>
#include <utility>
#include <vector>

namespace suture {

using Vector = std::vector<double>;
/// A block of right-hand sides. A factor that is applied to them in turn is read from memory once.
using Vectors = std::vector<Vector>;

/// A block of one.
inline Vectors alone(Vector x) {
  Vectors block;
  block.push_back(std::move(x));
  return block;
}

/// A dense matrix, stored column by column as BLAS expects. dense.h has the algebra.
class Matrix {
public:
  Matrix() = default;
  /// A matrix of zeros.
  Matrix(int n_rows, int n_columns)
      : height(n_rows), width(n_columns), values(static_cast<std::size_t>(n_rows) * n_columns) {}

  int n_rows() const { return height; }
  int n_columns() const { return width; }
  std::size_t size() const { return values.size(); }
  bool empty() const { return values.empty(); }

  bool operator==(const Matrix &other) const {
    return height == other.height && width == other.width && values == other.values;
  }

  double &operator()(int i, int j) { return values[position(i, j)]; }
  double operator()(int i, int j) const { return values[position(i, j)]; }
  double *data() { return values.data(); }
  const double *data() const { return values.data(); }
  double *column(int j) { return data() + static_cast<std::size_t>(j) * height; }
  const double *column(int j) const { return data() + static_cast<std::size_t>(j) * height; }

private:
  std::size_t position(int i, int j) const {
    assert(i >= 0 && i < height && j >= 0 && j < width);
    return static_cast<std::size_t>(j) * height + i;
  }

  int height = 0;
  int width = 0;
  Vector values;
};

} // namespace suture
