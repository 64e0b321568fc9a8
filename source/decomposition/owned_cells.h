#pragma once

#include "decomposition/partition.h"
#include <suture/space_description.h>

#include <cstdint>

namespace suture::decomposition {

/// What the vertices and neighbours of this rank's cells tell.
class OwnedCells {
public:
  explicit OwnedCells(const detail::CellsDescription &description) : cells(description) {}

  int n_faces() const { return cells.are_simplices ? cells.dimension + 1 : 2 * cells.dimension; }
  int neighbour(int cell, int face) const {
    return cells.neighbours[static_cast<std::size_t>(cell) * n_faces() + face];
  }
  /// Faces are numbered as in deal.II.
  bool is_on_face(const Point &unit_point, int face) const;

  /// As SharedNode::boundary_sides, of one face.
  std::uint8_t side_of(int cell, int face) const;
  /// The longest edge over the smallest height.
  double aspect_ratio(int cell) const;
  Bounds box(int cell) const;
  /// A fine cell and the coarse one behind its face are each other's neighbours in it.
  CellGraph graph() const;

private:
  int n_vertices() const {
    return cells.are_simplices ? cells.dimension + 1 : 1 << cells.dimension;
  }
  const Point *vertices(int cell) const {
    return &cells.vertices[static_cast<std::size_t>(cell) * n_vertices()];
  }
  bool has_vertex(int face, int vertex) const;
  /// The outer normal, with a length in proportion to the face's area.
  Point area_vector(int cell, int face) const;

  const detail::CellsDescription &cells;
};

} // namespace suture::decomposition
