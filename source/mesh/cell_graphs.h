#pragma once

// What the partitioner needs to know of a mesh.

#include "decomposition/partition.h"
#include "mesh/local_mesh.h"
#include "mesh/mesh_source.h"

#include <functional>

namespace suture {

/// How to cut a mesh into subdomains.
struct PartitionRequest {
  SubdomainSettings settings;
  double target_cells = 1;
  /// Gives the material of each cell. It is empty unless the partitioner asks for materials.
  std::function<std::vector<int>(const MeshDescription &coarse, const std::vector<MeshCell> &)>
      materials_of;
  /// The root cuts this many cells in a few seconds.
  std::int64_t max_cells_on_root = 2'000'000;
  /// A file with more cells is held whole by the root alone.
  int max_file_cells_on_each_rank = 100'000;

  /// Whether each rank cuts its own cells, so that none has a list of all subdomains.
  bool is_left_to_ranks(std::int64_t n_cells) const {
    return n_cells > max_cells_on_root && settings.count.empty();
  }
};

/// For each face of a cell, its area over that of the smallest. `faces` lists their vertices.
std::array<float, 6> relative_areas(const mesh_files::CellLayout &layout, const Point *nodes,
                                    const std::vector<std::vector<int>> &faces);

CellGraph graph_of(const FineMesh &fine, const PartitionRequest &request);

} // namespace suture
