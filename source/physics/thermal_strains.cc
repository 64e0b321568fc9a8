#include "physics/thermal_strains.h"

namespace suture {
namespace {

/// A node is moved this share of the way to its cell's centre. That is too little to matter, and
/// enough to pick the cell's own side of a step in the temperature.
constexpr double inward_share = 1e-10;

} // namespace

ThermalStrains::ThermalStrains(const DiscreteBody &body, const LoadCase &load_case) {
  const auto &changes = load_case.temperature_changes;
  is_heated = std::any_of(changes.begin(), changes.end(),
                          [](const auto &change) { return !is_zero(change.value_or(0)); });
  if (!is_heated)
    return;
  nodes_per_cell = body.nodes.per_cell();
  strains.resize(body.nodes.cell_nodes.size());
  body.comm.collectively([&] {
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
      const int material = body.materials[cell].number;
      const Point &centre = body.mesh.cells[cell].centre;
      const Expression change = changes[material].value_or(0);
      const double coefficient =
          body.settings.materials[material].thermal_expansion.value_or(0)(centre);
      for (std::size_t k = 0; k < nodes_per_cell; ++k) {
        const Point &node = body.nodes.points[body.nodes.of_cell(cell)[k]];
        strains[cell * nodes_per_cell + k] =
            coefficient * change(node + inward_share * (centre - node));
      }
    }
  });
}

NodalValues ThermalStrains::of_cell(int cell) const {
  NodalValues values{};
  std::copy_n(strains.data() + cell * nodes_per_cell, nodes_per_cell, values.begin());
  return values;
}

} // namespace suture
