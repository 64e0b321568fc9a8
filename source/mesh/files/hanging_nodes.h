#pragma once

#include "mesh/files/contacts.h"

namespace suture::mesh_files {

/// Throws InputError where cells are joined at some nodes but their faces do not match, so that the
/// body would be solved with a crack. A slit, which has nodes of its own on each side, may stay.
void refuse_hanging_nodes(const MeshDescription &mesh, const std::vector<OuterFace> &surface,
                          const std::vector<Contact> &contacts);

} // namespace suture::mesh_files
