#pragma once

#include "base/context.h"
#include "mesh/cell_graphs.h"
#include "mesh/mesh.h"

namespace suture {

template <int dim>
class RefinableMesh;

/// Makes the fine mesh, and finer ones for adaptive cycles. All calls are collective, and throw
/// InputError. Times go to the phases "mesh" and "setup/partition".
///
/// Quadrilaterals and hexahedra are refined on all ranks by p4est, unless they are a large file or
/// have a hinge. Any other mesh is made and refined on the root, which hands each rank its part.
template <int dim>
class Mesher {
public:
  /// The geometry has the given order where it is curved, and else order 1.
  Mesher(MeshSource &mesh_source, const MeshSettings &mesh_settings, int order,
         PartitionRequest partition_request, const Context &run_context);
  ~Mesher();

  /// Can be called once, and once more after each refine().
  std::unique_ptr<Mesh<dim>> make_mesh();

  /// Refines the cells with the largest errors. These are given, squared, for each cell of the last
  /// mesh, which must have been destroyed.
  void refine(const std::vector<double> &squared_errors);

private:
  MeshSource &source;
  const MeshSettings &settings;
  PartitionRequest request;
  const Context &context;
  /// What all the meshes have in common.
  LocalMesh common;
  std::unique_ptr<RefinableMesh<dim>> refinable;
};

} // namespace suture
