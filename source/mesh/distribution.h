#pragma once

#include "base/context.h"
#include "mesh/cell_graphs.h"
#include "mesh/mesh_parts.h"

namespace suture {

struct DistributedPart {
  MeshPart part;
  /// As Partition::method.
  std::string method;
};

/// Cuts a mesh that the root holds into subdomains, and hands each rank its own. Times go to the
/// phases "mesh" and "setup/partition". Collective.
DistributedPart distribute(FineMesh fine, const PartitionRequest &request, const Context &context);

/// Returns what work() returns, and counts its time as partitioning.
template <typename Work>
auto partitioning(Timings &timings, const Work &work) {
  timings.add("assembly", 0); // phases are listed in the order of their first use
  const Timings::Scope setup(timings, "setup");
  const Timings::Scope part(timings, "setup/partition");
  return work();
}

} // namespace suture
