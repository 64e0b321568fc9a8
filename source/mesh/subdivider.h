#pragma once

#include "mesh/files/cell_layout.h"

#include <functional>
#include <vector>

namespace suture {

/// Some vertices of a cell, a bit each. It stands for the point at their centre.
using VertexSet = unsigned;

/// The children of a cell, each by its vertices.
using Cut = std::vector<std::vector<VertexSet>>;

/// The vertices whose centre a node of the cell is.
VertexSet vertices_around(const mesh_files::CellLayout &layout, int node);

/// The vertices of one of the layout's faces.
VertexSet vertices_of_face(const mesh_files::CellLayout &layout, int face);

/// Applies to each cell the cut that choose(cell) names. Neighbours must cut their common face
/// alike.
MeshDescription subdivide(const MeshDescription &mesh, const std::vector<Cut> &cuts,
                          const std::function<int(int cell)> &choose, CellShape shape, int order);

} // namespace suture
