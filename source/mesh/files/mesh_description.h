#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace suture {

enum class CellShape : std::uint8_t { triangle, quadrilateral, tetrahedron, hexahedron };

/// The two-dimensional model that the element types of a file ask for: CPE, CPS or CAX.
enum class StatedGeometry : std::uint8_t { none, plane_strain, plane_stress, axisymmetric };

/// A named or numbered part of a mesh. Regions may overlap, and faces may lie inside the body.
struct Region {
  /// Empty if it has only a number. In a file, a region whose number also stands for one of another
  /// dimension is named "point 1", "curve 1", "surface 1" or "volume 1", unless it has a name.
  std::string name;
  /// Of several boundary regions with one number, that of the highest dimension keeps it.
  std::optional<std::int64_t> number;

  std::vector<int> cells;
  /// Faces of cells (sides, in 2D) by their vertices, ascending, with -1 in the unused last places.
  std::vector<std::array<int, 4>> faces;
  /// Edges of cells (inner sides, in 2D) and single vertices, which take prescribed values only.
  std::vector<std::array<int, 2>> edges;
  std::vector<int> vertices;
};

/// A whole mesh, from a file or a generator: one shape of cell, each positively oriented, none
/// degenerate, at most two at a face, and no unused or hanging node.
///
/// The nodes of a cell are in this order.
/// - Quadrilaterals and hexahedra: lexicographic on a lattice of (order + 1)^dimension points,
///   x fastest. For order 1 that is deal.II's order of vertices.
/// - Triangles: the vertices, then for order 2 the edges 01, 12, 20.
/// - Tetrahedra: the vertices, then for order 2 the edges 01, 12, 20, 03, 13, 23.
struct MeshDescription {
  /// The file or generator, for messages.
  std::string source;
  int dimension = 3;
  CellShape shape = CellShape::hexahedron;
  /// Of the geometry: 1, or 2 for curved cells.
  int order = 1;
  int nodes_per_cell = 8;

  /// In two dimensions z is zero.
  std::vector<std::array<double, 3>> nodes;
  /// nodes_per_cell indices for each cell.
  std::vector<int> cell_nodes;
  /// Each cell's number in the file, for messages. The parts of a split cell share its number.
  std::vector<std::int64_t> cell_numbers;
  /// One number may stand for a region of cells and for another of faces.
  std::vector<Region> regions;
  /// What was repaired or passed over, which needs no action of the user's.
  std::vector<std::string> notes;
  /// What is probably a mistake, each with its remedy.
  std::vector<std::string> warnings;

  /// Always none in three dimensions.
  StatedGeometry stated_geometry = StatedGeometry::none;
  /// For each cell of a file, its body: cells that share a vertex are of one body. Bodies are
  /// numbered from 0 in the order of their first cells, and from 1 in messages. Empty for a
  /// generator.
  std::vector<int> cell_bodies;
  int n_bodies = 1;

  int n_cells() const { return static_cast<int>(cell_numbers.size()); }
};

} // namespace suture
