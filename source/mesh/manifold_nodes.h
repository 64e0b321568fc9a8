#pragma once

#include "mesh/cell_shape.h"
#include "mesh/conversions.h"
#include "mesh/subdivider.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>

namespace suture {

/// A node of a quadrilateral or hexahedron, and the vertex, line, face or cell whose centre it is.
struct ManifoldNode {
  Point point;
  /// The dimension of that object, and its number.
  std::pair<int, std::int64_t> object;
};

/// Where one more refinement would put the centre of some of the cell's vertices.
template <int dim>
ManifoldNode node_on_manifold(const typename dealii::Triangulation<dim>::cell_iterator &cell,
                              VertexSet vertices) {
  using Info = dealii::GeometryInfo<dim>;
  if (const unsigned first = __builtin_ctz(vertices); vertices == 1U << first)
    return {to_plain(cell->vertex(first)), {0, cell->vertex_index(first)}};
  for (const unsigned line : cell->line_indices())
    if (vertices ==
        (1U << Info::line_to_cell_vertices(line, 0) | 1U << Info::line_to_cell_vertices(line, 1)))
      return {to_plain(cell->line(line)->center(true)), {1, cell->line_index(line)}};
  for (const unsigned face : cell->face_indices()) {
    VertexSet members = 0;
    for (unsigned k = 0; k < Info::vertices_per_face; ++k)
      members |= 1U << Info::face_to_cell_vertices(face, k);
    if (vertices == members)
      return {to_plain(cell->face(face)->center(true, true)), {2, cell->face_index(face)}};
  }
  return {to_plain(cell->center(true, true)), {dim, cell->active_cell_index()}};
}

} // namespace suture
