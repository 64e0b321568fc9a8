#include "mesh/files/child/binary_file.h"

#include "mesh/files/file_content.h"
#include "mesh/files/raw_mesh.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>
#include <sys/resource.h>

#include <ctime>
#include <filesystem>

namespace suture::mesh_files::child {
namespace {

/// The most that deflate can pack into a byte.
constexpr std::uintmax_t max_compression = 1032;
/// Processor time, after which a library is taken to loop for ever. Reading takes a twentieth.
constexpr std::uintmax_t base_seconds = 5;
constexpr std::uintmax_t bytes_per_second = 500'000;

} // namespace

BinaryFile::BinaryFile(std::string path)
    : given_path(std::move(path)), n_bytes(checked_file_size(given_path)) {
  full_path = std::filesystem::canonical(given_path);
  rlimit limit{};
  getrlimit(RLIMIT_CPU, &limit);
  const rlim_t so_far = limit.rlim_cur == RLIM_INFINITY
                            ? std::clock() / CLOCKS_PER_SEC + base_seconds
                            : limit.rlim_cur;
  limit.rlim_cur = std::min<rlim_t>(limit.rlim_max, so_far + n_bytes / bytes_per_second);
  setrlimit(RLIMIT_CPU, &limit);
}

std::size_t BinaryFile::checked_count(std::int64_t count, std::int64_t width,
                                      const char *what) const {
  if (count > max_entities)
    refuse(given_path, fmt::format("the number of {} is given as {}, above the limit of {}.", what,
                                   count, max_entities));
  // No number takes less than four bytes before it is compressed.
  if (count < 0 || width < 0 || width > max_entities ||
      4 * static_cast<std::uintmax_t>(count * width) > max_compression * n_bytes)
    refuse(given_path, fmt::format("the number of {} is given as {}, which the file cannot hold. "
                                   "It is cut off or damaged.",
                                   what, count));
  return count;
}

std::int64_t BinaryFile::require(std::int64_t status, const char *what) const {
  if (status < 0)
    refuse(given_path, fmt::format("{} cannot be read. The file is cut off or damaged.", what));
  return status;
}

Location BinaryFile::checked_location(const Location &x, std::size_t node) const {
  if (!std::isfinite(x[0]) || !std::isfinite(x[1]) || !std::isfinite(x[2]))
    refuse(given_path, fmt::format("a coordinate of node {} is not a finite number.", node + 1));
  return x;
}

int BinaryFile::checked_index(std::int64_t number, std::size_t count, const char *noun) const {
  if (number < 1 || number > static_cast<std::int64_t>(count))
    refuse(given_path, fmt::format("it refers to {0} {1}, but has only the {0}s 1 to {2}.", noun,
                                   number, count));
  return static_cast<int>(number) - 1;
}

std::string BinaryFile::name_from(std::string_view stored) const {
  return as_text(std::string(trimmed(stored.substr(0, stored.find('\0')))), given_path);
}

} // namespace suture::mesh_files::child
