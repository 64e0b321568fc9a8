#pragma once

// Assigning cells to subdomains. No result depends on the number of ranks. All are collective.

#include "input/settings.h"
#include "mesh/mesh_source.h"

#include <string>

namespace suture {

/// Cells with the same key form a subdomain. Keys need not be consecutive.
struct Partition {
  /// For each of this rank's cells.
  std::vector<std::int64_t> keys;
  /// "METIS", or "4 x 4 x 2 boxes".
  std::string method;
};

/// An automatic count aims at subdomains of target_cells cells.
Partition partition_cells(const RefinedMesh &refined, const SubdomainSettings &settings,
                          double target_cells, const Communicator &comm);

/// The keys of a METIS partition of the face graph. If `by_material`, no part holds two materials,
/// though that may take more parts. A mesh that was refined beyond chunk_size cells is cut into
/// chunks first, and ranks share out the chunks.
std::vector<std::int64_t> partition_with_metis(const RefinedMesh &refined, int n_parts,
                                               bool by_material, const Communicator &comm,
                                               std::int64_t chunk_size = 250'000);

} // namespace suture
