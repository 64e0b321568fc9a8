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

/// C = keep * C + factor * A B, where keep is 0 or 1, and B has one step of 1. Large products go to
/// BLAS.
void multiply_panels(const Panel &c, double keep, double factor, const Panel &a,
                     const StridedMatrix &b);

} // namespace suture
