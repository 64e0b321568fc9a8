#pragma once

#include "mesh/files/mesh_description.h"
#include "mesh/mesh.h"

#include <string>
#include <vector>

namespace suture {

/// The mesh as it was read or generated, with its topology and regions. Every rank has all of it.
/// A *side* is a face as one of its cells sees it, and has the number cell * n_faces + face.
class CoarseMesh {
public:
  static constexpr int none = -1;

  explicit CoarseMesh(MeshDescription mesh_description);

  const MeshDescription &description() const { return source; }
  const Basis &geometry() const { return Basis::of_order(source.shape, source.order); }
  const ReferenceCell &reference() const { return *reference_cell; }
  int n_cells() const { return source.n_cells(); }
  int n_sides() const { return n_cells() * reference().n_faces(); }

  int vertex(int cell, int number) const { return node(cell, vertex_nodes[number]); }
  const Point &point(int cell, int number) const { return source.nodes[node(cell, number)]; }
  VertexLabels vertex_labels(int cell) const;

  /// The side that a face of a fine cell lies in, or `none`.
  int side_of(const MeshCell &cell, int face) const {
    const std::int8_t coarse_face = cell.coarse_faces[face];
    return coarse_face == MeshCell::inside ? none
                                           : cell.coarse_cell * reference().n_faces() + coarse_face;
  }
  /// The same face seen from the other cell, or `none` on the outer boundary.
  int opposite(int side) const { return opposite_sides[side]; }
  bool is_outer(const MeshCell &cell, int face) const {
    const int side = side_of(cell, face);
    return side != none && opposite(side) == none;
  }
  /// One side of each face of a region.
  const std::vector<int> &region_sides(int region) const { return sides_of_regions[region]; }

  /// "cell 17 of part.msh", for messages.
  std::string cell_text(int cell) const;

private:
  int node(int cell, int number) const {
    return source.cell_nodes[static_cast<std::size_t>(cell) * source.nodes_per_cell + number];
  }
  NodeLabel side_label(int side) const;
  void find_region_sides();

  MeshDescription source;
  const ReferenceCell *reference_cell;
  std::vector<int> vertex_nodes;
  std::vector<int> opposite_sides;
  std::vector<std::vector<int>> sides_of_regions;
};

/// Gives all ranks the root's description.
void broadcast_description(MeshDescription &description, const Communicator &comm);

} // namespace suture
