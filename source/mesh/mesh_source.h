#pragma once

#include "input/settings.h"
#include "mesh/coarse_mesh.h"
#include "mesh/generator.h"
#include "mesh/lattice.h"

#include <memory>
#include <optional>

namespace suture {

/// The fine mesh before it is partitioned.
struct RefinedMesh {
  CoarseMesh coarse;
  Mesh mesh;
  /// Of all ranks.
  std::int64_t n_cells = 0;
  int n_levels = 0;
  /// Whether faces may stand for a curved surface.
  bool is_curved = false;
  /// The nodes before Distortion and Transform.
  std::vector<Point> unmoved_points;
  /// If the unmoved mesh is a lattice.
  std::optional<LatticePlanes> lattice;
};

/// The subsection Mesh, read or generated but not yet refined, so that a case can be refused for
/// its size first. Both stages are collective, and throw InputError.
class MeshSource {
public:
  MeshSource(const MeshSettings &mesh_settings, int dimension, const Communicator &communicator);

  /// Of the fine mesh.
  CellShape shape() const;
  /// About how many cells the fine mesh will have.
  double n_cells() const;

  /// Refines, splits, distorts, transforms and checks. The geometry has the given order where it is
  /// curved, and else order 1. Can be called once.
  RefinedMesh refine(int order);

private:
  const ReferenceCell &coarse_cell() const { return ReferenceCell::of(description.shape); }
  bool splits() const { return settings.simplices && !coarse_cell().is_simplex; }
  Mesh make_leaves(const CoarseMesh &coarse, int order) const;
  void check_size() const;

  const MeshSettings &settings;
  Communicator comm;
  std::optional<SubdividedBox> box;
  /// Only if it has curved manifolds.
  std::unique_ptr<GeneratedMesh> curved_generator;
  MeshDescription description;
};

} // namespace suture
