// Cells whose pressures are tied to each other form a set. A set is open, and else enclosed, if one
// of its cells is compressible, or if a free unknown can change its volume.

#include "physics/enclosed_cells.h"

#include "physics/joined_cells.h"

namespace suture {
namespace {

/// A flux is rounding if it is under this share of the area that it comes from.
constexpr double flux_tolerance = 1e-8;

bool has_free_part(const Point &flux, double area, const Restraint &restraint, int dimension) {
  for (int k = 0; k < dimension - restraint.n_held; ++k)
    if (std::abs(dot(flux, restraint.free_direction(k))) > flux_tolerance * area)
      return true;
  return false;
}

/// A continuous pressure ties the cells that share a vertex.
CellSets cells_tied_at_vertices(const DiscreteBody &body) {
  CellSets sets = connect_through_faces(
      body.mesh, [&](int cell) { return body.materials[cell].has_pressure_unknowns(); },
      [](int, int) { return true; });
  join_at_vertices(sets, body);
  return sets;
}

/// The node in the middle of a face ties its two cells, unless a wall holds it.
CellSets cells_tied_at_faces(const DiscreteBody &body) {
  const auto is_open = [&](int cell, int face) {
    const int middle = body.nodes.on_faces[face].back(); // deal.II lists it after the edges'
    const int node = body.nodes.of_cell(cell)[middle];
    if (!body.restraints.holds(node))
      return true;
    const Point flux = body.face_geometry(cell, face).fluxes[middle];
    return has_free_part(flux, length(flux), body.restraints[node], body.dimension());
  };
  const auto is_incompressible = [&](int cell) {
    return std::isinf(body.materials[cell].effective_lambda());
  };
  return connect_through_faces(body.mesh, is_incompressible, is_open);
}

bool has_free_surface(const DiscreteBody &body, int cell) {
  const auto is_free = [&](int k) {
    const int node = body.nodes.of_cell(cell)[k];
    return k >= body.nodes.n_vertices && !body.restraints.holds(node) && !body.nodes.hangs(node);
  };
  for (int face = 0; face < body.mesh.n_faces(); ++face)
    if (const std::vector<int> &nodes = body.nodes.on_faces[face];
        body.mesh.is_outer(cell, face) && std::any_of(nodes.begin(), nodes.end(), is_free))
      return true;
  return false;
}

/// The change of a set's volume as one node moves, through one face.
struct NodeFlux {
  DofIndex dof;
  int set;
  Point flux;
  double area;
};

/// From the faces at which a set that may be enclosed, or this rank's part of it, ends.
std::vector<NodeFlux> border_fluxes(const DiscreteBody &body, const CellSets &sets,
                                    const std::vector<double> &openings) {
  std::vector<std::uint8_t> borders = body.mesh.outer_faces;
  for (const FaceLink &link : body.mesh.links)
    if (link.other_rank != body.comm.rank() ||
        sets.of_cell[link.other_cell] != sets.of_cell[link.cell])
      borders[link.cell] |= 1U << link.face;
  // The fluxes through a face with hanging nodes only cancel if all its sides are counted.
  for (const FaceLink &link : body.mesh.links)
    if (link.other_rank == body.comm.rank() &&
        body.mesh.cells[link.other_cell].level != body.mesh.cells[link.cell].level)
      borders[link.cell] |= 1U << link.face;

  std::vector<NodeFlux> fluxes;
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
    const int set = sets.of_cell[cell];
    for (int face = 0; face < body.mesh.n_faces(); ++face) {
      if (set == CellSets::none || openings[set] > 0 || ((borders[cell] >> face) & 1) == 0)
        continue;
      const FaceGeometry &geometry = body.face_geometry(cell, face);
      for (const int k : body.nodes.on_faces[face])
        for (const auto &[dof, weight] : body.nodes.masters_of(body.nodes.of_cell(cell)[k]))
          fluxes.push_back({dof, set, weight * geometry.fluxes[k], geometry.size});
    }
  }
  return fluxes;
}

void count_leaking_nodes(const DiscreteBody &body, const CellSets &sets,
                         std::vector<double> &openings) {
  for_each_dof(body.exchange.share(border_fluxes(body, sets, openings)),
               [&](const std::vector<NodeFlux> &parts) {
                 std::map<int, NodeFlux> totals;
                 for (const NodeFlux &part : parts) {
                   totals[part.set].flux += part.flux;
                   totals[part.set].area += part.area;
                 }
                 // The cell matrices close the leak of a node without a consistent normal.
                 const Restraint &restraint = body.restraints.of_dof(parts[0].dof);
                 for (const auto &[set, total] : totals)
                   if (!restraint.lacks_consistent_normal &&
                       has_free_part(total.flux, total.area, restraint, body.dimension()))
                     ++openings[set];
               });
}

} // namespace

CellSets find_enclosed_cells(const DiscreteBody &body) {
  const auto is_incompressible = [](const CellMaterial &cell) {
    return std::isinf(cell.effective_lambda());
  };
  if (!body.comm.any(std::any_of(body.materials.begin(), body.materials.end(), is_incompressible)))
    return {0, std::vector<int>(body.mesh.n_cells(), CellSets::none)};

  CellSets sets =
      body.has_continuous_pressure() ? cells_tied_at_vertices(body) : cells_tied_at_faces(body);
  std::vector<double> openings(sets.n_sets);
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    if (const int set = sets.of_cell[cell];
        set != CellSets::none && openings[set] == 0 &&
        (!is_incompressible(body.materials[cell]) || has_free_surface(body, cell)))
      ++openings[set];
  body.comm.sum_in_place(openings);
  count_leaking_nodes(body, sets, openings);
  body.comm.sum_in_place(openings);

  std::vector<int> numbers;
  numbers.reserve(openings.size());
  sets.n_sets = 0;
  for (const double count : openings)
    numbers.push_back(count > 0 ? CellSets::none : sets.n_sets++);
  for (int &set : sets.of_cell)
    if (set != CellSets::none)
      set = numbers[set];
  return sets;
}

} // namespace suture
