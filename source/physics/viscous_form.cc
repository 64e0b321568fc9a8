#include "physics/viscous_form.h"

namespace suture {
namespace {

bool viscosity_varies(const DiscreteBody &body) {
  double least = infinity;
  double most = 0;
  for (const CellMaterial &material : body.materials) {
    least = std::min(least, material.mu);
    most = std::max(most, material.mu);
  }
  least = body.comm.min(least);
  return body.comm.max(most) > (1 + 1e-9) * least;
}

/// Whether a node of the face slides in a direction that leaves the face's mean plane.
bool is_on_bend(const DiscreteBody &body, const SelectedFace &face, const Point &normal) {
  for (const int k : body.nodes.on_faces[face.face]) {
    const int node = body.nodes.of_cell(face.cell)[k];
    for (int i = 0; i < body.restraints.n_free(node); ++i)
      if (std::abs(dot(body.restraints[node].free_direction(i), normal)) > 1e-4)
        return true;
  }
  return false;
}

bool slips_on_curved_wall(const DiscreteBody &body) {
  bool found = false;
  for (std::size_t number = 0; number < body.boundaries.size(); ++number)
    if (body.settings.boundaries[number].slip)
      for (const SelectedFace &face : body.boundaries[number].faces)
        found = found ||
                is_on_bend(body, face, normalized(body.face_geometry(face.cell, face.face).area));
  return body.comm.any(found);
}

} // namespace

void check_viscous_form(const DiscreteBody &body, Log &log) {
  if (!body.is_laplacian())
    return;
  const std::string remedy = " Set Viscous form = symmetric, unless that is intended.";
  if (viscosity_varies(body))
    log.warning("The viscosity varies, so the Laplacian form does not give Stokes flow." + remedy);
  if (slips_on_curved_wall(body))
    log.warning("In the Laplacian form, a curved Slip wall has friction." + remedy);
}

} // namespace suture
