#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

namespace suture::mesh_files {

constexpr std::size_t max_include_depth = 16;
constexpr std::size_t max_included_files = 10'000;

/// A line of an input file. It is valid while its IncludedFiles live.
struct Place {
  const std::string *file = nullptr;
  std::size_t line = 0;

  [[noreturn]] void fail(const std::string &cause) const;
};

/// Finds and reads the files that a mesh file includes, within the limits.
class IncludedFiles {
public:
  IncludedFiles(const std::string &main_path, std::uintmax_t n_main_bytes)
      : paths{main_path}, n_bytes(n_main_bytes) {}

  Place start() const { return {&paths.front(), 1}; }

  struct File {
    std::string text;
    Place start;
  };
  /// `chain` has the current line of each open file, ending with the one that gives the name.
  File open(std::string name, const std::vector<Place> &chain);

private:
  /// A deque, because places point into it.
  std::deque<std::string> paths;
  std::uintmax_t n_bytes;
};

} // namespace suture::mesh_files
