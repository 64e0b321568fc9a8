#include "mesh/refinable_mesh.h"

#include "mesh/manifold_nodes.h"
#include "mesh/movement.h"

#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/distributed/grid_refinement.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>

#include <numeric>

namespace suture {
namespace {

/// A cycle refines the cells that hold this share of the squared error, as in Doerfler, "A
/// convergent adaptive algorithm for Poisson's equation". Less would need more cycles.
constexpr double refined_share = 0.8;
/// The leaves of three refinements. With more, the table would outgrow the mesh.
constexpr std::size_t max_tabulated_leaves = 512;

template <int dim>
MeshCell place_of(typename dealii::Triangulation<dim>::cell_iterator cell) {
  MeshCell leaf;
  leaf.level = cell->level();
  for (int bit = 0; bit < leaf.level; ++bit, cell = cell->parent()) {
    const unsigned child = cell->parent()->child_iterator_to_index(cell);
    for (int axis = 0; axis < dim; ++axis)
      leaf.place[axis] |= static_cast<int>((child >> axis) & 1) << bit;
  }
  leaf.coarse_cell = leaf.coarse_id = cell->index();
  return leaf;
}

/// Where fine cells follow a curved surface more closely than their coarse neighbour does, this
/// puts their hanging nodes back on the neighbour's face.
template <int dim>
void close_gaps(Mesh<dim> &mesh) {
  const auto element = geometry_element<dim>(mesh.shape, mesh.order);
  const std::vector<int> function_nodes = nodes_of_functions(*element, mesh.shape);
  dealii::DoFHandler<dim> dof_handler(*mesh.triangulation);
  dof_handler.distribute_dofs(*element);
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);
  dealii::AffineConstraints<double> hanging(relevant);
  dealii::DoFTools::make_hanging_node_constraints(dof_handler, hanging);
  hanging.close();

  std::vector<dealii::types::global_dof_index> dofs(function_nodes.size());
  const auto for_each_node = [&](const auto &visit) {
    for (const auto &cell : dof_handler.active_cell_iterators())
      if (cell->is_locally_owned()) {
        cell->get_dof_indices(dofs);
        Point *nodes = &mesh.nodes[mesh.numbers[cell->active_cell_index()] * dofs.size()];
        for (std::size_t i = 0; i < dofs.size(); ++i)
          visit(dofs[i], nodes[function_nodes[i]]);
      }
  };
  for (int axis = 0; axis < dim; ++axis) {
    dealii::LinearAlgebra::distributed::Vector<double> coordinates(dof_handler.locally_owned_dofs(),
                                                                   relevant, mesh.comm.get());
    for_each_node([&](auto dof, const Point &node) { coordinates[dof] = node[axis]; });
    coordinates.zero_out_ghost_values();
    hanging.distribute(coordinates);
    coordinates.update_ghost_values();
    for_each_node([&](auto dof, Point &node) { node[axis] = coordinates[dof]; });
  }
}

} // namespace

template <int dim>
RefinableMesh<dim>::RefinableMesh(MeshSource &source, const MeshSettings &mesh_settings,
                                  LocalMesh common, Forest where)
    : settings(mesh_settings), local(std::move(common)), is_on_root(where == Forest::on_root) {
  // A distorted mesh is made whole, and serves as the coarse one.
  const bool is_made_whole = settings.distortion > 0;
  follows_manifolds = source.curved_generator() != nullptr && !is_made_whole;
  if (!is_made_whole)
    transformation = settings.transform;
  MeshDescription &coarse = local.coarse;
  coarse =
      is_made_whole ? source.take_fine_mesh(local.order).description : source.take_coarse_mesh();
  if (local.comm.is_root() && !follows_manifolds)
    orient_edges<dim>(coarse);
  if (!is_on_root)
    broadcast(coarse, local.comm);
  else if (!local.comm.is_root())
    return;

  forest = std::make_shared<dealii::parallel::distributed::Triangulation<dim>>(
      is_on_root ? MPI_COMM_SELF : local.comm.get());
  if (follows_manifolds) {
    source.curved_generator()->copy_to<dim>(*forest);
  } else {
    const CoarseCells<dim> cells(coarse);
    forest->create_triangulation(cells.vertices, cells.cells, {});
  }
  forest->refine_global(is_made_whole ? 0 : settings.refinements);
  coarse_weights = node_weights(coarse.shape, coarse.order);
}

template <int dim>
void RefinableMesh<dim>::add_nodes(const CellIterator &cell, const MeshCell &leaf) {
  const mesh_files::CellLayout &layout = local.layout();
  if (follows_manifolds) {
    for (int k = 0; k < layout.n_nodes(); ++k)
      nodes.push_back(node_on_manifold<dim>(cell, vertices_around(layout, k)).point);
    return;
  }
  if (leaf_weights.size() > max_tabulated_leaves)
    leaf_weights.clear();
  auto &weights = leaf_weights[{leaf.level, leaf.place[0], leaf.place[1], leaf.place[2]}];
  if (weights.empty())
    for (const Point &point : unit_nodes(local.shape, local.order))
      weights.push_back(coarse_weights(leaf.in_coarse_cell(point)));
  std::vector<Point> coarse_nodes;
  get_nodes(local.coarse, leaf.coarse_cell, coarse_nodes);
  for (const NodeWeights &node : weights)
    nodes.push_back(node.image(coarse_nodes.data()));
}

template <int dim>
void RefinableMesh<dim>::shape_leaves(const PartitionRequest &request) {
  local.comm.collectively([&] {
    if (forest)
      find_leaves(request);
  });
}

template <int dim>
void RefinableMesh<dim>::find_leaves(const PartitionRequest &request) {
  const mesh_files::CellLayout &layout = local.layout();
  for (const auto &cell : forest->active_cell_iterators())
    if (cell->is_locally_owned()) {
      iterators.push_back(cell);
      Leaf &leaf = leaves.emplace_back();
      leaf.cell = place_of<dim>(cell);
      leaf.index = cell->global_active_cell_index();
      add_nodes(cell, leaf.cell);
      for (const int vertex : layout.vertices)
        leaf.unmoved_box.include(nodes[nodes.size() - layout.n_nodes() + vertex]);
    }

  const auto faces = face_vertices_of(dealii::ReferenceCells::get_hypercube<dim>());
  const CellInspector inspector(local.shape, local.order, settings);
  transform(nodes, transformation);
  std::vector<MeshCell> cells;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const Point *own_nodes = &nodes[i * layout.n_nodes()];
    inspector.check(own_nodes, local.coarse, leaves[i].cell.coarse_cell);
    leaves[i].cell.centre = vertex_mean(layout, own_nodes);
    cells.push_back(leaves[i].cell);
    const std::array<float, 6> areas = relative_areas(layout, own_nodes, faces);
    for (const unsigned face : iterators[i]->face_indices())
      if (!iterators[i]->at_boundary(face))
        for_each_neighbour(iterators[i], face, [&](const auto &other) {
          neighbours.push_back({other->global_active_cell_index(), areas[face]});
          ++leaves[i].n_neighbours;
        });
  }
  if (request.materials_of) {
    const std::vector<int> materials = request.materials_of(local.coarse, cells);
    for (std::size_t i = 0; i < leaves.size(); ++i)
      leaves[i].material = materials[i];
  }
}

template <int dim>
LeafPartition RefinableMesh<dim>::partition(const PartitionRequest &request) const {
  return partition_leaves(leaves, neighbours, dim, request, local.comm);
}

template <int dim>
std::shared_ptr<const typename Mesh<dim>::Triangulation>
RefinableMesh<dim>::move_cells(const std::vector<int> &ranks) const {
  const auto leaves_this_rank = [&](int rank) { return rank != local.comm.rank(); };
  if (!is_on_root && !local.comm.any(std::any_of(ranks.begin(), ranks.end(), leaves_this_rank)))
    return forest;
  auto moved =
      std::make_shared<dealii::parallel::fullydistributed::Triangulation<dim>>(local.comm.get());
  if (is_on_root) {
    moved->create_triangulation(describe_from_root(ranks));
    return moved;
  }
  dealii::LinearAlgebra::distributed::Vector<double> new_ranks(
      forest->global_active_cell_index_partitioner().lock());
  for (std::size_t i = 0; i < leaves.size(); ++i)
    new_ranks[leaves[i].index] = ranks[i];
  moved->create_triangulation(
      dealii::TriangulationDescription::Utilities::create_description_from_triangulation(
          *forest, new_ranks));
  return moved;
}

template <int dim>
dealii::TriangulationDescription::Description<dim, dim>
RefinableMesh<dim>::describe_from_root(const std::vector<int> &ranks) const {
  const auto copy_forest = [&](dealii::Triangulation<dim> &copy) {
    copy.copy_triangulation(*forest);
  };
  const auto mark_ranks = [&](dealii::Triangulation<dim> &copy, const MPI_Comm &, unsigned) {
    for (std::size_t i = 0; i < iterators.size(); ++i)
      typename dealii::Triangulation<dim>::cell_iterator(&copy, iterators[i]->level(),
                                                         iterators[i]->index())
          ->set_subdomain_id(ranks[i]);
  };
  return dealii::TriangulationDescription::Utilities::
      create_description_from_triangulation_in_groups<dim, dim>(
          copy_forest, mark_ranks, local.comm.get(), local.comm.size(),
          dealii::Triangulation<dim>::limit_level_difference_at_vertices);
}

template <int dim>
MeshDescription RefinableMesh<dim>::hand_out_coarse_cells(const std::vector<int> &ranks) {
  std::vector<std::vector<int>> members(local.comm.size());
  for (std::size_t i = 0; i < leaves.size(); ++i)
    members[ranks[i]].push_back(leaves[i].cell.coarse_cell);
  for (std::vector<int> &cells : members) {
    std::sort(cells.begin(), cells.end());
    cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  }
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const std::vector<int> &cells = members[ranks[i]];
    int &number = leaves[i].cell.coarse_cell;
    number = static_cast<int>(std::lower_bound(cells.begin(), cells.end(), number) - cells.begin());
  }
  return scatter(local.coarse, members, local.comm);
}

template <int dim>
std::unique_ptr<Mesh<dim>> RefinableMesh<dim>::distribute(const LeafPartition &partition) {
  struct Traveller {
    MeshCell cell;
    dealii::CellId::binary_type id;
    Home home;
  };
  const Communicator &comm = local.comm;
  const std::size_t n_nodes = local.layout().n_nodes();
  LocalMesh arrived = local;
  if (is_on_root)
    arrived.coarse = hand_out_coarse_cells(partition.ranks);
  std::map<int, std::vector<Traveller>> travellers;
  std::map<int, std::vector<Point>> their_nodes;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    leaves[i].cell.subdomain = partition.subdomains[i];
    travellers[partition.ranks[i]].push_back({leaves[i].cell,
                                              iterators[i]->id().template to_binary<dim>(),
                                              {comm.rank(), iterators[i]->active_cell_index()}});
    std::copy_n(&nodes[i * n_nodes], n_nodes, std::back_inserter(their_nodes[partition.ranks[i]]));
  }
  travellers = comm.exchange(travellers);
  their_nodes = comm.exchange(their_nodes);
  const auto triangulation = move_cells(partition.ranks);
  iterators = {}, leaves = {}, neighbours = {}, nodes = {}, homes = {};

  std::vector<std::pair<const Traveller *, const Point *>> arrivals;
  for (const auto &[sender, cells] : travellers)
    for (std::size_t i = 0; i < cells.size(); ++i)
      arrivals.emplace_back(&cells[i], &their_nodes[sender][i * n_nodes]);
  std::stable_sort(arrivals.begin(), arrivals.end(), [](const auto &a, const auto &b) {
    return a.first->cell.subdomain < b.first->cell.subdomain;
  });
  arrived.partition_method = partition.method;
  std::vector<CellIterator> own_cells;
  for (const auto &[traveller, first_node] : arrivals) {
    arrived.cells.push_back(traveller->cell);
    arrived.nodes.insert(arrived.nodes.end(), first_node, first_node + n_nodes);
    own_cells.emplace_back(triangulation->create_cell_iterator(dealii::CellId(traveller->id)));
    homes.push_back(traveller->home);
  }
  auto mesh = std::make_unique<Mesh<dim>>(std::move(arrived), triangulation, std::move(own_cells));
  if (local.is_curved && comm.any(forest && forest->has_hanging_nodes()))
    close_gaps(*mesh);
  return mesh;
}

template <int dim>
void RefinableMesh<dim>::refine(const std::vector<double> &squared_errors) {
  struct Error {
    unsigned active_index;
    float value;
  };
  std::map<int, std::vector<Error>> outgoing;
  for (std::size_t cell = 0; cell < homes.size(); ++cell)
    outgoing[homes[cell].rank].push_back(
        {homes[cell].active_index, static_cast<float>(squared_errors[cell])});
  const std::map<int, std::vector<Error>> incoming = local.comm.exchange(outgoing);
  if (!forest)
    return;
  dealii::Vector<float> errors(forest->n_active_cells());
  for (const auto &[sender, part] : incoming)
    for (const Error &error : part)
      errors[error.active_index] = error.value;

  dealii::parallel::distributed::GridRefinement::refine_and_coarsen_fixed_fraction(
      *forest, errors, refined_share, 0);
  for (const auto &cell : forest->active_cell_iterators())
    if (cell->is_locally_owned()) {
      cell->clear_coarsen_flag();
      if (cell->level() == max_refinement_level(dim))
        cell->clear_refine_flag();
    }
  forest->execute_coarsening_and_refinement();
}

template class RefinableMesh<2>;
template class RefinableMesh<3>;

} // namespace suture
