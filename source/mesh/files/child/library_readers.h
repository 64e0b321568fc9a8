#pragma once

#include "mesh/files/raw_mesh.h"

#include <string>

/// The readers that call HDF5 or netCDF. Each throws InputError.
namespace suture::mesh_files::child {

RawMesh read_med(const std::string &path);
RawMesh read_exodus(const std::string &path);
RawMesh read_xdmf(const std::string &path);

} // namespace suture::mesh_files::child
