#pragma once

#include "estimators/splitting.h"

#include <vector>

namespace suture {

/// A dual-primal coarse problem as a decomposed system of its own: subdomains become elements,
/// globs become nodes, and rigid groups of one rank's subdomains become subdomains.
struct CoarseLevel {
  DecomposedSystem system;
  /// For each entry of a coarse vector, its place in a torn vector of all the groups' unknowns.
  std::vector<std::size_t> places;
  /// The size of that vector.
  std::size_t n_unknowns = 0;
};

CoarseLevel coarsen(const DecomposedSystem &system, const Interface &interface,
                    const Splitting &splitting, int subdomains_per_group);

} // namespace suture
