#pragma once

#include "base/communicator.h"
#include "linear/matrix.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace suture {

/// Fetches entries of a distributed vector, by Epetra_Import. All calls are collective.
class Import {
public:
  /// Fetches nothing.
  Import() = default;
  /// The vector is numbered through the ranks, and this one has n_owned of its entries.
  Import(const Communicator &comm, int n_owned, const std::vector<std::int64_t> &wanted);

  std::size_t size() const { return n_wanted; }
  /// From this rank's entries to those that it wants.
  Vector operator()(Vector owned) const;

private:
  struct Plan;
  std::shared_ptr<const Plan> plan;
  std::size_t n_wanted = 0;
};

} // namespace suture
