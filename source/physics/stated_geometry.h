#pragma once

#include "input/settings.h"
#include "mesh/outline.h"
#include <suture/log.h>

namespace suture {

/// Replaces an automatic Geometry in 2D by that of the mesh file's elements, or else by plane
/// strain. Throws InputError for a parameter that contradicts it.
void settle_geometry(Settings &settings, const MeshOutline &mesh, Log &log);

} // namespace suture
