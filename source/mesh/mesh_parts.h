#pragma once

// Handing out a mesh that the root holds. Functions with a Communicator are collective.

#include "base/communicator.h"
#include "mesh/outline.h"

namespace suture {

/// A rank's own cells, by subdomain, and then its ghosts: the cells that touch them.
struct MeshPart {
  MeshDescription description;
  /// For each cell: its place in the whole mesh, its subdomain and the rank that owns it.
  std::vector<int> ids;
  std::vector<int> subdomains;
  std::vector<int> ranks;
};

/// The arguments count on the root alone. A rank without cells gets one ghost.
MeshPart scatter(const MeshDescription &mesh, const std::vector<int> &subdomains_of_cells,
                 const std::vector<int> &ranks_of_subdomains, const Communicator &comm);

/// For each rank, the listed cells in that order. The arguments count on the root alone.
MeshDescription scatter(const MeshDescription &mesh, const std::vector<std::vector<int>> &members,
                        const Communicator &comm);

/// Some of a mesh's cells, in this order.
MeshDescription extract(const MeshDescription &whole, const std::vector<int> &members);
/// Restores the order of a rank's part, after a change of its subdomains.
void sort_by_subdomain(MeshPart &part, int rank);

void broadcast(MeshDescription &mesh, const Communicator &comm);
void broadcast(MeshOutline &outline, const Communicator &comm);

} // namespace suture
