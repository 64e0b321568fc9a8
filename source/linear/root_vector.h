#pragma once

#include "base/communicator.h"
#include "linear/matrix.h"

#include <functional>
#include <vector>

namespace suture {

/// A vector that the root holds, of which each rank knows some entries, possibly more than once.
class RootVector {
public:
  RootVector(const Communicator &comm, int size, const std::vector<int> &unknowns);

  /// Sums all values on the root, calls work() on all ranks, with the sum on the root, and returns
  /// to each rank its entries of the result.
  void transform(Vector &values, const std::function<void(double *)> &work) const;

private:
  Communicator comm;
  int size;
  std::vector<int> all_unknowns;
  std::vector<int> counts;
  std::vector<int> starts;
};

} // namespace suture
