#include "mesh/files/file_content.h"

#include "input/text.h"
#include "mesh/files/raw_mesh.h"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

namespace suture::mesh_files {
namespace {

bool is_plain_ascii(const std::string &bytes) {
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const auto c = static_cast<unsigned char>(bytes[i]);
    if ((c < ' ' || c > '~') && c != '\n' && c != '\t' && (c != '\r' || bytes[i + 1] != '\n'))
      return false;
  }
  return true;
}

} // namespace

std::uintmax_t checked_file_size(const std::string &path, std::uintmax_t n_bytes_before) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found)
    refuse(path, "the mesh file does not exist.");
  if (!error && !fs::is_regular_file(status))
    refuse(path, fs::is_directory(status) ? "this is a folder, not a mesh file."
                                          : "this is not a regular file.");
  const std::uintmax_t size = fs::file_size(path, error);
  if (error || !std::ifstream(path))
    refuse(path, "the mesh file cannot be opened. Check its permissions.");
  if (n_bytes_before + size > max_file_gibibytes << 30U)
    refuse(path, fmt::format("the mesh is larger than the limit of {} GiB.", max_file_gibibytes));
  return size;
}

std::string file_content(const std::string &path, std::uintmax_t n_bytes_before) {
  const std::uintmax_t size = checked_file_size(path, n_bytes_before);
  std::ifstream file(path, std::ios::binary);
  std::string bytes(size, '\0');
  if (!file.read(bytes.data(), static_cast<std::streamsize>(size)))
    refuse(path, "the mesh file cannot be read to its end.");
  return bytes;
}

std::string as_text(std::string bytes, const std::string &path) {
  // Decoding takes several copies, which a large file that a program wrote should be spared.
  if (is_plain_ascii(bytes))
    return bytes;
  return decode_text_with_tabs(bytes, path);
}

} // namespace suture::mesh_files
