#pragma once

#include "mesh/files/mesh_description.h"

#include <array>
#include <string>
#include <vector>

namespace suture::test {

using Location = std::array<double, 3>;

/// Writes into a folder that goes when the program ends, and returns the path.
std::string write_file(const std::string &name, const std::string &content);

/// Reads the content from a file whose name tells nothing of the format.
MeshDescription read(const std::string &content, int dimension = 3);
/// The message with which reading fails, or "accepted".
std::string refusal(const std::string &content, int dimension = 3);

/// Throws if the old text does not occur.
std::string edited(std::string text, const std::string &old_text, const std::string &new_text);

/// These throw if there is no such region.
Region region(const MeshDescription &mesh, const std::string &name);
Region region(const MeshDescription &mesh, std::int64_t number);

Location node_of(const MeshDescription &mesh, int cell, int place);
/// The mean of the vertices of each face.
std::vector<Location> face_centres(const MeshDescription &mesh, const Region &region);

} // namespace suture::test
