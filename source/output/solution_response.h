#pragma once

#include "output/response.h"
#include "physics/discretization.h"
#include "physics/thermal_strains.h"

namespace suture {

/// Keeps references to both. The solution has its ghost values.
template <int dim>
Response response_of(const Discretization<dim> &space, const DofVector &solution,
                     const ThermalStrains &thermal_strains);

} // namespace suture
