#pragma once

#include "nonlinear/contact.h"
#include "output/report/summary.h"
#include "physics/discretization.h"

namespace suture {

struct ContactResults {
  ByName<ContactResult> by_obstacle;
  /// At each node: its force over its share of the deformed surface. Empty without obstacles.
  std::vector<double> pressures;
};

/// The contact must be linearized at this field. Collective.
template <int dim>
ContactResults contact_results(const Discretization<dim> &space, const Contact &contact,
                               const DofVector &field, const ContactStep &step);

} // namespace suture
