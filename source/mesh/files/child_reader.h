#pragma once

#include "mesh/files/raw_mesh.h"

#include <string>
#include <string_view>

/// HDF5 and netCDF can crash or hang on a damaged file. The formats that need them are therefore
/// read by the program read-mesh (child/), which hands over a RawMesh or a message.
namespace suture::mesh_files {

/// The file descriptor on which the program answers, since its libraries print on the usual ones.
constexpr int answer_descriptor = 3;
/// Its exit status when the answer is the message of an InputError.
constexpr int refusal_status = 2;

/// The parts of a mesh that a reader fills, as bytes for another process on this machine.
std::string packed(RawMesh &mesh);

} // namespace suture::mesh_files
