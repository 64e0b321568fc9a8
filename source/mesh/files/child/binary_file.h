#pragma once

#include "mesh/files/location.h"

#include <cstdint>
#include <string>
#include <vector>

namespace suture::mesh_files::child {

/// A file that a library is about to read, and the checks of what the library then returns.
class BinaryFile {
public:
  /// Applies the limit of size, and allows this process the time that reading should take.
  explicit BinaryFile(std::string path);

  const std::string &path() const { return given_path; }
  /// For the library. netCDF would take some relative paths for addresses on the network.
  const char *absolute_path() const { return full_path.c_str(); }

  /// Returns a count of items of `width` numbers each, if it is within the limits and the file
  /// could hold them.
  std::size_t checked_count(std::int64_t count, std::int64_t width, const char *what) const;

  /// Refuses the file if a library's status is negative, and returns it otherwise.
  std::int64_t require(std::int64_t status, const char *what) const;

  Location checked_location(const Location &x, std::size_t node) const;

  /// From a number that starts at 1 to an index.
  int checked_index(std::int64_t number, std::size_t count, const char *noun) const;

  /// A name as it is stored: padded with spaces or zeros, and in any encoding.
  std::string name_from(std::string_view stored) const;

private:
  std::string given_path;
  std::string full_path;
  std::uintmax_t n_bytes = 0;
};

} // namespace suture::mesh_files::child
