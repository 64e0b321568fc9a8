#pragma once

#include "output/nodal_fields.h"
#include "output/report/summary.h"

namespace suture {

/// The largest nodal values in each material that has cells. Collective.
ByName<Extremes> extremes(const DiscreteBody &body, const NodalFields &fields,
                          const LoadCase &load_case);

} // namespace suture
