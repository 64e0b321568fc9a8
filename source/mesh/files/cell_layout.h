#pragma once

#include "mesh/files/mesh_description.h"

#include <array>
#include <vector>

namespace suture::mesh_files {

/// Where the nodes of a cell of a MeshDescription lie. Entries are places in its list of nodes.
struct CellLayout {
  struct Edge {
    std::array<int, 2> ends;
    /// The first end again, on a straight cell.
    int middle;
  };
  struct Face {
    /// In a cycle that turns the same way on every face, seen from outside.
    std::vector<int> vertices;
    /// The middles of its edges, on a curved cell.
    std::vector<int> middles;
    /// The node inside a face of a curved hexahedron, or -1.
    int centre = -1;
  };

  int dimension = 0;
  bool is_simplex = false;
  /// Twice the reference coordinates of each node.
  std::vector<std::array<int, 3>> positions;
  std::vector<int> vertices;
  std::vector<Edge> edges;
  /// In the order of sides_of().
  std::vector<Face> faces;
  /// The place of each node of a RawMesh element.
  std::vector<int> from_raw;
  /// The order of nodes that gives the other orientation.
  std::vector<int> mirrored;

  int n_nodes() const { return static_cast<int>(positions.size()); }
};

const CellLayout &layout_of(CellShape shape, int order);

inline const CellLayout &layout_of(const MeshDescription &mesh) {
  return layout_of(mesh.shape, mesh.order);
}

/// The vertices of each face of a RawMesh element, in Abaqus's order S1, S2 and so on.
const std::vector<std::vector<int>> &sides_of(CellShape shape);

inline const int *nodes_of(const MeshDescription &mesh, int cell) {
  return mesh.cell_nodes.data() + static_cast<std::size_t>(cell) * mesh.nodes_per_cell;
}

inline int *nodes_of(MeshDescription &mesh, int cell) {
  return mesh.cell_nodes.data() + static_cast<std::size_t>(cell) * mesh.nodes_per_cell;
}

} // namespace suture::mesh_files
