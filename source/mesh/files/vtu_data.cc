#include "mesh/files/vtu_data.h"

#include "mesh/files/raw_mesh.h"

#include <fmt/format.h>
#include <zlib.h>

namespace suture::mesh_files {
namespace {

/// No data shrink by more than this factor under zlib.
constexpr std::uint64_t max_compression = 1032;

int base64_digit(char c) {
  if (c >= 'A' && c <= 'Z')
    return c - 'A';
  if (c >= 'a' && c <= 'z')
    return c - 'a' + 26;
  if (c >= '0' && c <= '9')
    return c - '0' + 52;
  if (c == '+' || c == '/')
    return c == '+' ? 62 : 63;
  return -1;
}

class ByteSource {
public:
  ByteSource(const std::string &source_name, std::string_view data, const VtuStorage &how)
      : source(source_name), rest(data), storage(how) {}

  std::string take(std::uint64_t n_bytes) {
    require(n_bytes);
    std::string bytes;
    if (!storage.is_base64) {
      bytes = rest.substr(0, n_bytes);
      rest.remove_prefix(n_bytes);
    }
    bytes.reserve(n_bytes);
    while (bytes.size() < n_bytes)
      decode_character(bytes);
    return bytes;
  }

  std::uint64_t header_number() {
    const std::string bytes = take(storage.header_size);
    Scanner in(source, bytes);
    in.set_encoding(storage.byte_order);
    return in.integer({BinaryType::Kind::unsigned_integer, storage.header_size}, "a size");
  }

  void require(std::uint64_t n_bytes) const {
    if (n_bytes > rest.size())
      refuse(source, "the data end too early. The file is cut off or damaged.");
  }

private:
  /// Padding may come in the middle: some writers encode the header and the values apart.
  void decode_character(std::string &bytes) {
    require(1);
    const char c = rest.front();
    rest.remove_prefix(1);
    if (const int digit = base64_digit(c); digit >= 0) {
      pending = pending << 6U | static_cast<unsigned>(digit);
      n_pending_bits += 6;
    } else if (c == '=')
      n_pending_bits = 0;
    else if (!trimmed({&c, 1}).empty())
      refuse(source, fmt::format("{} is not a character of base64.", excerpt({&c, 1})));
    if (n_pending_bits >= 8) {
      n_pending_bits -= 8;
      bytes.push_back(static_cast<char>(pending >> n_pending_bits));
    }
  }

  const std::string &source;
  std::string_view rest;
  VtuStorage storage;
  unsigned pending = 0;
  unsigned n_pending_bits = 0;
};

[[noreturn]] void refuse_size(const std::string &source, std::uint64_t n_expected) {
  refuse(source, fmt::format("it does not have the {} bytes that the numbers of points and cells "
                             "call for.",
                             n_expected));
}

void inflate_block(const std::string &source, const std::string &block, std::uint64_t size,
                   std::string &bytes) {
  if (size <= max_compression * block.size()) {
    const std::size_t start = bytes.size();
    bytes.resize(start + size);
    uLongf n_inflated = size;
    if (uncompress(reinterpret_cast<Bytef *>(bytes.data() + start), &n_inflated,
                   reinterpret_cast<const Bytef *>(block.data()), block.size()) == Z_OK &&
        n_inflated == size)
      return;
  }
  refuse(source, "its compressed data are damaged.");
}

std::string inflate_blocks(const std::string &source, ByteSource &in, std::uint64_t n_expected) {
  const std::uint64_t n_blocks = in.header_number();
  const std::uint64_t block_size = in.header_number();
  const std::uint64_t last_size = in.header_number();
  in.require(n_blocks);
  std::vector<std::uint64_t> stored_sizes;
  stored_sizes.reserve(n_blocks);
  for (std::uint64_t block = 0; block < n_blocks; ++block)
    stored_sizes.push_back(in.header_number());
  std::string bytes;
  for (std::uint64_t block = 0; block < n_blocks; ++block) {
    const std::uint64_t size = block + 1 == n_blocks && last_size != 0 ? last_size : block_size;
    if (size > n_expected - bytes.size())
      refuse_size(source, n_expected);
    inflate_block(source, in.take(stored_sizes[block]), size, bytes);
  }
  if (bytes.size() != n_expected)
    refuse_size(source, n_expected);
  return bytes;
}

} // namespace

std::string decode_vtu_array(const std::string &source, std::string_view data,
                             const VtuStorage &storage, std::uint64_t n_expected) {
  ByteSource in(source, data, storage);
  if (storage.is_compressed)
    return inflate_blocks(source, in, n_expected);
  if (in.header_number() != n_expected)
    refuse_size(source, n_expected);
  return in.take(n_expected);
}

} // namespace suture::mesh_files
