#pragma once

#include "solver/plan.h"

#include <memory>

namespace suture {

/// Approximates a dual-primal coarse problem by one step of BDDC, with groups of subdomains as its
/// subdomains. Its own coarse problem may be treated in the same way. Collective.
std::unique_ptr<CoarseSolver> multilevel_coarse_solver(const DecomposedSystem &system,
                                                       const Interface &interface,
                                                       const Splitting &splitting, const Plan &plan,
                                                       const SolverSettings &settings,
                                                       const Context &context);

} // namespace suture
