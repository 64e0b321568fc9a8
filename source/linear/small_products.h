#pragma once

#include "linear/panel_kernels.h"

#include <cstddef>

namespace suture {

/// A matrix whose entry (i, j) is values[i * row_step + j * column_step].
struct StridedMatrix {
  const double *values;
  std::ptrdiff_t row_step;
  std::ptrdiff_t column_step;
};

/// The entries of a result that are wanted. For `lower`, those above the diagonal may be spoilt.
enum class Shape { full, lower };

/// C = keep * C + factor * A B, where keep is 0 or 1, and B has one step of 1.
void multiply_panels(const Panel &c, double keep, double factor, const Panel &a,
                     const StridedMatrix &b, Shape shape = Shape::full);

} // namespace suture
