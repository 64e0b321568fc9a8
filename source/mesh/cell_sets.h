#pragma once

#include "mesh/local_mesh.h"

#include <functional>

namespace suture {

/// Sets of cells that may span ranks.
struct CellSets {
  static constexpr int none = -1;

  int n_sets = 0;
  /// For each of this rank's cells. Sets are numbered in the order of their first coarse cells.
  std::vector<int> of_cell;
};

using CellFilter = std::function<bool(int cell)>;
using FaceFilter = std::function<bool(int cell, int face)>;

/// Groups the member cells that are connected through open faces. Collective.
CellSets connect_through_faces(const LocalMesh &mesh, const CellFilter &is_member,
                               const FaceFilter &is_open);

/// Makes one set of each pair. Each rank may give other pairs. Collective.
void join_sets(CellSets &sets, const std::vector<std::array<int, 2>> &pairs,
               const Communicator &comm);

/// "the part between (0, 0) and (1, 2)", for messages. Collective.
std::string set_text(const LocalMesh &mesh, const CellSets &sets, int set);

} // namespace suture
