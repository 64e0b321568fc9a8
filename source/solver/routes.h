#pragma once

#include "solver/plan.h"

#include <string>
#include <vector>

namespace suture {

/// One way to solve a system.
struct Route {
  bool is_direct = false;
  Precision precision = Precision::fast;
  /// Counted from the start of the solve, through all routes.
  int most_iterations = 0;

  std::string description() const;
};

/// The routes in the order in which they are tried: the next is taken if one fails.
///
/// Method = automatic begins with the direct solver where that is faster, and else ends with it if
/// it is affordable. A user who has changed a setting of the iteration gets an iteration.
/// Collective.
std::vector<Route> choose_routes(const DecomposedSystem &system, const Interface &interface,
                                 const SolverSettings &settings, Log &log);

} // namespace suture
