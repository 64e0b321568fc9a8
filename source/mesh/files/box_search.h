#pragma once

#include "mesh/files/location.h"

#include <memory>
#include <vector>

namespace suture::mesh_files {

struct Box {
  Location low;
  Location high;
};

/// Boost's R-tree, whose headers are slow to compile.
class BoxSearch {
public:
  explicit BoxSearch(const std::vector<Box> &boxes);
  ~BoxSearch();

  /// The indices, ascending, of the boxes that meet the given one.
  std::vector<int> meeting(const Box &box) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree;
};

} // namespace suture::mesh_files
