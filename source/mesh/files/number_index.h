#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace suture::mesh_files {

/// From the numbers that a file gives its nodes or elements to their places, in the order of
/// insertion. Memory is linear in their count, however large they are.
class NumberIndex {
public:
  /// False if the number is there already.
  bool insert(std::int64_t number) {
    if (find(number) >= 0)
      return false;
    if (number >= 0 && number < 8 * std::int64_t{size()} + 1024) {
      if (static_cast<std::size_t>(number) >= small.size())
        small.resize(number + 1, -1);
      small[number] = size();
    } else
      large.emplace(number, size());
    inserted.push_back(number);
    return true;
  }

  /// -1 if the number is unknown.
  int find(std::int64_t number) const {
    if (static_cast<std::size_t>(number) < small.size() && small[number] >= 0)
      return small[number];
    const auto found = large.find(number);
    return found == large.end() ? -1 : found->second;
  }

  int size() const { return static_cast<int>(inserted.size()); }
  const std::vector<std::int64_t> &numbers() const { return inserted; }

private:
  std::vector<std::int64_t> inserted;
  std::vector<int> small;
  std::unordered_map<std::int64_t, int> large;
};

} // namespace suture::mesh_files
