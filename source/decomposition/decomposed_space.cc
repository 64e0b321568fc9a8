#include "decomposition/decomposed_space.h"

#include "decomposition/owned_cells.h"
#include "decomposition/refusal.h"

namespace suture::decomposition {

MixedSpace::MixedSpace(const detail::SpaceDescription &description, const Communicator &comm)
    : indices(description.dofs, description.ghost_owners, comm),
      displacement(description, description.displacement, indices),
      pressure(description, description.pressure, indices), dimension(description.cells.dimension),
      dofs_per_cell(description.dofs_per_cell()),
      bounds(global_bounds(description.cells.vertices, comm)),
      aspect_ratios(description.cells.size()) {
  const OwnedCells cells(description.cells);
  for (int cell = 0; cell < n_cells(); ++cell)
    aspect_ratios[cell] = static_cast<float>(cells.aspect_ratio(cell));
  comm.collectively([&] { check_hanging_faces(description); });
}

/// Without their constraints, cells that count as connected could move apart.
void MixedSpace::check_hanging_faces(const detail::SpaceDescription &description) const {
  const OwnedCells cells(description.cells);
  for (const auto &[cell, face] : description.cells.hanging_faces) {
    bool is_tied = false;
    for (int k = 0; k < displacement.nodes_per_cell; ++k)
      is_tied |= cells.is_on_face(description.displacement.unit_points[k], face) &&
                 displacement.is_constrained(displacement.of_cell(cell).first[k]);
    if (!is_tied)
      refuse("The hanging nodes of " + cell_text(cell) +
             " are not constrained. Call DoFTools::make_hanging_node_constraints().");
  }
}

Bounds MixedSpace::box(int cell) const {
  Bounds cell_bounds;
  for (const int node : displacement.of_cell(cell))
    cell_bounds.include(displacement[node].point);
  return cell_bounds;
}

std::string MixedSpace::cell_text(int cell) const {
  return "the cell at " + point_text(box(cell).centre(), dimension, bounds.diameter());
}

} // namespace suture::decomposition
