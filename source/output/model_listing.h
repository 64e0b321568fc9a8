#pragma once

#include "output/report/model_description.h"
#include "physics/discrete_body.h"

namespace suture {

/// The nodal forces that a load case assembles to. Collective.
using NodalForces = std::function<std::vector<Point>(const LoadCase &)>;

/// Measures the materials, boundaries and bodies. The same on all ranks. Collective.
ModelDescription describe_model(const DiscreteBody &body, const NodalForces &forces_of);

/// Of materials whose cells were all taken by later ones.
void warn_of_hidden_materials(const ModelDescription &model, Log &log);

} // namespace suture
