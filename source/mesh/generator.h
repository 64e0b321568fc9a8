#pragma once

#include "input/settings.h"
#include "mesh/coarse_mesh.h"

#include <memory>

namespace suture {

/// A mesh from deal.II's GridGenerator, with its manifolds.
class GeneratedMesh {
public:
  /// Throws InputError for an unknown name or bad arguments. Collective.
  static std::unique_ptr<GeneratedMesh> make(const MeshSettings &settings, int dimension,
                                             const Communicator &comm);
  virtual ~GeneratedMesh() = default;

  /// With straight cells. Material ids and boundary ids are the regions.
  virtual MeshDescription describe() const = 0;
  virtual bool is_curved() const = 0;
  /// This rank's share of the leaves, with all nodes on the manifolds. Collective.
  virtual Mesh refine(const CoarseMesh &coarse, int n_levels, const Basis &geometry,
                      const Communicator &comm) const = 0;
};

} // namespace suture
