#pragma once

#include "output/error_estimate.h"
#include "output/integrals.h"
#include "physics/discretization.h"
#include "physics/thermal_strains.h"

namespace suture {

/// One load case, solved but not yet reported.
struct SolvedCase {
  /// As it is in this state.
  LoadCase load_case;
  /// With its ghost values.
  DofVector solution;
  ThermalStrains thermal_strains;
  /// What only the solve can tell: its report, and all forces.
  LoadCaseResult result;
  /// At each node. Empty without obstacles.
  std::vector<double> contact_pressures{};
  ErrorEstimate estimate{};
};

} // namespace suture
