#pragma once

#include "base/communicator.h"
#include "input/settings.h"
#include "mesh/files/mesh_description.h"

#include <memory>

namespace dealii {
template <int dim, int spacedim>
class Triangulation;
}

namespace suture {

/// A mesh from deal.II's GridGenerator, with its manifolds.
class GeneratedMesh {
public:
  /// Throws InputError for an unknown name or bad arguments. Collective.
  static std::unique_ptr<GeneratedMesh> make(const MeshSettings &settings, int dimension,
                                             const Communicator &comm);
  virtual ~GeneratedMesh() = default;

  virtual bool is_curved() const = 0;
  /// After so many refinements, with all nodes on the manifolds. Material ids and boundary ids are
  /// the regions.
  virtual MeshDescription describe(int n_levels, int order) const = 0;

  /// Fills an empty triangulation of the generator's dimension with its cells and manifolds.
  template <int dim>
  void copy_to(dealii::Triangulation<dim, dim> &triangulation) const;
};

} // namespace suture
