#pragma once

// Products with a small matrix G, whose rows stand for the given entries of a long vector.

#include "linear/matrix.h"

namespace suture {

/// y += factor * G^T x[entries].
void add_gathered_product(double factor, const Matrix &g, const int *entries, const double *x,
                          double *y);
/// y[entries] += factor * G x.
void add_scattered_product(double factor, const Matrix &g, const int *entries, const double *x,
                           double *y);

} // namespace suture
