#pragma once

#include "base/communicator.h"
#include "tearing/subdomain_system.h"

namespace suture {

/// Consecutive ranks that hand their subdomains to the first among them. That keeps the subdomains'
/// numbers and, as ranks come from recursive bisection, brings neighbours together.
class RankPool {
public:
  /// Moves the subdomains of a system without pressures, until ranks have about `share` or none.
  /// Collective.
  RankPool(DecomposedSystem &system, const Communicator &all_ranks, int share);
  ~RankPool();
  RankPool(const RankPool &) = delete;
  RankPool &operator=(const RankPool &) = delete;

  /// The ranks of this pool. Its root holds the subdomains.
  const Communicator &comm() const { return members; }
  /// Whether any pool has moved a subdomain.
  bool has_moved() const { return moved; }

private:
  Communicator members;
  bool moved = false;
};

} // namespace suture
