#pragma once

#include "mesh/outline.h"
#include <suture/log.h>

#include <string>
#include <vector>

namespace suture {

/// Materials take regions of cells; boundaries take those of faces, edges and vertices.
enum class RegionUse { material, boundary };

/// The places in mesh.regions of the regions with these names or numbers. Letter case counts only
/// where it tells two names apart. Throws InputError, which lists the regions, for an unknown one.
std::vector<int> find_regions(const MeshOutline &mesh, const std::vector<std::string> &names,
                              RegionUse use, const std::string &origin);

/// One entry for each region, with what it holds.
void log_regions(const MeshOutline &mesh, Log &log);

} // namespace suture
