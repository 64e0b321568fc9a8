#include "mesh/files/cell_map.h"

#include <algorithm>

namespace suture::mesh_files {
namespace {

constexpr int max_newton_steps = 12;
/// In the reference cell. Newton's method ends at this step, and so much lies on the surface.
constexpr double reference_tolerance = 1e-8;

/// The Lagrange polynomial on [0, 1] of the node at position / 2.
double line_function(int order, int position, double x) {
  if (position == 1)
    return 4 * x * (1 - x);
  const double hat = position == 0 ? 1 - x : x;
  return order == 1 ? hat : hat * (2 * hat - 1);
}

/// Negative inside the reference cell.
double distance_outside(const CellLayout &layout, const Location &point) {
  double distance = layout.is_simplex ? point[0] + point[1] + point[2] - 1 : -1;
  for (int d = 0; d < layout.dimension; ++d)
    distance = std::max({distance, -point[d], point[d] - 1});
  return distance;
}

} // namespace

double shape_function(const CellLayout &layout, int order, int node, const Location &point) {
  const auto &position = layout.positions[node];
  double value = 1;
  if (!layout.is_simplex) {
    for (int d = 0; d < layout.dimension; ++d)
      value *= line_function(order, position[d], point[d]);
    return value;
  }
  const std::array<double, 4> barycentric{point[0], point[1], point[2],
                                          1 - point[0] - point[1] - point[2]};
  const std::array<int, 4> weights{position[0], position[1], position[2],
                                   2 - position[0] - position[1] - position[2]};
  for (int i = 0; i < 4; ++i)
    if (weights[i] > 0)
      value *= weights[i] == 1 ? 2 * barycentric[i] : line_function(order, 2, barycentric[i]);
  return value;
}

/// A central difference, which is exact for these polynomials.
double shape_derivative(const CellLayout &layout, int order, int node, Location point,
                        int direction) {
  point[direction] += 0.5;
  const double ahead = shape_function(layout, order, node, point);
  point[direction] -= 1;
  return ahead - shape_function(layout, order, node, point);
}

Location reference_point(const CellLayout &layout, int node) {
  const auto &[x, y, z] = layout.positions[node];
  return {x / 2., y / 2., z / 2.};
}

Location reference_centre(const CellLayout &layout, const std::vector<int> &nodes) {
  Location sum{};
  for (const int node : nodes)
    sum = sum + reference_point(layout, node);
  return (1. / static_cast<double>(nodes.size())) * sum;
}

CellMap::CellMap(const MeshDescription &mesh, int cell)
    : layout(layout_of(mesh)), order(mesh.order), origin(mesh.nodes[nodes_of(mesh, cell)[0]]) {
  for (int i = 0; i < layout.n_nodes(); ++i) {
    nodes[i] = mesh.nodes[nodes_of(mesh, cell)[i]] - origin;
    size = std::max({size, std::abs(nodes[i][0]), std::abs(nodes[i][1]), std::abs(nodes[i][2])});
  }
  for (int i = 0; i < layout.n_nodes(); ++i)
    nodes[i] = (1 / size) * nodes[i];
}

Location CellMap::scaled_image(const Location &point) const {
  Location x{};
  for (int i = 0; i < layout.n_nodes(); ++i)
    x = x + shape_function(layout, order, i, point) * nodes[i];
  return x;
}

std::array<Location, 3> CellMap::tangents(const Location &point) const {
  std::array<Location, 3> result{{{}, {}, {0, 0, layout.dimension == 2 ? 1. : 0.}}};
  for (int d = 0; d < layout.dimension; ++d)
    for (int i = 0; i < layout.n_nodes(); ++i)
      result[d] = result[d] + shape_derivative(layout, order, i, point, d) * nodes[i];
  return result;
}

Location CellMap::normal(const CellLayout::Face &face) const {
  const Location centre = reference_centre(layout, face.vertices);
  const auto edge_to = [&](int i) {
    return reference_point(layout, face.vertices[i]) - reference_point(layout, face.vertices[0]);
  };
  Location n = cross(edge_to(1), layout.dimension == 2 ? Location{0, 0, 1} : edge_to(2));
  if (dot(n, centre - reference_centre(layout, layout.vertices)) < 0)
    n = -1 * n;
  // Nanson's formula.
  const auto [a, b, c] = tangents(centre);
  n = n[0] * cross(b, c) + n[1] * cross(c, a) + n[2] * cross(a, b);
  return (1 / length(n)) * n;
}

bool CellMap::contains(const Location &x) const {
  const Location target = (1 / size) * (x - origin);
  Location point = reference_centre(layout, layout.vertices);
  for (int i = 0; i < max_newton_steps && distance_outside(layout, point) < 1; ++i) {
    const auto [a, b, c] = tangents(point);
    const Location r = target - scaled_image(point);
    const Location step = (1 / dot(a, cross(b, c))) *
                          Location{dot(r, cross(b, c)), dot(r, cross(c, a)), dot(r, cross(a, b))};
    point = point + step;
    if (length(step) < reference_tolerance)
      return distance_outside(layout, point) < reference_tolerance;
  }
  return false;
}

} // namespace suture::mesh_files
