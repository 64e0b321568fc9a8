#pragma once

#include "mesh/files/cell_map.h"
#include "mesh/files/raw_mesh.h"

#include <array>

namespace suture::mesh_files {

using ElementNodes = std::array<int, max_nodes_per_cell>;

/// The place in VTK's order of Gmsh's i-th node.
int place_of_gmsh_node(ElementKind kind, int i);

/// Nastran and Exodus list the middles of the upright edges of a hexahedron or prism before those
/// of its top. Brings such an element into VTK's order.
void move_upright_edges_last(ElementKind kind, ElementNodes &nodes);

/// How far the middle nodes of an element are from the middles of their edges, in sum.
double middle_offset(const RawMesh &mesh, ElementKind kind, const ElementNodes &nodes);

/// Gmsh writes curved pyramids into other formats in its own order. Their geometry tells.
void reorder_if_gmsh_pyramid(const RawMesh &mesh, ElementKind kind, ElementNodes &nodes);

} // namespace suture::mesh_files
