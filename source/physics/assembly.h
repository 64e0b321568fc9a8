#pragma once

#include "physics/discretization.h"
#include <suture/feti_solver.h>
#include <suture/log.h>

namespace suture {

/// Gives the solver the matrix of each of this rank's cells. Collective.
template <int dim>
void assemble_system(const Discretization<dim> &space, FetiSolver<dim> &solver, Log &log);

} // namespace suture
