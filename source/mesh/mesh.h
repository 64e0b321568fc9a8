#pragma once

#include "mesh/local_mesh.h"
#include "mesh/mesh_parts.h"
#include "mesh/node_mapping.h"

#include <deal.II/distributed/tria_base.h>
#include <deal.II/grid/tria_description.h>

#include <memory>

namespace suture {

/// The fine mesh, with every subdomain on one rank.
template <int dim>
class Mesh : public LocalMesh {
public:
  using CellIterator = typename dealii::Triangulation<dim>::active_cell_iterator;
  using Triangulation = dealii::parallel::TriangulationBase<dim>;

  /// `local` has the cells and their nodes, in the order of `own_cells`; the links and what is of
  /// all ranks are worked out here. Collective.
  Mesh(LocalMesh local, std::shared_ptr<const Triangulation> cells_of_all_ranks,
       std::vector<CellIterator> own_cells);
  Mesh(const Mesh &) = delete;
  Mesh &operator=(const Mesh &) = delete;

  std::shared_ptr<const Triangulation> triangulation;
  /// For each of this rank's cells.
  std::vector<CellIterator> iterators;
  /// For each active cell: its number on the rank that owns it.
  std::vector<int> numbers;
  NodeMapping<dim> mapping;

private:
  void number_cells();
  void link_cells();
};

/// Builds a fully distributed triangulation of each rank's part. Collective.
template <int dim>
std::unique_ptr<Mesh<dim>> mesh_of_parts(MeshPart part, LocalMesh local);

/// The arguments of Triangulation::create_triangulation().
template <int dim>
struct CoarseCells {
  explicit CoarseCells(const MeshDescription &mesh);

  std::vector<dealii::Point<dim>> vertices;
  std::vector<dealii::CellData<dim>> cells;
};

/// Turns the order of nodes in quadrilaterals or hexahedra so that neighbours run along their edges
/// in the same direction. In 3D that is not always possible, and deal.II then does without it.
template <int dim>
void orient_edges(MeshDescription &mesh);

/// Calls visit(other) for the active cells behind an inner face.
template <typename Iterator, typename Visitor>
void for_each_neighbour(const Iterator &cell, unsigned face, const Visitor &visit) {
  if (cell->neighbor(face)->is_active())
    visit(cell->neighbor(face));
  else
    for (unsigned part = 0; part < cell->face(face)->n_children(); ++part)
      visit(cell->neighbor_child_on_subface(face, part));
}

/// The vertices of each face of a cell, in deal.II's order.
std::vector<std::vector<int>> face_vertices_of(const dealii::ReferenceCell &cell);

} // namespace suture
