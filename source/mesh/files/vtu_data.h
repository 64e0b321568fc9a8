#pragma once

#include "mesh/files/scanner.h"

#include <cstdint>
#include <string>
#include <string_view>

namespace suture::mesh_files {

/// How a .vtu file stores a binary array.
struct VtuStorage {
  Encoding byte_order = Encoding::little_endian;
  /// The bytes of each number in the header that comes before the values.
  int header_size = 4;
  bool is_compressed = false;
  bool is_base64 = true;
};

/// The bytes of the array at the start of the data. Throws InputError, which names the source,
/// unless there are as many as expected; nothing is allocated that the data could not fill.
std::string decode_vtu_array(const std::string &source, std::string_view data,
                             const VtuStorage &storage, std::uint64_t n_expected);

} // namespace suture::mesh_files
