#pragma once

// The packed kernels of panel_kernels.h, for a block of vectors. A strip of the matrix is unpacked
// once, in cache, and then serves them all in a matrix product. Each vector needs the same room
// for an overrun.

#include "linear/panel_kernels.h"

namespace suture {

template <typename Number>
void forward_substitute(const Number *packed, int n_rows, int n_columns, Vectors &x);
template <typename Number>
void back_substitute(const Number *packed, int n_rows, int n_columns, Vectors &x);
void add_symmetric_product(const double *packed, int size, const Vectors &x, Vectors &y);

} // namespace suture
