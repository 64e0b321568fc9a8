#pragma once

#include "output/nodal_fields.h"
#include "physics/discretization.h"

namespace suture {

/// Writes solution.vtu, or solution.xdmf and solution.h5, into an existing folder, with deal.II's
/// DataOut. Throws RunError. Collective.
template <int dim>
void write_with_data_out(const Discretization<dim> &space, const NodalFields &fields,
                         FieldFormat format, const std::string &folder);

} // namespace suture
