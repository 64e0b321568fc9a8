#pragma once

// Meshes whose cells are the boxes between planes along the axes.

#include "mesh/coarse_mesh.h"

#include <optional>
#include <string>

namespace suture {

/// What deal.II's subdivided_hyper_rectangle and subdivided_hyper_cube make. These two are built
/// here, since a Triangulation of many coarse cells costs a second for each 100,000.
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

/// For each axis, the coordinates of its planes, ascending.
using LatticePlanes = std::array<std::vector<double>, 3>;

/// The planes after so many refinements, if the coarse cells fill most of a lattice.
std::optional<LatticePlanes> find_lattice(const CoarseMesh &coarse, int n_levels);

} // namespace suture
