#pragma once

#include <string>
#include <string_view>

/// Files that are often taken for meshes, and meshes in formats that Suture does not read. Each
/// function throws InputError with the format's name and the way to a file that can be read.
namespace suture::mesh_files {

/// Returns if the start of the file is none that is known.
void refuse_by_signature(const std::string &path, std::string_view bytes);

/// For a file that no reader has claimed. Returns if its extension is none that is known.
void refuse_by_extension(const std::string &path);

} // namespace suture::mesh_files
