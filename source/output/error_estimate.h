#pragma once

#include "output/response.h"
#include "physics/discrete_body.h"

namespace suture {

/// The error of the discretization in the energy norm, over the norm of the solution.
struct ErrorEstimate {
  double total = 0;
  /// For each of this rank's cells. Their sum over all ranks is the square of the total.
  std::vector<double> squares;
};

/// Collective.
ErrorEstimate estimate_error(const DiscreteBody &body, const Response &response);

} // namespace suture
