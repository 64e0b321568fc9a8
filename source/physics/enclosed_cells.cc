// Cells whose pressures are tied to each other form a set. A set is open, and else enclosed, if one
// of its cells is compressible, or if a free unknown can change its volume.

#include "physics/enclosures.h"

#include "mesh/rendezvous.h"

namespace suture {
namespace {

/// A flux is rounding if it is under this share of the area that it comes from.
constexpr double flux_tolerance = 1e-8;

bool has_free_part(const Point &flux, double area, int node, const Restraints &restraints) {
  for (int k = 0; k < restraints.n_free(node); ++k)
    if (std::abs(dot(flux, restraints[node].free_direction(k))) > flux_tolerance * area)
      return true;
  return false;
}

CellSets tied_cells(const Discretization &space) {
  if (space.pressures.is_continuous) {
    const auto has_pressure = [&](int cell) { return space.pressures.of_cells.length(cell) > 0; };
    return connect_through_vertices(space.partitioned, has_pressure, space.comm);
  }
  // The node in the middle of a face ties its two cells, unless a wall holds it.
  FaceValues values(space.mesh, space.basis);
  std::vector<int> middles;
  for (const VertexSet face : space.basis.cell.faces)
    middles.push_back(space.basis.node_at(face));
  const auto is_open = [&](int cell, int face) {
    const int node = space.nodes.of_cell(cell)[middles[face]];
    if (!space.restraints.holds(node))
      return true;
    values.reinit(cell, face);
    const Point flux = values.shape_flux(middles[face]);
    return has_free_part(flux, length(flux), node, space.restraints);
  };
  const auto is_incompressible = [&](int cell) { return std::isinf(space.materials[cell].lambda); };
  return connect_through_faces(space.partitioned, is_incompressible, is_open, space.comm);
}

bool has_free_surface(const Discretization &space, int cell) {
  for (int face = 0; face < space.basis.cell.n_faces(); ++face) {
    const std::vector<int> &nodes = space.basis.face_nodes(face);
    const auto is_free = [&](int k) {
      return count_of(space.basis.vertices_of(k)) > 1 &&
             !space.restraints.holds(space.nodes.of_cell(cell)[k]);
    };
    if (space.partitioned.coarse.is_outer(space.mesh.cells[cell], face) &&
        std::any_of(nodes.begin(), nodes.end(), is_free))
      return true;
  }
  return false;
}

/// The change of a set's volume as one node moves.
struct NodeFlux {
  /// The node's label plus the set's number.
  NodeLabel label;
  int set;
  /// One copy of the node on the rank that sends this.
  int node;
  Point flux;
  double area;
};

/// From the faces at which a set that may be enclosed, or this piece's part of it, ends.
std::vector<NodeFlux> local_fluxes(const Discretization &space, const CellSets &sets,
                                   const Vector &openings) {
  FaceValues values(space.mesh, space.basis);
  LabelIndex index;
  std::vector<NodeFlux> fluxes;
  const auto add_face = [&](int cell, int face, int set) {
    values.reinit(cell, face);
    const double area = length(values.total_area());
    for (const int k : space.basis.face_nodes(face)) {
      const int node = space.nodes.of_cell(cell)[k];
      const NodeLabel label = space.nodes.labels[node] + set;
      const std::size_t number = index.insert(label);
      if (number == fluxes.size())
        fluxes.push_back({label, set, node, {}, 0});
      fluxes[number].flux += values.shape_flux(k);
      fluxes[number].area += area;
    }
  };
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const int set = sets.of_cell[cell];
    if (set == CellSets::none || openings[set] > 0)
      continue;
    for (int face = 0; face < space.basis.cell.n_faces(); ++face)
      if (const int other = space.partitioned.neighbour(cell, face);
          other == PartitionedMesh::none || sets.of_cell[other] != set)
        add_face(cell, face, set);
  }
  return fluxes;
}

void count_leaking_nodes(const Discretization &space, const CellSets &sets, Vector &openings) {
  std::vector<NodeFlux> fluxes = local_fluxes(space, sets, openings);
  std::vector<NodeFlux> shared;
  std::copy_if(fluxes.begin(), fluxes.end(), std::back_inserter(shared),
               [&](const NodeFlux &flux) { return space.nodes.is_on_other_ranks(flux.node); });
  const LabelGroups<NodeFlux> met = rendezvous(shared, space.comm);
  for (NodeFlux &total : fluxes) {
    if (space.nodes.is_on_other_ranks(total.node)) {
      total.flux = {};
      for (const NodeFlux &part : met[total.label])
        total.flux += part.flux;
    }
    // The cell matrices close the leak of a node without a consistent normal.
    if (!space.restraints[total.node].lacks_consistent_normal &&
        has_free_part(total.flux, total.area, total.node, space.restraints))
      ++openings[total.set];
  }
}

} // namespace

CellSets find_enclosed_cells(const Discretization &space) {
  const auto is_incompressible = [](const CellMaterial &cell) { return std::isinf(cell.lambda); };
  if (!space.comm.any(
          std::any_of(space.materials.begin(), space.materials.end(), is_incompressible)))
    return {0, std::vector<int>(space.mesh.n_cells(), CellSets::none)};

  CellSets sets = tied_cells(space);
  Vector openings(sets.n_sets);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (const int set = sets.of_cell[cell];
        set != CellSets::none && openings[set] == 0 &&
        (!is_incompressible(space.materials[cell]) || has_free_surface(space, cell)))
      ++openings[set];
  space.comm.sum_in_place(openings);
  count_leaking_nodes(space, sets, openings);
  space.comm.sum_in_place(openings);

  std::vector<int> numbers;
  sets.n_sets = 0;
  for (const double count : openings)
    numbers.push_back(count > 0 ? CellSets::none : sets.n_sets++);
  for (int &set : sets.of_cell)
    if (set != CellSets::none)
      set = numbers[set];
  return sets;
}

} // namespace suture
