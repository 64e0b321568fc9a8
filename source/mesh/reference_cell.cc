#include "mesh/reference_cell.h"

namespace suture {
namespace {

ReferenceCell make_hypercube(CellShape shape, int dimension, const std::string &name) {
  ReferenceCell cell{shape, dimension, false, name, {}, {}, {}};
  cell.faces.resize(std::size_t{2} * dimension);
  for (int vertex = 0; vertex < 1 << dimension; ++vertex) {
    Point &point = cell.vertices.emplace_back();
    for (int axis = 0; axis < dimension; ++axis) {
      const int side = (vertex >> axis) & 1;
      point[axis] = side;
      cell.faces[2 * axis + side] |= 1U << vertex;
      if (side == 0)
        cell.edges.push_back({vertex, vertex + (1 << axis)});
    }
  }
  return cell;
}

ReferenceCell make_simplex(CellShape shape, int dimension, const std::string &name) {
  ReferenceCell cell{shape, dimension, true, name, {Point{}}, {{0, 1}, {1, 2}, {2, 0}}, {}};
  for (int axis = 0; axis < dimension; ++axis)
    cell.vertices.push_back(unit_vector(axis));
  if (dimension == 3)
    cell.edges.insert(cell.edges.end(), {{0, 3}, {1, 3}, {2, 3}});
  for (int vertex = 0; vertex <= dimension; ++vertex)
    cell.faces.push_back(cell.all_vertices() & ~(1U << vertex));
  return cell;
}

} // namespace

const ReferenceCell &ReferenceCell::of(CellShape shape) {
  static const std::array<ReferenceCell, 4> cells{
      make_simplex(CellShape::triangle, 2, "triangles"),
      make_hypercube(CellShape::quadrilateral, 2, "quadrilaterals"),
      make_simplex(CellShape::tetrahedron, 3, "tetrahedra"),
      make_hypercube(CellShape::hexahedron, 3, "hexahedra")};
  return cells[static_cast<int>(shape)];
}

Point ReferenceCell::centre_of(VertexSet set) const {
  Point sum{};
  for_each_vertex(set, [&](int vertex) { sum += vertices[vertex]; });
  return sum / count_of(set);
}

Point ReferenceCell::face_normal(int face) const {
  if (!is_simplex)
    return (face % 2 == 0 ? -1 : 1) * unit_vector(face / 2);
  return face == 0 ? Point{1, 1, dimension - 2.0} : -1 * unit_vector(face - 1);
}

Point ReferenceCell::face_point(int face, const Point &point) const {
  std::vector<Point> corners;
  for_each_vertex(faces[face], [&](int vertex) { corners.push_back(vertices[vertex]); });
  Point image = corners[0];
  for (int axis = 0; axis < dimension - 1; ++axis)
    image += point[axis] * (corners[axis + 1] - corners[0]);
  return image;
}

double ReferenceCell::beyond_face(int face, const Point &point) const {
  return dot(face_normal(face), point - centre_of(faces[face]));
}

double ReferenceCell::beyond(const Point &point) const {
  double most = -infinity;
  for (int face = 0; face < n_faces(); ++face)
    most = std::max(most, beyond_face(face, point));
  return most;
}

} // namespace suture
