#pragma once

#include "output/error_estimate.h"
#include "output/response.h"
#include "physics/discrete_body.h"

#include <string>

namespace suture {

struct Field {
  std::string name;
  /// 1, 3 for a vector, or 6 for a symmetric tensor in the order of Stress.
  int n_components = 1;
  std::vector<double> values{};
};

/// The solution at the nodes of this rank's cells, bubbles left out. A node between materials is a
/// point of each, and its stress and strain are the means over its cells of that material, on all
/// ranks.
struct NodalFields {
  /// Collective.
  NodalFields(const DiscreteBody &body, const Response &response, const ErrorEstimate &estimate);

  /// The values of one of at_points.
  const std::vector<double> &values_of(const std::string &name) const;
  Point position(std::size_t point) const {
    return {positions[3 * point], positions[3 * point + 1], positions[3 * point + 2]};
  }

  /// The points of each cell, in the order of MeshDescription.
  int points_per_cell = 0;
  std::vector<std::int32_t> cell_points;
  /// For each point: its node, its material and its three coordinates.
  std::vector<int> nodes;
  std::vector<int> materials;
  std::vector<double> positions;

  /// The displacement or velocity is the first.
  std::vector<Field> at_points;
  std::vector<Field> in_cells;
  /// For each point: how far the stresses of its cells are from their mean, as a root mean square.
  std::vector<double> stress_scatter;
  std::vector<std::int32_t> cell_materials;
  std::vector<std::int32_t> cell_subdomains;
};

} // namespace suture
