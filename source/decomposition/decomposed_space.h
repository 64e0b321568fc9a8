#pragma once

#include "decomposition/subdomain_map.h"

namespace suture::decomposition {

/// What is kept of a caller's finite element space, however it is cut.
struct MixedSpace {
  /// Throws InputError. Collective.
  MixedSpace(const detail::SpaceDescription &description, const Communicator &comm);
  MixedSpace(const MixedSpace &) = delete;
  MixedSpace &operator=(const MixedSpace &) = delete;

  SharedIndices indices;
  FieldNodes displacement;
  FieldNodes pressure;
  int dimension;
  int dofs_per_cell;
  /// Of all ranks.
  Bounds bounds;
  /// For each cell.
  std::vector<float> aspect_ratios;

  const Communicator &comm() const { return indices.comm(); }
  int n_cells() const { return static_cast<int>(aspect_ratios.size()); }
  /// Round a cell's nodes.
  Bounds box(int cell) const;
  /// "the cell at (0.5, 0.25)", for messages.
  std::string cell_text(int cell) const;

private:
  void check_hanging_faces(const detail::SpaceDescription &description) const;
};

/// The space, cut into pieces.
struct DecomposedSpace {
  /// Keeps a reference to the space. Collective.
  DecomposedSpace(const MixedSpace &mixed, const CellGraph &graph,
                  const std::vector<int> &subdomains)
      : space(mixed), pieces(graph, subdomains, space.comm()),
        displacement(space.displacement, pieces), pressure(space.pressure, pieces) {}

  const MixedSpace &space;
  Pieces pieces;
  SubdomainMap displacement;
  SubdomainMap pressure;
};

} // namespace suture::decomposition
