#pragma once

#include "input/settings.h"

namespace suture {

/// A user who says how to cut the body into subdomains wants a method that uses them.
inline SolverSettings for_subdomains(SolverSettings solver, const SubdomainSettings &subdomains) {
  if (solver.method == Method::automatic &&
      (!subdomains.count.empty() || subdomains.partitioner != Partitioner::automatic))
    solver.method = Method::bddc;
  return solver;
}

} // namespace suture
