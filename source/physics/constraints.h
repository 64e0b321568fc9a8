#pragma once

#include "physics/discretization.h"

namespace suture {

/// Fills and closes Discretization::constraints. Collective.
template <int dim>
void make_constraints(const Discretization<dim> &space,
                      dealii::AffineConstraints<double> &constraints);

} // namespace suture
