#pragma once

#include "mesh/files/face_table.h"
#include "mesh/files/location.h"

#include <vector>

namespace suture::mesh_files {

/// A face that only one cell has.
struct OuterFace {
  int cell;
  /// A place in CellLayout::faces.
  int face;
  Location centre;
  Location normal;
  /// Its shortest edge.
  double size;
};

/// The cells must be valid and positively oriented.
std::vector<OuterFace> outer_faces(const MeshDescription &mesh, const FaceTable &faces);

/// An outer face that lies on or in another cell.
struct Contact {
  int outer_face;
  int cell;
};

/// At most one for each face. The bodies must be numbered.
std::vector<Contact> find_contacts(const MeshDescription &mesh,
                                   const std::vector<OuterFace> &surface);

} // namespace suture::mesh_files
