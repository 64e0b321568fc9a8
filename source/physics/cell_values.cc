#include "physics/cell_values.h"

namespace suture {

CellValues::CellValues(const Mesh &cells, const Basis &basis, QuadratureRule quadrature)
    : mesh(cells), rule(std::move(quadrature)), map_table(*cells.geometry, rule.points),
      shape_table(basis, rule.points),
      vertex_table(Basis::of_order(basis.cell.shape, 1), rule.points), points(rule.size()),
      jacobians(rule.size()) {}

void CellValues::reinit(int cell) {
  // Offsets from one node lose no digits in a mesh that is far from the origin.
  NodalVectors offsets;
  mesh.get_points(cell, offsets);
  const Point origin = offsets[0];
  for (int node = 0; node < mesh.geometry->size(); ++node)
    offsets[node] -= origin;
  for (int q = 0; q < n_points(); ++q) {
    points[q] = origin + map_table.interpolate(q, offsets.data());
    jacobians[q] = map_table.jacobian(q, offsets.data());
  }
}

double CellValues::smallest_height(int q) const {
  double steepest = 0;
  for (int face = 0; face < mesh.reference().n_faces(); ++face)
    steepest =
        std::max(steepest, length(jacobians[q].gradient(mesh.reference().face_normal(face))));
  return 1 / steepest;
}

Triad CellValues::derivatives(int q, const NodalVectors &nodal) const {
  const Triad reference = shape_table.derivatives(q, nodal.data());
  const Triad &cofactors = jacobians[q].cofactors;
  const double inverse = 1 / jacobians[q].determinant;
  Triad result;
  for (int axis = 0; axis < 3; ++axis)
    result[axis] =
        inverse * combine(reference, {cofactors[0][axis], cofactors[1][axis], cofactors[2][axis]});
  return result;
}

FaceValues::FaceValues(const Mesh &mesh, const Basis &basis, int degree) : reference(basis.cell) {
  for (int face = 0; face < reference.n_faces(); ++face)
    faces.emplace_back(mesh, basis, QuadratureRule::on_face(reference, face, degree));
}

const CellValues &FaceValues::reinit(int cell, int face) {
  current = face;
  normal = reference.face_normal(face);
  faces[face].reinit(cell);
  return faces[face];
}

Point FaceValues::shape_flux(int node) const {
  Point sum{};
  for (int q = 0; q < faces[current].n_points(); ++q)
    sum += faces[current].shapes().values(q)[node] * area(q);
  return sum;
}

Point FaceValues::total_area() const {
  Point sum{};
  for (int q = 0; q < faces[current].n_points(); ++q)
    sum += area(q);
  return sum;
}

} // namespace suture
