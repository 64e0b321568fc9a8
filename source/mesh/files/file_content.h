#pragma once

#include <cstdint>
#include <string>

namespace suture::mesh_files {

/// The most that a mesh file and those that it includes may hold together.
constexpr std::uintmax_t max_file_gibibytes = 8;

/// The bytes of a file, read after so many others. Throws InputError.
std::string file_content(const std::string &path, std::uintmax_t n_bytes_before = 0);

/// As decode_text(), except that lines may still end in CR LF.
std::string as_text(std::string bytes, const std::string &path);

} // namespace suture::mesh_files
