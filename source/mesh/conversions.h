#pragma once

// Between deal.II's points and the plain ones, which always have three coordinates.

#include "base/geometry.h"

#include <deal.II/base/point.h>

namespace suture {

template <int dim>
Point to_plain(const dealii::Tensor<1, dim> &vector) {
  Point result{};
  for (int axis = 0; axis < dim; ++axis)
    result[axis] = vector[axis];
  return result;
}

template <int dim>
dealii::Point<dim> to_point(const Point &point) {
  dealii::Point<dim> result;
  for (int axis = 0; axis < dim; ++axis)
    result[axis] = point[axis];
  return result;
}

} // namespace suture
