#pragma once

#include "base/geometry.h"
#include "physics/dof_exchange.h"

#include <map>
#include <vector>

namespace suture {

/// A vector for each displacement node of a cell.
using NodalVectors = std::array<Point, 27>;
using NodalValues = std::array<double, 27>;

/// The support points of the displacement in this rank's cells. A node stands for its first degree
/// of freedom, which those of the other components follow.
struct Nodes {
  struct Master {
    DofIndex dof;
    double weight;
  };

  /// The nodes of one cell, in the order of the displacement's base element: vertices first.
  std::vector<Point> unit_points;
  int n_vertices = 0;
  std::vector<std::vector<int>> on_faces;

  std::vector<DofIndex> dofs;
  std::vector<Point> points;
  std::vector<int> cell_nodes;
  /// For each hanging node, the nodes whose values it interpolates.
  std::map<int, std::vector<Master>> masters;

  int size() const { return static_cast<int>(dofs.size()); }
  int per_cell() const { return static_cast<int>(unit_points.size()); }
  const int *of_cell(int cell) const {
    return &cell_nodes[static_cast<std::size_t>(cell) * unit_points.size()];
  }
  bool hangs(int node) const { return !masters.empty() && masters.count(node) > 0; }
  /// The node itself, unless it hangs.
  std::vector<Master> masters_of(int node) const {
    return hangs(node) ? masters.at(node) : std::vector<Master>{{dofs[node], 1}};
  }
};

} // namespace suture
