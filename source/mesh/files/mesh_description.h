#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace suture {

enum class CellShape : std::uint8_t { triangle, quadrilateral, tetrahedron, hexahedron };

/// A named or numbered part of a mesh. Regions may overlap, and faces may lie inside the body.
struct Region {
  /// Empty if it has only a number.
  std::string name;
  std::optional<std::int64_t> number;

  std::vector<int> cells;
  /// Faces of cells (sides, in 2D) by their vertices, ascending, with -1 in the unused last places.
  std::vector<std::array<int, 4>> faces;
  /// Edges of cells (inner sides, in 2D) and single vertices, which take prescribed values only.
  std::vector<std::array<int, 2>> edges;
  std::vector<int> vertices;
};

/// A whole mesh, from a file or a generator: one shape of cell, each positively oriented, none
/// degenerate, at most two at a face, and no unused node.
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
  /// Each cell's number in the file, for messages.
  std::vector<std::int64_t> cell_numbers;
  /// One number may stand for a region of cells and for another of faces.
  std::vector<Region> regions;
  /// What was repaired or passed over, to be shown to the user.
  std::vector<std::string> notes;

  int n_cells() const { return static_cast<int>(cell_numbers.size()); }
};

} // namespace suture
