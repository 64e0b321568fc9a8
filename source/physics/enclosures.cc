#include "physics/enclosures.h"

#include "physics/mixed_values.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <map>

namespace suture {
namespace {

/// Faces that stand for a curved surface do not have quite its area.
constexpr double curved_area_error = 1e-4;
/// Of the size of the prescribed values times their area: a change of volume under the first share
/// is rounding, and one over the second is worth a note.
constexpr double rounding_change = 1e-9;
constexpr double notable_change = 1e-3;

/// Sums over the held faces of each enclosure, which compare the values that the user gave with
/// those that the nodes have.
struct FluxBudget {
  explicit FluxBudget(int n_sets)
      : corrections(n_sets), uncertainties(n_sets), gross_fluxes(n_sets), scales(n_sets) {}

  /// The flux of the given values less that of the nodal ones. It is large where two boundaries
  /// disagree at a node, as at the ends of a cavity's lid.
  std::vector<double> corrections;
  /// How much the given values differ from their own interpolant, across the faces.
  std::vector<double> uncertainties;
  /// Inflow plus outflow.
  std::vector<double> gross_fluxes;
  /// The size of the values times the area on which they act.
  std::vector<double> scales;
};

/// The boundaries with prescribed values or Slip on each face of an enclosure, in their order.
std::map<std::pair<int, int>, std::vector<int>> held_faces(const DiscreteBody &space,
                                                           const CellSets &sets) {
  std::map<std::pair<int, int>, std::vector<int>> faces;
  for (int number = 0; number < static_cast<int>(space.boundaries.size()); ++number) {
    // A rigid motion is interpolated exactly.
    if (holds_nodes(space.settings.boundaries[number]) && !space.settings.boundaries[number].rigid)
      for (const SelectedFace &face : space.boundaries[number].faces)
        if (sets.of_cell[face.cell] != CellSets::none)
          faces[{face.cell, face.face}].push_back(number);
  }
  return faces;
}

/// What some boundaries give at a point, as far as it matters to the flux. Components that they
/// leave free are taken from `value`.
Point given_value(const Settings &settings, const LoadCase &load_case,
                  const std::vector<int> &boundaries, const Point &point, const Point &normal,
                  Point value) {
  for (const int number : boundaries) {
    const BoundaryLoad &load = load_case.boundaries[number];
    if (settings.boundaries[number].slip)
      value = load.normal_displacement.value_or(0)(point) * normal;
    for (int axis = 0; axis < settings.dimension; ++axis)
      if (settings.boundaries[number].prescribed[axis])
        value[axis] = load.values[axis](point);
  }
  return value;
}

template <int dim>
void add_held_faces(const Discretization<dim> &space, const CellSets &sets,
                    const LoadCase &load_case, const std::vector<Point> &lifting,
                    FluxBudget &budget) {
  constexpr int degree = 8; // the given values are any expression
  dealii::FEFaceValues<dim> values(space.mapping, space.displacement_element(),
                                   space.face_rule(degree),
                                   dealii::update_values | dealii::update_quadrature_points |
                                       dealii::update_normal_vectors | dealii::update_JxW_values);
  for (const auto &[place, boundaries] : held_faces(space, sets)) {
    const auto [cell, face] = place;
    const int *nodes = space.nodes.of_cell(cell);
    const NodalVectors normals = space.face_geometry(cell, face).normals;
    NodalVectors given_at_nodes{};
    for (const int k : space.nodes.on_faces[face])
      given_at_nodes[k] = given_value(space.settings, load_case, boundaries,
                                      space.nodes.points[nodes[k]], normals[k], lifting[nodes[k]]);
    const int set = sets.of_cell[cell];
    values.reinit(typename dealii::Triangulation<dim>::cell_iterator(space.cells[cell]), face);
    for (const unsigned q : values.quadrature_point_indices()) {
      Point discrete{};
      Point interpolant{};
      for (const int k : space.nodes.on_faces[face]) {
        discrete += values.shape_value(k, q) * lifting[nodes[k]];
        interpolant += values.shape_value(k, q) * given_at_nodes[k];
      }
      const Point area = values.JxW(q) * space.depth(to_plain(values.quadrature_point(q))) *
                         to_plain(values.normal_vector(q));
      const Point given =
          given_value(space.settings, load_case, boundaries, to_plain(values.quadrature_point(q)),
                      to_plain(values.normal_vector(q)), discrete);
      budget.corrections[set] += dot(given - discrete, area);
      budget.uncertainties[set] += std::abs(dot(given - interpolant, area));
      budget.gross_fluxes[set] += std::abs(dot(given, area));
    }
  }
}

void add_scales(const DiscreteBody &space, const CellSets &sets, const std::vector<Point> &lifting,
                const ThermalStrains &thermal_strains, FluxBudget &budget) {
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    if (sets.of_cell[cell] == CellSets::none)
      continue;
    double largest = 0;
    const double size = space.cell_size(cell);
    const NodalValues free_strains = thermal_strains.of_cell(cell);
    for (int k = 0; k < space.nodes.per_cell(); ++k)
      largest = std::max({largest, length(lifting[space.nodes.of_cell(cell)[k]]) / size,
                          std::abs(free_strains[k])});
    budget.scales[sets.of_cell[cell]] += largest * space.volumes[cell];
  }
}

template <int dim>
FluxBudget flux_budget(const Discretization<dim> &space, const CellSets &sets,
                       const LoadCase &load_case, const Load &load) {
  const std::vector<Point> lifting = space.at_nodes(load.lifting);
  FluxBudget budget(sets.n_sets);
  space.comm.collectively([&] { add_held_faces(space, sets, load_case, lifting, budget); });
  add_scales(space, sets, lifting, load.thermal_strains, budget);
  for (std::vector<double> *sums :
       {&budget.corrections, &budget.uncertainties, &budget.gross_fluxes, &budget.scales})
    space.comm.sum_in_place(*sums);
  return budget;
}

std::string volume_change_text(const Settings &settings, const LoadCase &load_case,
                               const std::string &part, double change, bool is_heated) {
  const std::string when = load_case.name.empty() ? "" : "in load case '" + load_case.name + "', ";
  if (settings.model == Model::stokes)
    return fmt::format("{}: {}the prescribed velocities give a net {} of {:.4g} for {}, which is "
                       "incompressible and enclosed. Balance inflow and outflow, or leave an "
                       "outlet free.",
                       settings.file, when, change > 0 ? "outflow" : "inflow", std::abs(change),
                       part);
  if (is_heated)
    return fmt::format(
        "{}: {}the Temperature change gives {} a volume that is {:.4g} too {} for its "
        "walls, but it is incompressible and enclosed. Leave part of its surface "
        "free, or give its true Bulk modulus.",
        settings.file, when, part, std::abs(change), change < 0 ? "large" : "small");
  return fmt::format("{}: {}the prescribed displacements change the volume of {} by {:.4g}, but it "
                     "is incompressible and enclosed. Balance them, leave part of its surface "
                     "free, or use a Poisson's ratio below 0.5.",
                     settings.file, when, part, change);
}

} // namespace

template <int dim>
Enclosures<dim>::Enclosures(const Discretization<dim> &discretization)
    : space(discretization), sets(find_enclosed_cells(space)), has_piston(sets.n_sets) {
  if (sets.n_sets == 0)
    return;
  DofVector integrals = space.zero_vector();
  DofVector sets_from_one = space.zero_vector();
  MixedValues<dim> values(space, space.cell_rule(space.stiffness_degree()));
  std::vector<dealii::types::global_dof_index> dofs(space.fe->n_dofs_per_cell());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    if (sets.of_cell[cell] == CellSets::none)
      continue;
    values.reinit(cell);
    space.cells[cell]->get_dof_indices(dofs);
    for (int k = 0; k < space.n_summing_to_one(); ++k) {
      const auto dof = dofs[space.pressure_dofs[k]];
      sets_from_one[dof] = sets.of_cell[cell] + 1;
      for (int q = 0; q < values.n_points(); ++q)
        integrals[dof] += values.weight(q) * values.pressure_shapes(q)[k];
    }
  }
  integrals.compress(dealii::VectorOperation::add);
  sets_from_one.compress(dealii::VectorOperation::max);
  for (unsigned i = 0; i < integrals.locally_owned_size(); ++i)
    if (const int set = static_cast<int>(sets_from_one.local_element(i)) - 1; set >= 0)
      members.push_back({i, set, integrals.local_element(i)});
  volumes = sums([](const Member &member) { return member.integral; });
}

template <int dim>
std::vector<double> Enclosures<dim>::sums(const std::function<double(const Member &)> &term) const {
  std::vector<double> totals(sets.n_sets);
  for (const Member &member : members)
    totals[member.set] += term(member);
  space.comm.sum_in_place(totals);
  return totals;
}

template <int dim>
void Enclosures<dim>::make_compatible(const LoadCase &load_case, Load &load, Log &log) const {
  if (sets.n_sets == 0)
    return;
  load.volume_changes = spread_volume_changes(load.right_hand_side);
  const std::vector<double> &changes = load.volume_changes;
  const FluxBudget budget = flux_budget(space, sets, load_case, load);
  const double area_error = space.mesh.is_curved ? curved_area_error : 0;
  for (int set = 0; set < sets.n_sets; ++set) {
    if (has_piston[set])
      continue;
    const double given_change = changes[set] + budget.corrections[set];
    if (std::abs(given_change) > budget.uncertainties[set] + area_error * budget.gross_fluxes[set] +
                                     rounding_change * budget.scales[set])
      throw InputError(volume_change_text(space.settings, load_case,
                                          set_text(space.mesh, sets, set), given_change,
                                          load.thermal_strains.exist()));
    if (std::abs(changes[set]) > notable_change * budget.scales[set])
      log.note(fmt::format("At the nodes, the prescribed values change an enclosed volume by "
                           "{:.3g}. That is spread evenly over it, and shrinks with the cells.",
                           changes[set]));
  }
}

template <int dim>
std::vector<double> Enclosures<dim>::spread_volume_changes(DofVector &sources) const {
  std::vector<double> changes =
      sums([&](const Member &member) { return sources.local_element(member.local_index); });
  for (const auto &[index, set, integral] : members)
    sources.local_element(index) -= changes[set] * integral / volumes[set];
  return changes;
}

template <int dim>
std::vector<double> Enclosures<dim>::areas() const {
  std::vector<double> measures = volumes;
  for (double &measure : measures)
    measure /= space.mesh.bounds.diameter();
  return measures;
}

template <int dim>
void Enclosures<dim>::set_mean_pressures(DofVector &solution,
                                         const std::vector<double> &means) const {
  const std::vector<double> totals = sums([&](const Member &member) {
    return solution.local_element(member.local_index) * member.integral;
  });
  for (const Member &member : members)
    solution.local_element(member.local_index) +=
        (means.empty() ? 0 : means[member.set]) - totals[member.set] / volumes[member.set];
}

template class Enclosures<2>;
template class Enclosures<3>;

} // namespace suture
