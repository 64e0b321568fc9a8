#pragma once

#include <cstdint>
#include <string>

namespace suture::mesh_files {

/// The most that a mesh file and those that it includes may hold together.
constexpr std::uintmax_t max_file_gibibytes = 8;

/// Throws InputError unless the file can be read, and is within the limit after so many bytes.
std::uintmax_t checked_file_size(const std::string &path, std::uintmax_t n_bytes_before = 0);

/// The bytes of a file, read after so many others. Throws InputError.
std::string file_content(const std::string &path, std::uintmax_t n_bytes_before = 0);

/// As decode_text_with_tabs(), except that lines may still end in CR LF.
std::string as_text(std::string bytes, const std::string &path);

} // namespace suture::mesh_files
