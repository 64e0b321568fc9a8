#pragma once

#include "mesh/files/cell_map.h"
#include "mesh/files/raw_mesh.h"

#include <array>
#include <vector>

namespace suture::mesh_files {

/// An element as a hexahedron, or in two dimensions a quadrilateral, whose corners may coincide.
/// Prisms, pyramids and collapsed elements then need no rules of their own.
/// A place is an index into the 27 or 9 nodes of the full element, in VTK's order.
class Brick {
public:
  /// The element is no simplex.
  Brick(const RawMesh &mesh, const RawMesh::Element &element);

  int n_corners() const { return 1 << layout.dimension; }
  int centre() const { return layout.n_nodes() - 1; }
  /// -1 where the file gives no node.
  int node(int place) const { return nodes[place]; }
  const Location &location(int place) const { return locations[place]; }

  /// The corners of a side or, with the corners in order, of a two-dimensional brick, without those
  /// that repeat their neighbour. The lowest node comes first.
  std::vector<int> cycle(const std::vector<int> &corners) const;

  /// The way from one corner to another, or to the centre.
  struct Link {
    enum class Kind : std::uint8_t { edge, diagonal, inner };
    Kind kind;
    /// The node halfway, or -1.
    int middle;
    Location location;
    /// For a diagonal, the side that it cuts.
    int side;
  };
  Link link(int first, int second) const;

  /// The nodes round a side.
  std::vector<int> rim(int side) const;

private:
  void place_middles(const RawMesh &mesh, const RawMesh::Element &element, const int *corners);
  Location serendipity_centre(const std::vector<int> &corners) const;
  int middle_place(int first, int second) const;
  Location reference(int place) const;

  ElementFamily family;
  const CellLayout &layout;
  std::array<int, max_nodes_per_cell> nodes{};
  std::array<Location, max_nodes_per_cell> locations{};
};

} // namespace suture::mesh_files
