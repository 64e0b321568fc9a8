#include "mesh/distribution.h"

#include "base/timed.h"

#include <numeric>

namespace suture {
namespace {

/// One part for each rank.
Partition blocks_of(const CellGraph &graph, int n_ranks) {
  SubdomainSettings settings;
  settings.partitioner = Partitioner::metis;
  settings.count = {n_ranks};
  return partition_cells(graph, settings, graph.n_cells());
}

/// Gives a rank's own cells their subdomains. Returns the method. Collective.
std::string cut_own_cells(MeshPart &part, const PartitionRequest &request,
                          const Communicator &comm) {
  std::vector<int> own(std::count(part.ranks.begin(), part.ranks.end(), comm.rank()));
  std::iota(own.begin(), own.end(), 0);
  Partition partition;
  comm.collectively([&] {
    FineMesh cells{extract(part.description, own), {}};
    cells.unmoved_nodes = cells.description.nodes;
    partition = partition_cells(graph_of(cells, request), request.settings, request.target_cells);
  });
  const auto first = static_cast<int>(comm.offset(partition.n_subdomains));
  for (const int cell : own)
    part.subdomains[cell] = first + partition.subdomains[cell];
  sort_by_subdomain(part, comm.rank());
  return partition.method + " on each rank";
}

} // namespace

DistributedPart distribute(FineMesh fine, const PartitionRequest &request, const Context &context) {
  const Communicator &comm = context.comm;
  const bool ranks_cut = comm.any(request.is_left_to_ranks(fine.description.n_cells()));
  Partition partition;
  std::vector<int> ranks(comm.size());
  std::iota(ranks.begin(), ranks.end(), 0);
  partitioning(context.timings, [&] {
    comm.collectively([&] {
      if (!comm.is_root())
        return;
      const CellGraph graph = graph_of(fine, request);
      partition = ranks_cut ? blocks_of(graph, comm.size())
                            : partition_cells(graph, request.settings, request.target_cells);
      if (!ranks_cut)
        ranks = assign_ranks(graph, partition, comm.size());
    });
  });

  DistributedPart result{timed(context.timings, "mesh",
                               [&] {
                                 return scatter(std::exchange(fine, {}).description,
                                                partition.subdomains, ranks, comm);
                               }),
                         partition.method};
  if (ranks_cut)
    result.method =
        partitioning(context.timings, [&] { return cut_own_cells(result.part, request, comm); });
  comm.broadcast(result.method);
  return result;
}

} // namespace suture
