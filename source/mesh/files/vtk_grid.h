#pragma once

#include "mesh/files/raw_mesh.h"

#include <array>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace suture::mesh_files {

/// The arrays of an unstructured grid, which VTK's legacy and XML formats have in common.
struct VtkGrid {
  /// Cell data of one component. Only the array that holds the ids is ever decoded.
  struct CellArray {
    std::string name;
    bool is_integer;
    std::function<std::vector<std::int64_t>()> read;
  };

  std::vector<std::array<double, 3>> points;
  std::vector<std::int64_t> connectivity;
  /// Where each cell ends in the connectivity.
  std::vector<std::int64_t> ends;
  std::vector<std::int64_t> types;
  std::vector<CellArray> cell_arrays;
};

/// Numbers cells from zero, as ParaView shows them. Throws InputError.
RawMesh to_raw_mesh(const std::string &path, const VtkGrid &grid);

} // namespace suture::mesh_files
