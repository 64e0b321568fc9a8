#pragma once

#include "output/report/summary.h"
#include "output/response.h"
#include "physics/discrete_body.h"

namespace suture {

/// The points of Output/Probes in their cells. A point on the border of several cells reads the
/// mean of those that have the last of their materials. Both calls are collective.
class ProbeSites {
public:
  /// Throws InputError for a point outside the mesh.
  explicit ProbeSites(const DiscreteBody &discrete_body);

  std::vector<Probe> read(const Response &response) const;

private:
  struct Site {
    int cell;
    Point reference_point;
    /// How far it is outside the cell, as a share of the cell's height.
    double distance;
  };

  void find_candidates();
  void keep_best_sites(std::size_t probe);

  const DiscreteBody &body;
  /// For each probe, those on this rank.
  std::vector<std::vector<Site>> sites;
};

} // namespace suture
