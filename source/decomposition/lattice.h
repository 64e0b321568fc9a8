#pragma once

// Meshes whose cells lie in the boxes between planes along the axes.

#include "base/geometry.h"

#include <optional>

namespace suture {

struct Lattice {
  /// For each axis, the coordinates of its planes, ascending.
  std::array<std::vector<double>, 3> planes;
  /// One, unless the boxes are split into simplices.
  double cells_per_box = 1;

  int n_layers(int axis) const { return std::max(static_cast<int>(planes[axis].size()) - 1, 1); }
  int layer_of(int axis, double coordinate) const;
};

/// The lattice, if each cell's bounding box is one of its boxes and they fill most of it.
std::optional<Lattice> find_lattice(const std::vector<Bounds> &cell_boxes, const Bounds &all,
                                    int dimension);

} // namespace suture
