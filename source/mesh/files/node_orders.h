#pragma once

#include "mesh/files/cell_map.h"
#include "mesh/files/raw_mesh.h"

#include <array>

namespace suture::mesh_files {

using ElementNodes = std::array<int, max_nodes_per_cell>;

/// Nastran and Exodus list the middles of the upright edges of a hexahedron or prism before those
/// of its top. Brings such an element into VTK's order.
void move_upright_edges_last(ElementKind kind, ElementNodes &nodes);

/// How far the middle nodes of an element are from the middles of their edges, in sum.
double middle_offset(const RawMesh &mesh, ElementKind kind, const ElementNodes &nodes);

} // namespace suture::mesh_files
