#include "mesh/mesh.h"

#include "mesh/conversions.h"
#include <suture/errors.h>

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace suture {
namespace {

template <int dim>
dealii::TriangulationDescription::Description<dim, dim> describe_part(const MeshPart &part,
                                                                      const Communicator &comm) {
  CoarseCells<dim> coarse(part.description);
  dealii::TriangulationDescription::Description<dim, dim> description;
  description.coarse_cells = std::move(coarse.cells);
  description.coarse_cell_vertices = std::move(coarse.vertices);
  description.coarse_cell_index_to_coarse_cell_id.assign(part.ids.begin(), part.ids.end());
  description.comm = comm.get();
  description.settings = dealii::TriangulationDescription::default_setting;
  description.smoothing = dealii::Triangulation<dim>::none;

  const bool owns_any = part.ranks[0] == comm.rank();
  auto &cells = description.cell_infos.emplace_back(part.ids.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    cells[i].id = dealii::CellId(part.ids[i], {}).template to_binary<dim>();
    cells[i].subdomain_id = owns_any ? part.ranks[i] : dealii::numbers::artificial_subdomain_id;
    cells[i].level_subdomain_id = dealii::numbers::artificial_subdomain_id;
    cells[i].manifold_id = dealii::numbers::flat_manifold_id;
    cells[i].manifold_line_ids.fill(dealii::numbers::flat_manifold_id);
    cells[i].manifold_quad_ids.fill(dealii::numbers::flat_manifold_id);
  }
  return description;
}

} // namespace

std::vector<std::vector<int>> face_vertices_of(const dealii::ReferenceCell &cell) {
  constexpr unsigned char standard_orientation = 1;
  std::vector<std::vector<int>> faces(cell.n_faces());
  for (const unsigned face : cell.face_indices())
    for (const unsigned vertex : cell.face_reference_cell(face).vertex_indices())
      faces[face].push_back(
          static_cast<int>(cell.face_to_cell_vertices(face, vertex, standard_orientation)));
  return faces;
}

template <int dim>
CoarseCells<dim>::CoarseCells(const MeshDescription &mesh) {
  const std::vector<int> &corners = mesh_files::layout_of(mesh).vertices;
  std::vector<unsigned> numbers(mesh.nodes.size(), dealii::numbers::invalid_unsigned_int);
  cells.assign(mesh.n_cells(), dealii::CellData<dim>(corners.size()));
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const int node = mesh_files::nodes_of(mesh, cell)[corners[k]];
      if (numbers[node] == dealii::numbers::invalid_unsigned_int) {
        numbers[node] = vertices.size();
        vertices.push_back(to_point<dim>(mesh.nodes[node]));
      }
      cells[cell].vertices[k] = numbers[node];
    }
}

template <int dim>
void orient_edges(MeshDescription &mesh) {
  const CoarseCells<dim> given(mesh);
  std::vector<dealii::CellData<dim>> turned = given.cells;
  try {
    dealii::GridTools::consistently_order_cells(turned);
  } catch (const dealii::ExceptionBase &) {
    return;
  }
  const mesh_files::CellLayout &layout = mesh_files::layout_of(mesh);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const std::vector<unsigned> &before = given.cells[cell].vertices;
    const auto old_position = [&](unsigned vertex) {
      const auto old = std::find(before.begin(), before.end(), turned[cell].vertices[vertex]);
      return layout.positions[layout.vertices[old - before.begin()]];
    };
    int *nodes = mesh_files::nodes_of(mesh, cell);
    const std::vector<int> old_nodes(nodes, nodes + layout.n_nodes());
    const std::array<int, 3> origin = old_position(0);
    for (int k = 0; k < layout.n_nodes(); ++k) {
      std::array<int, 3> position = origin;
      for (int axis = 0; axis < dim; ++axis)
        for (int i = 0; i < dim; ++i)
          position[i] += layout.positions[k][axis] * (old_position(1U << axis)[i] - origin[i]) / 2;
      nodes[k] = old_nodes[std::find(layout.positions.begin(), layout.positions.end(), position) -
                           layout.positions.begin()];
    }
  }
}

template <int dim>
Mesh<dim>::Mesh(LocalMesh local, std::shared_ptr<const Triangulation> cells_of_all_ranks,
                std::vector<CellIterator> own_cells)
    : LocalMesh(std::move(local)), triangulation(std::move(cells_of_all_ranks)),
      iterators(std::move(own_cells)), mapping(shape, order, nodes, numbers) {
  n_global_cells = comm.sum(std::int64_t{n_cells()});
  bounds = global_bounds(nodes, comm);
  face_vertices = face_vertices_of(geometry_element<dim>(shape, 1)->reference_cell());
  number_cells();
  link_cells();
}

template <int dim>
void Mesh<dim>::number_cells() {
  dealii::LinearAlgebra::distributed::Vector<double> own_numbers(
      triangulation->global_active_cell_index_partitioner().lock());
  for (int cell = 0; cell < n_cells(); ++cell)
    own_numbers[iterators[cell]->global_active_cell_index()] = cell;
  own_numbers.update_ghost_values();
  numbers.resize(triangulation->n_active_cells());
  for (const auto &cell : triangulation->active_cell_iterators())
    if (!cell->is_artificial())
      numbers[cell->active_cell_index()] =
          static_cast<int>(own_numbers[cell->global_active_cell_index()]);
}

template <int dim>
void Mesh<dim>::link_cells() {
  outer_faces.resize(n_cells());
  links.reserve(cells.size() * n_faces());
  for (int cell = 0; cell < n_cells(); ++cell)
    for (int face = 0; face < n_faces(); ++face)
      if (iterators[cell]->at_boundary(face))
        outer_faces[cell] |= 1U << face;
      else
        for_each_neighbour(iterators[cell], face, [&](const auto &other) {
          links.push_back({cell, face, numbers[other->active_cell_index()],
                           static_cast<int>(other->subdomain_id())});
        });
}

template <int dim>
std::unique_ptr<Mesh<dim>> mesh_of_parts(MeshPart part, LocalMesh local) {
  const auto triangulation =
      std::make_shared<dealii::parallel::fullydistributed::Triangulation<dim>>(local.comm.get());
  triangulation->create_triangulation(describe_part<dim>(part, local.comm));
  local.coarse = std::move(part.description);

  std::vector<typename Mesh<dim>::CellIterator> own_cells;
  std::vector<Point> nodes;
  for (const auto &cell : triangulation->active_cell_iterators())
    if (cell->is_locally_owned()) {
      const int index = cell->index();
      get_nodes(local.coarse, index, nodes);
      local.nodes.insert(local.nodes.end(), nodes.begin(), nodes.end());
      local.cells.push_back({index,
                             0,
                             {},
                             part.ids[index],
                             part.subdomains[index],
                             vertex_mean(local.layout(), nodes.data())});
      own_cells.push_back(cell);
    }
  return std::make_unique<Mesh<dim>>(std::move(local), triangulation, std::move(own_cells));
}

template class Mesh<2>;
template class Mesh<3>;
template struct CoarseCells<2>;
template struct CoarseCells<3>;
template void orient_edges<2>(MeshDescription &);
template void orient_edges<3>(MeshDescription &);
template std::unique_ptr<Mesh<2>> mesh_of_parts(MeshPart, LocalMesh);
template std::unique_ptr<Mesh<3>> mesh_of_parts(MeshPart, LocalMesh);

} // namespace suture
