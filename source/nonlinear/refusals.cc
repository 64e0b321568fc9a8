#include "nonlinear/refusals.h"

#include <suture/errors.h>

namespace suture {
namespace {

/// In radians. The coordinates in a mesh file may have no more than seven digits.
constexpr double flat_angle = 1e-4;

/// On a plane, no free direction of any node leaves any of its faces.
bool is_plane(const DiscreteBody &body, const SelectedFace &face) {
  const Point area = body.face_geometry(face.cell, face.face).area;
  for (const int k : body.nodes.on_faces[face.face]) {
    const int node = body.nodes.of_cell(face.cell)[k];
    for (int j = 0; j < body.restraints.n_free(node); ++j)
      if (std::abs(dot(body.restraints[node].free_direction(j), area)) > flat_angle * length(area))
        return false;
  }
  return true;
}

} // namespace

void refuse_what_is_only_linear(const DiscreteBody &body, bool has_piston) {
  const Settings &settings = body.settings;
  if (!settings.output.stiffness_matrix.empty())
    throw InputError(settings.output.origin +
                     ": a Stiffness matrix is that of a linear model. Set Strain = small, and "
                     "remove any Obstacles. The stiffness under load is the slope in history.csv.");
  if (has_piston)
    throw InputError(settings.file +
                     ": a rigid boundary that moves freely encloses an incompressible part, which "
                     "only a linear run can solve. Give the material's real Bulk modulus.");
  for (std::size_t number = 0; number < body.boundaries.size() && settings.finite_strain;
       ++number) {
    const std::vector<SelectedFace> &faces = body.boundaries[number].faces;
    const auto is_curved = [&](const SelectedFace &face) { return !is_plane(body, face); };
    if (settings.boundaries[number].slip &&
        body.comm.any(std::any_of(faces.begin(), faces.end(), is_curved)))
      throw InputError(settings.boundaries[number].origin +
                       ": at finite strain, Slip and Normal displacement work only on planes, and "
                       "this surface is curved. Model the wall as an Obstacle.");
  }
}

} // namespace suture
