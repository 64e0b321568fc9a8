#pragma once

#include "mesh/files/face_table.h"
#include "mesh/files/mesh_description.h"
#include "mesh/files/raw_mesh.h"

#include <vector>

namespace suture::mesh_files {

/// What the elements and nodes of a RawMesh have become in the description, or -1.
struct Renumbering {
  std::vector<int> cells;
  std::vector<int> nodes;
};

/// Makes a region of each group, with sorted lists and no repeats. Throws InputError if a face or
/// line of a group is not one of a cell.
void add_regions(const RawMesh &raw, const Renumbering &renumbering, const FaceTable &faces,
                 MeshDescription &mesh);

} // namespace suture::mesh_files
