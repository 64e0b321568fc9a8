#pragma once

// The cells of a MeshDescription as maps from the unit cell. deal.II's elements give the weights.

#include "base/geometry.h"
#include "mesh/files/cell_layout.h"

#include <functional>
#include <string>
#include <vector>

namespace suture {

inline bool is_simplex(CellShape shape) {
  return shape == CellShape::triangle || shape == CellShape::tetrahedron;
}

inline std::string plural_name(CellShape shape) {
  constexpr std::array names{"triangles", "quadrilaterals", "tetrahedra", "hexahedra"};
  return names[static_cast<int>(shape)];
}

/// Where the nodes of a cell are in the unit cell.
inline std::vector<Point> unit_nodes(CellShape shape, int order) {
  std::vector<Point> points;
  for (const auto &[x, y, z] : mesh_files::layout_of(shape, order).positions)
    points.push_back({0.5 * x, 0.5 * y, 0.5 * z});
  return points;
}

/// The position of the nearest of some points.
inline int nearest_of(const std::vector<Point> &points, const Point &target) {
  const auto is_nearer = [&](const Point &a, const Point &b) {
    return dot(a - target, a - target) < dot(b - target, b - target);
  };
  return static_cast<int>(std::min_element(points.begin(), points.end(), is_nearer) -
                          points.begin());
}

/// The places of a cell's nodes.
inline void get_nodes(const MeshDescription &mesh, int cell, std::vector<Point> &nodes) {
  nodes.resize(mesh.nodes_per_cell);
  for (int k = 0; k < mesh.nodes_per_cell; ++k)
    nodes[k] = mesh.nodes[mesh_files::nodes_of(mesh, cell)[k]];
}

inline Point vertex_mean(const mesh_files::CellLayout &layout, const Point *nodes) {
  Point sum{};
  for (const int vertex : layout.vertices)
    sum += nodes[vertex];
  return sum / static_cast<double>(layout.vertices.size());
}

/// The weights of a cell's nodes at one point of the unit cell, and their gradients.
struct NodeWeights {
  std::vector<double> values;
  std::vector<Point> gradients;

  /// Offsets from the nearest node keep a coordinate exact where it is constant.
  Point image(const Point *nodes) const {
    const Point &origin = nodes[std::max_element(values.begin(), values.end()) - values.begin()];
    Point offset{};
    for (std::size_t k = 0; k < values.size(); ++k)
      if (values[k] != 0)
        offset += values[k] * (nodes[k] - origin);
    return origin + offset;
  }

  /// The images of the unit cell's axes. In 2D the third is z.
  Triad tangents(const Point *nodes, int dimension) const {
    Triad sums{Point{}, Point{}, dimension == 2 ? unit_vector(2) : Point{}};
    for (std::size_t k = 1; k < values.size(); ++k) {
      const Point offset = nodes[k] - nodes[0];
      for (int axis = 0; axis < 3; ++axis)
        sums[axis] += gradients[k][axis] * offset;
    }
    return sums;
  }
};

std::function<NodeWeights(const Point &unit_point)> node_weights(CellShape shape, int order);

std::vector<NodeWeights> node_weights(CellShape shape, int order,
                                      const std::vector<Point> &unit_points);

/// Gauss points, enough to see whether a cell of this order folds.
std::vector<Point> inner_points(CellShape shape, int order);

} // namespace suture
