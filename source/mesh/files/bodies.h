#pragma once

#include "mesh/files/contacts.h"

namespace suture::mesh_files {

/// Fills cell_bodies and n_bodies.
void number_bodies(MeshDescription &mesh);

/// Warns of bodies that touch each other or themselves without being joined, and calls them by
/// their regions.
void report_contacts(MeshDescription &mesh, const std::vector<OuterFace> &surface,
                     const std::vector<Contact> &contacts);

} // namespace suture::mesh_files
