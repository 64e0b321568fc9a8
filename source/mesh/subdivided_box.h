#pragma once

#include "base/geometry.h"
#include "mesh/files/mesh_description.h"

#include <optional>
#include <string>

namespace suture {

/// What deal.II's subdivided_hyper_rectangle and subdivided_hyper_cube make. These two are
/// described here, so that a box is judged by its size before any rank builds all of it.
struct SubdividedBox {
  /// Empty for any other generator, and for arguments that are not plain numbers.
  static std::optional<SubdividedBox> parse(const std::string &generator,
                                            const std::string &arguments, int dimension);

  int dimension = 3;
  std::array<double, 3> counts{1, 1, 1};
  Bounds bounds;
  bool colorize = false;

  double n_cells() const { return counts[0] * counts[1] * counts[2]; }
  /// Whether the counts are whole and positive, and the box is not flat.
  bool is_valid() const;
  MeshDescription describe() const;
};

} // namespace suture
