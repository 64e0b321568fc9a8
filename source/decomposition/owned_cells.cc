#include "decomposition/owned_cells.h"

#include <map>

namespace suture::decomposition {
namespace {

/// The vertex of a simplex that a face lacks.
int opposite_vertex(int face, int dimension) { return dimension == 2 ? (face + 2) % 3 : 3 - face; }

} // namespace

bool OwnedCells::is_on_face(const Point &unit_point, int face) const {
  constexpr double rounding = 1e-10;
  if (!cells.are_simplices)
    return std::abs(unit_point[face / 2] - face % 2) < rounding;
  const int vertex = opposite_vertex(face, cells.dimension);
  return (vertex == 0 ? 1 - dot(unit_point, {1, 1, 1}) : unit_point[vertex - 1]) < rounding;
}

bool OwnedCells::has_vertex(int face, int vertex) const {
  return cells.are_simplices ? vertex != opposite_vertex(face, cells.dimension)
                             : ((vertex >> (face / 2)) & 1) == face % 2;
}

Point OwnedCells::area_vector(int cell, int face) const {
  std::array<Point, 4> corners{};
  int n_corners = 0;
  Point inside{};
  for (int vertex = 0; vertex < n_vertices(); ++vertex)
    (has_vertex(face, vertex) ? corners[n_corners++] : inside) = vertices(cell)[vertex];
  const Point normal = cross(corners[n_corners - 1] - corners[0],
                             n_corners == 2 ? unit_vector(2) : corners[2] - corners[1]);
  return dot(normal, corners[n_corners - 1] - inside) < 0 ? -1 * normal : normal;
}

std::uint8_t OwnedCells::side_of(int cell, int face) const {
  Point normal = area_vector(cell, face);
  // A slope of exactly 45 degrees must not be left to rounding.
  normal[0] *= 1 + 2e-6;
  normal[1] *= 1 + 1e-6;
  const int axis = main_axis(normal);
  return static_cast<std::uint8_t>(1U << (2 * axis + (normal[axis] > 0 ? 1 : 0)));
}

double OwnedCells::aspect_ratio(int cell) const {
  const Point *points = vertices(cell);
  Triad tangents{Point{}, Point{}, cells.dimension == 2 ? unit_vector(2) : Point{}};
  double longest_squared = 0;
  const auto measure = [&](int from, int to) {
    const Point edge = points[to] - points[from];
    longest_squared = std::max(longest_squared, dot(edge, edge));
    return edge;
  };
  for (int axis = 0; axis < cells.dimension; ++axis)
    if (cells.are_simplices) {
      tangents[axis] = measure(0, axis + 1);
      for (int vertex = 1; vertex <= axis; ++vertex)
        measure(vertex, axis + 1);
    } else
      for (int vertex = 0; vertex < n_vertices(); ++vertex)
        if (has_vertex(2 * axis, vertex))
          tangents[axis] += (2.0 / n_vertices()) * measure(vertex, vertex + (1 << axis));

  // A height is one over the slope of the reference coordinate that is constant on its face.
  const Jacobian jacobian(tangents);
  double steepest =
      cells.are_simplices ? length(jacobian.gradient({1, 1, cells.dimension - 2.})) : 0;
  for (int axis = 0; axis < cells.dimension; ++axis)
    steepest = std::max(steepest, length(jacobian.gradient(unit_vector(axis))));
  return std::sqrt(longest_squared) * steepest;
}

Bounds OwnedCells::box(int cell) const {
  Bounds bounds;
  for (int vertex = 0; vertex < n_vertices(); ++vertex)
    bounds.include(vertices(cell)[vertex]);
  return bounds;
}

CellGraph OwnedCells::graph() const {
  std::multimap<int, int> finer_neighbours;
  for (int cell = 0; cell < cells.size(); ++cell)
    for (int face = 0; face < n_faces(); ++face) {
      const int other = neighbour(cell, face);
      bool is_mutual = other < 0;
      for (int back = 0; back < n_faces() && !is_mutual; ++back)
        is_mutual = neighbour(other, back) == cell;
      if (!is_mutual)
        finer_neighbours.emplace(other, cell);
    }

  CellGraph graph;
  graph.dimension = cells.dimension;
  graph.materials = cells.materials;
  std::vector<double> areas(n_faces());
  auto finer = finer_neighbours.begin();
  for (int cell = 0; cell < cells.size(); ++cell) {
    graph.boxes.push_back(box(cell));
    for (int face = 0; face < n_faces(); ++face)
      areas[face] = length(area_vector(cell, face));
    const double smallest = *std::min_element(areas.begin(), areas.end());
    for (int face = 0; face < n_faces(); ++face)
      if (neighbour(cell, face) >= 0) {
        graph.neighbours.indices.push_back(neighbour(cell, face));
        graph.relative_areas.push_back(static_cast<float>(areas[face] / smallest));
      }
    for (; finer != finer_neighbours.end() && finer->first == cell; ++finer) {
      graph.neighbours.indices.push_back(finer->second);
      graph.relative_areas.push_back(1);
    }
    graph.neighbours.close();
  }
  return graph;
}

} // namespace suture::decomposition
