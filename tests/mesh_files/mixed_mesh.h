#pragma once

#include "sample_mesh.h"

#include <functional>
#include <string>
#include <vector>

namespace suture::test {

/// Cells by their corners alone, in VTK's order, from which files of either order are written.
struct CornerMesh {
  int dimension = 3;
  std::vector<std::vector<Location>> cells;
  /// Moves every node, also those between the corners.
  std::function<Location(const Location &)> map = [](const Location &x) { return x; };

  /// The cells of a box: a quadrilateral, a hexahedron, or simplices.
  void add_box(const Location &corner, const Location &size, bool as_simplices = false);
};

enum class Nodes : std::uint8_t { corners, edges, all };

/// Gmsh 2.2, with the nodes numbered at random. Group 1 has the cells whose centre has x < 1,
/// and group 2 the others.
std::string gmsh_text(const CornerMesh &mesh, Nodes nodes, unsigned seed = 0);

/// A cube of edge 3 in hexahedra, prisms, pyramids and tetrahedra, chosen at random. With
/// `collapsed`, all are written as hexahedra.
CornerMesh mixed_cube(unsigned seed, bool collapsed);

} // namespace suture::test
