#pragma once

#include "mesh/files/cell_layout.h"
#include "mesh/files/location.h"

#include <array>

// A file is checked before deal.II may see it, since a Triangulation takes neither invalid cells
// nor prisms of second order. This is the little geometry that the checks need.
namespace suture::mesh_files {

constexpr int max_nodes_per_cell = 27;

/// The Lagrange polynomial of a node, at a point of the reference cell.
double shape_function(const CellLayout &layout, int order, int node, const Location &point);
double shape_derivative(const CellLayout &layout, int order, int node, Location point,
                        int direction);

/// Where a node lies in the reference cell.
Location reference_point(const CellLayout &layout, int node);
/// The mean of the reference points of some nodes.
Location reference_centre(const CellLayout &layout, const std::vector<int> &nodes);

/// The map from the reference cell to one valid cell of a mesh.
class CellMap {
public:
  CellMap(const MeshDescription &mesh, int cell);

  Location operator()(const Location &point) const { return origin + size * scaled_image(point); }

  /// The outer unit normal at the centre of a face.
  Location normal(const CellLayout::Face &face) const;

  /// Whether a point lies in the cell or on its surface.
  bool contains(const Location &x) const;

private:
  Location scaled_image(const Location &point) const;
  std::array<Location, 3> tangents(const Location &point) const;

  const CellLayout &layout;
  int order;
  /// The cell is moved to the origin and scaled to unit size, so that no unit of length overflows.
  Location origin;
  double size = 0;
  std::array<Location, max_nodes_per_cell> nodes{};
};

} // namespace suture::mesh_files
