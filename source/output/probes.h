#pragma once

#include "output/report/summary.h"
#include "physics/discretization.h"

namespace suture {

/// The points of Output/Probes in their cells. A point on the border of several cells reads the
/// mean of those that have the last of their materials. Both calls are collective.
class ProbeSites {
public:
  /// Throws InputError for a point outside the mesh.
  explicit ProbeSites(const Discretization &discretization);

  std::vector<Probe> read(const MixedField &solution) const;

private:
  struct Site {
    int cell;
    Point reference_point;
    /// As ReferenceCell::beyond(), but zero inside.
    double distance;
  };

  void find_candidates();
  void keep_best_sites(std::size_t probe);

  const Discretization &space;
  /// For each probe, those on this rank.
  std::vector<std::vector<Site>> sites;
};

} // namespace suture
