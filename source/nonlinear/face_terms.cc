#include "nonlinear/face_terms.h"

#include "physics/point_mechanics.h"

namespace suture {
namespace {

/// Exact for a constant pressure on a curved quadratic face, and for a cut's linear stress.
constexpr int degree_for_boxes = 7;
constexpr int degree_for_simplices = 5;

Point times(const Tensor2 &tensor, const Point &vector) {
  return to_plain(tensor * dealii::Tensor<1, 3>({vector[0], vector[1], vector[2]}));
}

} // namespace

template <int dim>
FaceTerms<dim>::FaceTerms(const Discretization<dim> &discretization)
    : space(discretization),
      values(
          space.mapping, space.displacement_element(),
          space.face_rule(space.element.is_for_simplices ? degree_for_simplices : degree_for_boxes),
          dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points |
              dealii::update_normal_vectors | dealii::update_JxW_values),
      points(values.n_quadrature_points) {}

template <int dim>
void FaceTerms<dim>::reinit(int cell, int face, const CellField &field) {
  values.reinit(typename dealii::Triangulation<dim>::cell_iterator(space.cells[cell]), face);
  nodes = &space.nodes.on_faces[face];
  for (const unsigned q : values.quadrature_point_indices()) {
    const Point point = to_plain(values.quadrature_point(q));
    const Point normal = to_plain(values.normal_vector(q));
    const auto along_face = [&](int a) {
      const Point gradient = to_plain(values.shape_grad(a, q));
      return gradient - dot(gradient, normal) * normal;
    };
    // The images of the axes, if the normal were stretched into the deformed face's own.
    Triad images{};
    Point moved = point;
    for (int k = 0; k < 3; ++k)
      images[k] = unit_vector(k) - normal[k] * normal;
    for (const int a : *nodes) {
      moved += values.shape_value(a, q) * field.vectors[a];
      const Point gradient = along_face(a);
      for (int k = 0; k < dim; ++k)
        images[k] += gradient[k] * field.vectors[a];
    }
    const Point area = combine(Jacobian(images).cofactors, normal);
    for (int k = 0; k < dim; ++k)
      images[k] += normal[k] * normalized(area);
    const Jacobian jacobian(images);

    DeformedPoint &at = points[q];
    at.area = values.JxW(q) * space.depth(moved) * area;
    at.curvature = space.is_axisymmetric() ? 1 / moved[0] : 0;
    for (const int a : *nodes)
      at.gradients[a] = jacobian.gradient(along_face(a));
  }
}

template <int dim>
void FaceTerms<dim>::add_load_stiffness(unsigned q, const Tensor2 &stress, Matrix &matrix) const {
  const DeformedPoint &at = points[q];
  for (const int b : *nodes) {
    const Point turn = times(stress, cross(at.area, at.gradients[b]));
    for (int l = 0; l < dim; ++l) {
      Point column = cross(unit_vector(l), turn);
      if (l == 0)
        column += stress[2][2] * at.curvature * values.shape_value(b, q) * at.area;
      for (const int a : *nodes)
        for (int k = 0; k < dim; ++k)
          matrix(space.node_dofs[a] + k, space.node_dofs[b] + l) +=
              values.shape_value(a, q) * column[k];
    }
  }
}

template <int dim>
void FaceTerms<dim>::add_pressure(const Expression &pressure, CellField &forces,
                                  Matrix &matrix) const {
  for (const unsigned q : values.quadrature_point_indices()) {
    const double value = pressure(to_plain(values.quadrature_point(q)));
    for (const int a : *nodes)
      forces.vectors[a] += value * values.shape_value(a, q) * points[q].area;
    add_load_stiffness(q, less_isotropic({}, -value), matrix);
  }
}

template <int dim>
void FaceTerms<dim>::add_cut(const NodalTensors &stresses, Matrix &matrix) const {
  for (const unsigned q : values.quadrature_point_indices()) {
    Tensor2 stress;
    for (const int a : *nodes)
      stress += values.shape_value(a, q) * stresses[a];
    add_load_stiffness(q, less_isotropic(stress, dealii::trace(stress)) / 2, matrix);
  }
}

template <int dim>
NodalValues FaceTerms<dim>::areas() const {
  NodalValues sums{};
  for (const unsigned q : values.quadrature_point_indices())
    for (const int a : *nodes)
      sums[a] += values.shape_value(a, q) * length(points[q].area);
  return sums;
}

template <int dim>
Point FaceTerms<dim>::mean_normal() const {
  Point sum{};
  for (const DeformedPoint &at : points)
    sum += at.area;
  return normalized(sum);
}

template class FaceTerms<2>;
template class FaceTerms<3>;

} // namespace suture
