#include "physics/stated_geometry.h"

#include "input/model_geometry.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

Geometry geometry_for(StatedGeometry stated, Model model) {
  if (stated == StatedGeometry::axisymmetric)
    return Geometry::axisymmetric;
  // Gmsh calls all plane elements CPS, and a flow has no plane stress.
  return stated == StatedGeometry::plane_stress && model == Model::elasticity
             ? Geometry::plane_stress
             : Geometry::plane_strain;
}

} // namespace

void settle_geometry(Settings &settings, const MeshOutline &mesh, Log &log) {
  if (settings.dimension == 3)
    return;
  const Geometry stated = geometry_for(mesh.stated_geometry, settings.model);
  const bool is_automatic = settings.geometry == Geometry::automatic;
  if (is_automatic) {
    try {
      adopt_geometry(settings, stated);
    } catch (const InputError &error) {
      throw InputError(fmt::format("{} The elements of {} make the model {}.", error.what(),
                                   mesh.source, name_of(stated)));
    }
  } else if (stated == Geometry::axisymmetric && settings.geometry != stated) {
    log.note(fmt::format("The elements of {} are axisymmetric, but Geometry = {} overrides them.",
                         mesh.source, name_of(settings.geometry)));
  }
  if (is_automatic && stated != Geometry::plane_strain)
    log.note(fmt::format("The elements of {} make the model {}. Geometry overrides that.",
                         mesh.source, name_of(stated)));
}

} // namespace suture
