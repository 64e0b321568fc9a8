#include "physics/enclosures.h"

#include <suture/errors.h>

#include <fmt/format.h>

#include <map>

namespace suture {
namespace {

/// Sums over the held faces of each enclosure, which compare the values that the user gave with
/// those that the nodes have.
struct FluxBudget {
  explicit FluxBudget(int n_sets)
      : corrections(n_sets), uncertainties(n_sets), gross_fluxes(n_sets), scales(n_sets) {}

  /// The flux of the given values less that of the nodal ones. It is large where two boundaries
  /// disagree at a node, as at the ends of a cavity's lid.
  Vector corrections;
  /// How much the given values differ from their own interpolant, across the faces.
  Vector uncertainties;
  /// Inflow plus outflow.
  Vector gross_fluxes;
  /// The size of the values times the area on which they act.
  Vector scales;
};

/// The boundaries with prescribed values or Slip on each face of an enclosure, in their order.
std::map<std::pair<int, int>, std::vector<int>> held_faces(const Discretization &space,
                                                           const CellSets &sets) {
  std::map<std::pair<int, int>, std::vector<int>> faces;
  for (int number = 0; number < static_cast<int>(space.boundaries.size()); ++number) {
    if (holds_nodes(space.settings.boundaries[number]))
      for (const SelectedFace &face : space.boundaries[number].faces)
        if (sets.of_cell[face.cell] != CellSets::none)
          faces[{face.cell, face.face}].push_back(number);
  }
  return faces;
}

/// What some boundaries give at a point, as far as it matters to the flux. Components that they
/// leave free are taken from `value`.
Point given_value(const Settings &settings, const LoadCase &load_case,
                  const std::vector<int> &boundaries, const Point &point, Point value) {
  for (const int number : boundaries)
    for (int axis = 0; axis < settings.dimension; ++axis)
      if (settings.boundaries[number].slip)
        value[axis] = 0;
      else if (settings.boundaries[number].prescribed[axis])
        value[axis] = load_case.boundaries[number].values[axis](point);
  return value;
}

void add_held_faces(const Discretization &space, const CellSets &sets, const LoadCase &load_case,
                    const std::vector<Point> &lifting, FluxBudget &budget) {
  FaceValues face_values(space.mesh, space.basis, 8);
  for (const auto &[place, boundaries] : held_faces(space, sets)) {
    const auto [cell, face] = place;
    NodalVectors nodal;
    space.nodes.gather(cell, lifting, nodal);
    NodalVectors given_at_nodes = nodal;
    for (const int k : space.basis.face_nodes(face))
      given_at_nodes[k] = given_value(space.settings, load_case, boundaries,
                                      space.nodes.points[space.nodes.of_cell(cell)[k]], nodal[k]);
    const int set = sets.of_cell[cell];
    const CellValues &values = face_values.reinit(cell, face);
    for (int q = 0; q < values.n_points(); ++q) {
      const Point area = face_values.area(q);
      const Point discrete = values.shapes().interpolate(q, nodal.data());
      const Point interpolant = values.shapes().interpolate(q, given_at_nodes.data());
      const Point given =
          given_value(space.settings, load_case, boundaries, values.point(q), discrete);
      budget.corrections[set] += dot(given - discrete, area);
      budget.uncertainties[set] += std::abs(dot(given - interpolant, area));
      budget.gross_fluxes[set] += std::abs(dot(given, area));
    }
  }
}

void add_scales(const Discretization &space, const CellSets &sets,
                const std::vector<Point> &lifting, FluxBudget &budget) {
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    if (sets.of_cell[cell] == CellSets::none)
      continue;
    double largest = 0;
    for (int k = 0; k < space.basis.size(); ++k)
      largest = std::max(largest, length(lifting[space.nodes.of_cell(cell)[k]]));
    const double volume =
        std::abs(space.pressures.integrals[*space.pressures.of_cells.begin(cell)]);
    budget.scales[sets.of_cell[cell]] += largest * std::pow(volume, 1 - 1.0 / space.dimension());
  }
}

FluxBudget flux_budget(const Discretization &space, const CellSets &sets, const LoadCase &load_case,
                       const std::vector<Point> &lifting) {
  FluxBudget budget(sets.n_sets);
  space.comm.collectively([&] { add_held_faces(space, sets, load_case, lifting, budget); });
  add_scales(space, sets, lifting, budget);
  for (Vector *sums :
       {&budget.corrections, &budget.uncertainties, &budget.gross_fluxes, &budget.scales})
    space.comm.sum_in_place(*sums);
  return budget;
}

std::string volume_change_text(const Settings &settings, const LoadCase &load_case,
                               const std::string &part, double change) {
  const std::string when = load_case.name.empty() ? "" : "in load case '" + load_case.name + "', ";
  if (settings.model == Model::stokes)
    return fmt::format("{}: {}the prescribed velocities give a net {} of {:.4g} for {}, which is "
                       "incompressible and enclosed. Balance inflow and outflow, or leave an "
                       "outlet free.",
                       settings.file, when, change > 0 ? "outflow" : "inflow", std::abs(change),
                       part);
  return fmt::format("{}: {}the prescribed displacements change the volume of {} by {:.4g}, but it "
                     "is incompressible and enclosed. Balance them, leave part of its surface "
                     "free, or use a Poisson's ratio below 0.5.",
                     settings.file, when, part, change);
}

} // namespace

Enclosures::Enclosures(const Discretization &discretization)
    : space(discretization), sets(find_enclosed_cells(space)),
      sets_of_unknowns(space.pressures.size(), CellSets::none) {
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    if (sets.of_cell[cell] != CellSets::none)
      for (int k = 0; k < space.pressures.n_summing_to_one(cell); ++k)
        sets_of_unknowns[space.pressures.of_cells.begin(cell)[k]] = sets.of_cell[cell];
  volumes = sums([&](int k) { return space.pressures.integrals[k]; });
}

Vector Enclosures::sums(const std::function<double(int)> &term) const {
  Vector totals(sets.n_sets);
  for (int k = 0; k < space.pressures.size(); ++k)
    if (sets_of_unknowns[k] != CellSets::none)
      totals[sets_of_unknowns[k]] += term(k);
  space.comm.sum_in_place(totals);
  return totals;
}

void Enclosures::make_compatible(const LoadCase &load_case, NodalLoad &load, Log &log) const {
  if (sets.n_sets == 0)
    return;
  Vector &sources = load.right_hand_side.scalars;
  const Vector changes = sums([&](int k) { return sources[k]; });
  const FluxBudget budget = flux_budget(space, sets, load_case, load.lifting.vectors);
  // Faces that stand for a curved surface do not have quite its area.
  const double area_error = space.partitioned.is_curved ? 1e-4 : 0;
  for (int set = 0; set < sets.n_sets; ++set) {
    const double given_change = changes[set] + budget.corrections[set];
    if (std::abs(given_change) > budget.uncertainties[set] + area_error * budget.gross_fluxes[set] +
                                     1e-9 * budget.scales[set])
      throw InputError(volume_change_text(
          space.settings, load_case, set_text(space.mesh, sets, set, space.comm), given_change));
    if (std::abs(changes[set]) > 1e-3 * budget.scales[set])
      log.warning(fmt::format("At the nodes, the prescribed values change an enclosed volume by "
                              "{:.3g}. That is spread evenly over it, and shrinks with the cells.",
                              changes[set]));
  }
  for (int k = 0; k < space.pressures.size(); ++k)
    if (const int set = sets_of_unknowns[k]; set != CellSets::none)
      sources[k] -= changes[set] * space.pressures.integrals[k] / volumes[set];
}

void Enclosures::remove_mean_pressures(Vector &pressures) const {
  const Vector totals = sums([&](int k) { return pressures[k] * space.pressures.integrals[k]; });
  for (int k = 0; k < space.pressures.size(); ++k)
    if (const int set = sets_of_unknowns[k]; set != CellSets::none)
      pressures[k] -= totals[set] / volumes[set];
}

} // namespace suture
