#pragma once

#include "mesh/leaf_partition.h"
#include "mesh/mesh.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_description.h>

namespace suture {

/// The ranks that hold the coarse mesh and refine it.
enum class Forest { on_all_ranks, on_root };

/// Quadrilaterals or hexahedra in a triangulation of p4est's, with hanging nodes. p4est cuts its
/// curve wherever it likes, so the cells move to a second triangulation that keeps each subdomain
/// on one rank. All calls are collective.
template <int dim>
class RefinableMesh {
public:
  /// `common` has no cells yet.
  RefinableMesh(MeshSource &source, const MeshSettings &mesh_settings, LocalMesh common,
                Forest where);

  /// Gives the leaves their shapes. Throws InputError if one is inside out.
  void shape_leaves(const PartitionRequest &request);
  LeafPartition partition(const PartitionRequest &request) const;
  std::unique_ptr<Mesh<dim>> distribute(const LeafPartition &partition);

  /// As Mesher::refine().
  void refine(const std::vector<double> &squared_errors);

private:
  using CellIterator = typename Mesh<dim>::CellIterator;
  /// Where a cell of the distributed mesh came from.
  struct Home {
    int rank;
    unsigned active_index;
  };

  void find_leaves(const PartitionRequest &request);
  void add_nodes(const CellIterator &cell, const MeshCell &leaf);
  std::shared_ptr<const typename Mesh<dim>::Triangulation>
  move_cells(const std::vector<int> &ranks) const;

  dealii::TriangulationDescription::Description<dim, dim>
  describe_from_root(const std::vector<int> &ranks) const;
  /// The coarse cells of this rank's new leaves, if only the root holds all. Renumbers them in the
  /// leaves that are about to leave.
  MeshDescription hand_out_coarse_cells(const std::vector<int> &ranks);

  const MeshSettings &settings;
  LocalMesh local;
  bool is_on_root;
  /// Null on the other ranks then.
  std::shared_ptr<dealii::parallel::distributed::Triangulation<dim>> forest;
  /// Whether the manifolds shape the leaves, and not the coarse cells' own maps.
  bool follows_manifolds = false;
  /// Empty if the coarse cells have been moved already.
  std::vector<Expression> transformation;
  /// The weights of a coarse cell's nodes for those of a leaf, by its level and place.
  std::map<std::array<int, 4>, std::vector<NodeWeights>> leaf_weights;
  std::function<NodeWeights(const Point &)> coarse_weights;

  std::vector<CellIterator> iterators;
  std::vector<Leaf> leaves;
  std::vector<LeafNeighbour> neighbours;
  std::vector<Point> nodes;
  std::vector<Home> homes;
};

} // namespace suture
