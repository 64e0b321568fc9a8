#pragma once

// Partitioning the leaves of a p4est mesh, which lie on all ranks.

#include "mesh/cell_graphs.h"

namespace suture {

struct Leaf {
  MeshCell cell;
  /// deal.II's global_active_cell_index().
  std::int64_t index = 0;
  Bounds unmoved_box;
  int material = 0;
  int n_neighbours = 0;
};

struct LeafNeighbour {
  std::int64_t index = 0;
  float relative_area = 1;
};

struct LeafPartition {
  /// For each of this rank's leaves.
  std::vector<int> subdomains;
  std::vector<int> ranks;
  std::string method;
};

/// `neighbours` has those of each leaf in turn. Unless the mesh is very large, the subdomains are
/// the same on any number of ranks. Collective.
LeafPartition partition_leaves(const std::vector<Leaf> &leaves,
                               const std::vector<LeafNeighbour> &neighbours, int dimension,
                               const PartitionRequest &request, const Communicator &comm);

} // namespace suture
