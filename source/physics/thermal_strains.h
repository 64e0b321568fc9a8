#pragma once

#include "physics/discrete_body.h"

namespace suture {

/// The strain, equal in all directions, at which the material is free of stress in one load case.
/// It is interpolated in each cell by itself, so it may jump between cells.
class ThermalStrains {
public:
  ThermalStrains() = default;
  /// Throws InputError if an expression is not finite somewhere. Collective.
  ThermalStrains(const DiscreteBody &body, const LoadCase &load_case);

  /// On any rank.
  bool exist() const { return is_heated; }
  /// At the nodes of a cell.
  NodalValues of_cell(int cell) const;

private:
  bool is_heated = false;
  std::size_t nodes_per_cell = 0;
  std::vector<double> strains;
};

} // namespace suture
