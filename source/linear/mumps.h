#pragma once

#include "base/communicator.h"
#include "linear/matrix.h"

#include <memory>
#include <vector>

namespace suture {

/// This rank's contributions to one triangle of a symmetric matrix. Repeated entries add up.
struct Triplets {
  std::vector<int> rows;
  std::vector<int> columns;
  Vector values;

  void add(int row, int column, double value) {
    rows.push_back(row);
    columns.push_back(column);
    values.push_back(value);
  }
};

enum class Definiteness { positive, indefinite };

/// MUMPS's factorization of a distributed matrix. All calls are collective.
class Mumps {
public:
  /// Throws RunError if the matrix is singular or memory runs out.
  Mumps(const Communicator &comm, int size, Triplets entries, Definiteness definiteness);
  ~Mumps();

  int n_negative_pivots() const;

  /// Overwrites the right-hand sides, which only the root holds, one after the other.
  void solve(double *values, int n_vectors = 1) const;

private:
  struct Instance;
  std::unique_ptr<Instance> instance;
};

} // namespace suture
