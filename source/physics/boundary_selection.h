#pragma once

#include "input/settings.h"
#include "mesh/local_mesh.h"
#include "physics/nodes.h"

namespace suture {

struct SelectedFace {
  int cell = 0;
  int face = 0;
  /// A face inside the body is listed from both sides.
  bool is_inner = false;
  /// On the face, also where that is curved.
  Point centre{};

  /// What this side takes of a load on the face.
  double share() const { return is_inner ? 0.5 : 1; }
};

/// What one subsection of Boundaries selects on this rank.
struct BoundarySelection {
  std::vector<SelectedFace> faces;
  /// From Points, and from regions of edges and vertices.
  std::vector<int> nodes;
  /// From regions of edges, once for each cell: the nodes at the ends, then any in the middle.
  std::vector<std::vector<int>> edges{};
};

/// One for each boundary. Throws InputError for a boundary that selects nothing, or nothing that
/// can carry its condition. Collective.
std::vector<BoundarySelection> select_boundaries(const Settings &settings, const LocalMesh &mesh,
                                                 const Nodes &nodes);

inline bool holds_nodes(const BoundarySettings &boundary) {
  return boundary.slip || boundary.rigid || boundary.prescribed != std::array<bool, 3>{};
}

inline bool is_zero(const Expression &value) { return value.is_constant() && value({}) == 0; }
inline bool is_zero(const std::vector<Expression> &components) {
  return std::all_of(components.begin(), components.end(),
                     [](const Expression &value) { return is_zero(value); });
}

} // namespace suture
