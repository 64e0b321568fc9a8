#pragma once

#include "base/geometry.h"
#include "mesh/files/mesh_description.h"

#include <string>
#include <vector>

namespace suture {

/// Some vertices of a cell, a bit each. It stands for a vertex, an edge, a face or the cell, and
/// for the node at its centre.
using VertexSet = unsigned;

inline bool is_subset(VertexSet part, VertexSet whole) { return (part & ~whole) == 0; }
inline int count_of(VertexSet set) { return __builtin_popcount(set); }

/// Calls visit(vertex) for each member, ascending.
template <typename Visitor>
void for_each_vertex(VertexSet set, const Visitor &visit) {
  for (; set != 0; set &= set - 1)
    visit(__builtin_ctz(set));
}

/// The unit square, cube, triangle or tetrahedron. Quadrilaterals and hexahedra number their
/// vertices and faces as deal.II does; a simplex has face i opposite vertex i.
struct ReferenceCell {
  static constexpr int max_vertices = 8;
  static constexpr int max_faces = 6;
  static const ReferenceCell &of(CellShape shape);

  CellShape shape = CellShape::hexahedron;
  int dimension = 3;
  bool is_simplex = false;
  /// "hexahedra".
  std::string plural_name;
  std::vector<Point> vertices;
  std::vector<std::array<int, 2>> edges;
  std::vector<VertexSet> faces;

  int n_vertices() const { return static_cast<int>(vertices.size()); }
  int n_faces() const { return static_cast<int>(faces.size()); }
  VertexSet all_vertices() const { return (1U << vertices.size()) - 1; }
  Point centre_of(VertexSet set) const;
  Point centre() const { return centre_of(all_vertices()); }

  /// Outward, and as long as face_point() stretches areas.
  Point face_normal(int face) const;
  /// Maps the reference cell of one dimension less to a face.
  Point face_point(int face, const Point &point) const;
  /// How far a point is beyond a face, as a share of the cell's height. Negative inside.
  double beyond_face(int face, const Point &point) const;
  /// The most of that over all faces.
  double beyond(const Point &point) const;
};

} // namespace suture
