#pragma once

// Moving the nodes of the fine mesh, and checking its cells afterwards.

#include "input/settings.h"
#include "mesh/cell_shape.h"

namespace suture {

/// Shifts each inner vertex by this share of its shortest edge, in a direction that its number
/// decides. The other nodes follow.
void distort(MeshDescription &mesh, double share);

/// Moves each point to the value of the expressions there, if there are any.
void transform(std::vector<Point> &points, const std::vector<Expression> &map);

/// Samples the Jacobian of cells. The CellChecker of mesh files is stricter: it must tell the
/// orientation, whereas generators and transforms may rightly leave a flat corner.
class CellInspector {
public:
  CellInspector(CellShape shape, int order, const MeshSettings &mesh_settings);

  /// Throws InputError if the cell with these nodes is flat or inside out anywhere. It lies in a
  /// cell of `coarse`, which the message names.
  void check(const Point *nodes, const MeshDescription &coarse, int coarse_cell) const;
  void check_all(const MeshDescription &mesh) const;

private:
  bool is_sound(const Point *nodes) const;
  double determinant(const NodeWeights &weights, const Point *nodes) const;

  const MeshSettings &settings;
  const mesh_files::CellLayout &layout;
  std::vector<NodeWeights> inside;
  std::vector<NodeWeights> at_nodes;
};

/// "cell 17 of part.msh", for messages.
std::string cell_text(const MeshDescription &mesh, int cell);

} // namespace suture
