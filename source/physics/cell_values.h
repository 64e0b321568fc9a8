#pragma once

#include "mesh/mesh.h"

namespace suture {

/// A basis and the map of one cell at a time, at the points of a rule.
class CellValues {
public:
  CellValues(const Mesh &cells, const Basis &basis, QuadratureRule quadrature);

  void reinit(int cell);

  int n_points() const { return rule.size(); }
  const Point &point(int q) const { return points[q]; }
  const Jacobian &jacobian(int q) const { return jacobians[q]; }
  /// The volume that a point stands for.
  double weight(int q) const { return rule.weights[q] * jacobians[q].determinant; }
  /// For a rule on a face: the outward normal, as long as the area that the point stands for.
  Point area(int q, const Point &reference_normal) const {
    return rule.weights[q] * combine(jacobians[q].cofactors, reference_normal);
  }
  /// The least distance across the cell, as the map is at one point.
  double smallest_height(int q) const;

  const Tabulation &shapes() const { return shape_table; }
  /// The linear or multilinear functions of the vertices.
  const double *vertex_shapes(int q) const { return vertex_table.values(q); }
  /// The derivatives along x, y and z of the field with these nodal values.
  Triad derivatives(int q, const NodalVectors &nodal) const;

private:
  const Mesh &mesh;
  QuadratureRule rule;
  Tabulation map_table;
  Tabulation shape_table;
  Tabulation vertex_table;
  std::vector<Point> points;
  std::vector<Jacobian> jacobians;
};

/// The same on one face at a time.
class FaceValues {
public:
  /// The degree integrates a quadratic field exactly against the normal of a curved face.
  FaceValues(const Mesh &mesh, const Basis &basis, int degree = 5);

  const CellValues &reinit(int cell, int face);
  Point area(int q) const { return faces[current].area(q, normal); }
  /// The integral of a node's shape function times the outward normal.
  Point shape_flux(int node) const;
  /// The integral of the outward normal.
  Point total_area() const;

private:
  const ReferenceCell &reference;
  std::vector<CellValues> faces;
  int current = 0;
  Point normal{};
};

inline double divergence(const Triad &derivatives) {
  return derivatives[0][0] + derivatives[1][1] + derivatives[2][2];
}

} // namespace suture
