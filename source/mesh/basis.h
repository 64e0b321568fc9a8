#pragma once

// Shape functions and quadratures, taken from deal.II and handed on as plain tables.

#include "mesh/reference_cell.h"

#include <functional>
#include <vector>

namespace suture {

/// Scalar shape functions, each 1 at its own node and 0 at the others. Nodes are in the order of
/// MeshDescription; bubbles follow, those of faces first.
class Basis {
public:
  enum class Kind { linear, quadratic, quadratic_with_bubbles };
  static constexpr int max_nodes = 27;
  static const Basis &of(CellShape shape, Kind kind);
  static const Basis &of_order(CellShape shape, int order) {
    return of(shape, order == 1 ? Kind::linear : Kind::quadratic);
  }

  const ReferenceCell &cell;
  const Kind kind;

  int size() const { return static_cast<int>(nodes.size()); }
  /// A node is at the centre of these vertices.
  VertexSet vertices_of(int node) const { return nodes[node]; }
  /// The node at the centre of some vertices, or -1.
  int node_at(VertexSet vertices) const;
  int vertex_node(int vertex) const { return vertex_nodes[vertex]; }
  const std::vector<int> &face_nodes(int face) const { return nodes_on_faces[face]; }
  const std::vector<Point> &node_points() const { return points; }

  double value(int node, const Point &point) const { return value_of(node, point); }
  Point gradient(int node, const Point &point) const { return gradient_of(node, point); }

private:
  Basis(const ReferenceCell &reference, Kind basis_kind);
  template <int dim>
  void bind_functions();

  std::vector<VertexSet> nodes;
  std::vector<Point> points;
  std::vector<int> vertex_nodes;
  std::vector<std::vector<int>> nodes_on_faces;
  std::function<double(int, const Point &)> value_of;
  std::function<Point(int, const Point &)> gradient_of;
};

/// Points of a reference cell with their weights.
struct QuadratureRule {
  /// Exact for polynomials of this degree (in each variable, on squares and cubes), up to 8.
  static QuadratureRule on_cell(const ReferenceCell &cell, int degree);
  static QuadratureRule on_face(const ReferenceCell &cell, int face, int degree);
  /// For evaluating only: all weights are 1.
  static QuadratureRule at_points(const std::vector<Point> &points);

  std::vector<Point> points;
  std::vector<double> weights;

  int size() const { return static_cast<int>(points.size()); }
};

/// A basis at some points of the reference cell.
class Tabulation {
public:
  Tabulation(const Basis &basis, const std::vector<Point> &points);

  /// Of all nodes at one point.
  const double *values(int point) const { return &value_table[std::size_t{1} * point * n_nodes]; }
  const Point *gradients(int point) const {
    return &gradient_table[std::size_t{1} * point * n_nodes];
  }

  /// The field with these values at the nodes.
  Point interpolate(int point, const Point *nodal) const {
    Point sum{};
    const double *value = values(point);
    for (int node = 0; node < n_nodes; ++node)
      sum += value[node] * nodal[node];
    return sum;
  }

  /// Its derivatives along the reference axes.
  Triad derivatives(int point, const Point *nodal) const {
    Triad sums{};
    const Point *gradient = gradients(point);
    for (int node = 0; node < n_nodes; ++node) {
      sums[0] += gradient[node][0] * nodal[node];
      sums[1] += gradient[node][1] * nodal[node];
      sums[2] += gradient[node][2] * nodal[node];
    }
    return sums;
  }

  /// Of the map that takes the nodes to these positions.
  Jacobian jacobian(int point, const Point *positions) const {
    Triad tangents = derivatives(point, positions);
    if (dimension == 2)
      tangents[2] = unit_vector(2);
    return Jacobian(tangents);
  }

private:
  int dimension;
  int n_nodes;
  std::vector<double> value_table;
  std::vector<Point> gradient_table;
};

} // namespace suture
