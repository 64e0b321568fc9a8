#include "physics/viscous_form.h"

namespace suture {
namespace {

bool viscosity_varies(const Discretization &space) {
  double least = infinity;
  double most = 0;
  for (const CellMaterial &material : space.materials) {
    least = std::min(least, material.mu);
    most = std::max(most, material.mu);
  }
  least = space.comm.min(least);
  return space.comm.max(most) > (1 + 1e-9) * least;
}

/// Whether a node of the face slides in a direction that leaves the face's mean plane.
bool is_on_bend(const Discretization &space, const SelectedFace &face, const Point &normal) {
  for (const int k : space.basis.face_nodes(face.face)) {
    const int node = space.nodes.of_cell(face.cell)[k];
    for (int i = 0; i < space.restraints.n_free(node); ++i)
      if (std::abs(dot(space.restraints[node].free_direction(i), normal)) > 1e-4)
        return true;
  }
  return false;
}

bool slips_on_curved_wall(const Discretization &space) {
  FaceValues face_values(space.mesh, space.basis);
  bool found = false;
  for (std::size_t number = 0; number < space.boundaries.size(); ++number)
    if (space.settings.boundaries[number].slip)
      for (const SelectedFace &face : space.boundaries[number].faces) {
        face_values.reinit(face.cell, face.face);
        found = found || is_on_bend(space, face, normalized(face_values.total_area()));
      }
  return space.comm.any(found);
}

} // namespace

void check_viscous_form(const Discretization &space, Log &log) {
  if (!space.is_laplacian())
    return;
  const std::string remedy = " Set Viscous form = symmetric, unless that is intended.";
  if (viscosity_varies(space))
    log.warning("The viscosity varies, so the Laplacian form does not give Stokes flow." + remedy);
  if (slips_on_curved_wall(space))
    log.warning("In the Laplacian form, a curved Slip wall has friction." + remedy);
}

} // namespace suture
