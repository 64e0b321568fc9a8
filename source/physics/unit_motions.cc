#include "physics/unit_motions.h"

#include "linear/dense.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace suture {
namespace {

LoadCase moving_only(const Settings &settings, int boundary, const Screw &motion) {
  LoadCase load_case;
  load_case.body_forces.resize(settings.materials.size());
  load_case.temperature_changes.resize(settings.materials.size());
  load_case.boundaries.resize(settings.boundaries.size());
  BoundaryLoad &load = load_case.boundaries[boundary];
  load.values.assign(motion.begin(), motion.begin() + settings.dimension);
  load.rotation = angular_part(motion);
  return load_case;
}

std::string neighbours_text(const Settings &settings, const RigidBoundary &boundary) {
  std::vector<std::string> names;
  for (const int other : boundary.neighbours())
    names.push_back("'" + settings.boundaries[other].name + "'");
  return fmt::format("{}", fmt::join(names, " and "));
}

} // namespace

template <int dim>
UnitMotions<dim>::UnitMotions(const Discretization<dim> &discretization,
                              Enclosures<dim> &enclosures, Log &log)
    : space(discretization), enclosed_parts(enclosures), boundaries(rigid_boundaries(space)) {
  for (int index = 0; index < static_cast<int>(boundaries.size()); ++index) {
    const RigidBoundary &boundary = boundaries[index];
    const Matrix &free = boundary.free_motions();
    if (boundary.settings().name == space.settings.output.stiffness_matrix) {
      measured = index;
      add_units(index, boundary.all_motions(), boundary.amplitudes_of(free));
    } else {
      add_units(index, free, identity(free.n_columns()));
    }
    if (boundary.n_blocked() > 0)
      log.note(fmt::format("The rigid boundary '{}' is also held by {}, where they meet. That "
                           "leaves it {}.",
                           boundary.settings().name, neighbours_text(space.settings, boundary),
                           counted(free.n_columns(), "free motion")));
  }
  stiffness = identity(static_cast<int>(units.size()));
  measure_volume_changes(enclosures);
  if (measured >= 0)
    check_stiffness_is_finite(log);
}

template <int dim>
void UnitMotions<dim>::add_units(int boundary, const Matrix &motions,
                                 const Matrix &free_amplitudes) {
  Matrix grown(free_motions.n_rows() + motions.n_columns(),
               free_motions.n_columns() + free_amplitudes.n_columns());
  set_block(grown, 0, 0, free_motions);
  set_block(grown, free_motions.n_rows(), free_motions.n_columns(), free_amplitudes);
  free_motions = grown;
  free_boundaries.resize(free_motions.n_columns(), boundary);
  for (int column = 0; column < motions.n_columns(); ++column) {
    Screw motion{};
    std::copy_n(motions.column(column), motion.size(), motion.begin());
    const LoadCase load_case = moving_only(space.settings, boundaries[boundary].number(), motion);
    units.push_back({boundary, motion, assemble_load(space, load_case), space.zero_vector()});
  }
}

template <int dim>
void UnitMotions<dim>::measure_volume_changes(Enclosures<dim> &enclosures) {
  enclosure_areas = enclosures.areas();
  const int n_sets = enclosures.cells().n_sets;
  volume_changes = Matrix(n_sets, static_cast<int>(units.size()));
  for (int j = 0; j < volume_changes.n_columns(); ++j) {
    units[j].load.volume_changes = enclosures.spread_volume_changes(units[j].load.right_hand_side);
    for (int set = 0; set < n_sets; ++set)
      if (const double change = units[j].load.volume_changes[set] / enclosure_areas[set];
          std::abs(change) > negligible_volume_change)
        volume_changes(set, j) = change;
  }
  const Matrix by_set = transpose(product(volume_changes, free_motions));
  for (int set = 0; set < n_sets; ++set)
    is_open.push_back(column_norm(by_set, set) > negligible_volume_change);
  enclosures.open(is_open);
}

template <int dim>
void UnitMotions<dim>::check_stiffness_is_finite(Log &log) const {
  const RigidBoundary &boundary = boundaries[measured];
  const Matrix coordinates = measured_coordinates();
  if (!balance(other_free_motions(), coordinates, product(volume_changes, coordinates)))
    throw InputError(fmt::format(
        "{}: the Stiffness matrix of '{}' is infinite, since moving it changes the volume of an "
        "enclosed, incompressible part. Give the material's real Bulk modulus.",
        space.settings.output.origin, boundary.settings().name));
  const LoadCase rest = moving_only(space.settings, boundary.number(), {});
  const auto tears = [&](const Unit &unit) {
    return unit.boundary == measured && boundary.tears_from_neighbours(unit.motion, rest);
  };
  if (std::any_of(units.begin(), units.end(), tears))
    log.warning(fmt::format(
        "The rigid boundary '{}' meets {}. Its stiffness matrix is right only for the motions "
        "that slide along there. For the others, model the whole part.",
        boundary.settings().name, neighbours_text(space.settings, boundary)));
}

template <int dim>
void UnitMotions<dim>::solve(const Solve &solve_loads, Log &log) {
  if (units.empty())
    return;
  std::vector<const Load *> loads;
  loads.reserve(units.size());
  for (const Unit &unit : units)
    loads.push_back(&unit.load);
  std::vector<DofVector> unknowns;
  unit_reports = solve_loads(loads, unknowns);
  int most_iterations = 0;
  for (std::size_t j = 0; j < units.size(); ++j) {
    units[j].unknowns = unknowns[j];
    most_iterations = std::max(most_iterations, unit_reports[j].iterations);
  }
  measure_stiffness();
  log.entry("Rigid boundaries",
            fmt::format("{} solved, in at most {}", counted(stiffness.n_rows(), "unit motion"),
                        counted(most_iterations, "iteration")));
}

/// As an energy, which has only the square of the solves' errors. The reactions would have them
/// whole.
template <int dim>
void UnitMotions<dim>::measure_stiffness() {
  for (int j = 0; j < stiffness.n_columns(); ++j) {
    DofVector motion = space.zero_vector();
    motion.add(1, units[j].load.lifting, 1, units[j].unknowns);
    enclosed_parts.set_mean_pressures(motion);
    motion.update_ghost_values();
    DofVector forces = elastic_forces(space, motion);
    enclosed_parts.spread_volume_changes(forces);
    for (int i = 0; i < stiffness.n_rows(); ++i)
      stiffness(i, j) = forces * units[i].load.lifting + forces * units[i].unknowns;
  }
}

template <int dim>
RigidState UnitMotions<dim>::predict(const LoadCase &load_case, Load &load) const {
  RigidState state{Vector(units.size()), Vector(is_open.size())};
  if (free_motions.empty())
    return state;
  Matrix forces(static_cast<int>(units.size()), 1);
  for (int j = 0; j < forces.n_rows(); ++j)
    forces(j, 0) =
        load.right_hand_side * units[j].load.lifting + load.right_hand_side * units[j].unknowns;
  Matrix changes(volume_changes.n_rows(), 1);
  for (int set = 0; set < changes.n_rows(); ++set)
    changes(set, 0) = is_open[set] ? load.volume_changes[set] / enclosure_areas[set] : 0;
  const std::optional<Balance> found = balance(free_motions, forces, changes);
  if (!found)
    throw InputError(fmt::format(
        "{}: {}no motion of the rigid boundaries keeps the volumes of all the incompressible "
        "parts that they enclose. Leave part of a surface free, or give a finite Bulk modulus.",
        space.settings.file,
        load_case.name.empty() ? "" : "in load case '" + load_case.name + "', "));
  add_to(load, found->amplitudes, state);
  return state;
}

template <int dim>
void UnitMotions<dim>::correct(Load &load, DofVector &unknowns, RigidState &state) const {
  if (free_motions.empty())
    return;
  Matrix forces(static_cast<int>(units.size()), 1);
  for (int j = 0; j < forces.n_rows(); ++j)
    forces(j, 0) =
        load.right_hand_side * units[j].load.lifting + units[j].load.right_hand_side * unknowns;
  const Balance found = *balance(free_motions, forces, Matrix(volume_changes.n_rows(), 1));
  add_to(load, found.amplitudes, state);
  for (int j = 0; j < forces.n_rows(); ++j)
    unknowns.add(found.amplitudes(j, 0), units[j].unknowns);
  for (int set = 0; set < found.pressures.n_rows(); ++set)
    state.pressures[set] = is_open[set] ? found.pressures(set, 0) / enclosure_areas[set] : 0;
}

template <int dim>
void UnitMotions<dim>::add_to(Load &load, const Matrix &amplitudes, RigidState &state) const {
  for (int j = 0; j < amplitudes.n_rows(); ++j) {
    load.lifting.add(amplitudes(j, 0), units[j].load.lifting);
    load.right_hand_side.add(amplitudes(j, 0), units[j].load.right_hand_side);
    state.amplitudes[j] += amplitudes(j, 0);
  }
}

template <int dim>
std::optional<Balance> UnitMotions<dim>::balance(const Matrix &basis, const Matrix &forces,
                                                 const Matrix &given_changes) const {
  std::optional<Balance> found = balance_motions(
      transposed_product(basis, product(stiffness, basis)), product(volume_changes, basis),
      transposed_product(basis, forces), given_changes);
  if (found)
    found->amplitudes = product(basis, found->amplitudes);
  return found;
}

template <int dim>
ByName<RigidBoundaryMotion> UnitMotions<dim>::motions(const LoadCase &load_case,
                                                      const RigidState &state, Log &log) const {
  ByName<RigidBoundaryMotion> list;
  for (const RigidBoundary &boundary : boundaries) {
    Screw motion = prescribed_motion(load_case.boundaries[boundary.number()]);
    for (std::size_t j = 0; j < units.size(); ++j)
      for (int i = 0; i < 6 && &boundaries[units[j].boundary] == &boundary; ++i)
        if (!boundary.prescribes(i))
          motion[i] += state.amplitudes[j] * units[j].motion[i];
    list.push_back({boundary.settings().name, {linear_part(motion), angular_part(motion)}});
    if (boundary.tears_from_neighbours(motion, load_case))
      log.warning(fmt::format("The rigid boundary '{}' moves away from {}, which keeps the nodes "
                              "that they share. The force between them depends on the mesh.",
                              boundary.settings().name, neighbours_text(space.settings, boundary)));
  }
  return list;
}

template <int dim>
Matrix UnitMotions<dim>::measured_coordinates() const {
  const RigidBoundary &boundary = boundaries[measured];
  const auto first = std::find_if(units.begin(), units.end(),
                                  [&](const Unit &unit) { return unit.boundary == measured; });
  Matrix amplitudes(static_cast<int>(units.size()),
                    static_cast<int>(boundary.coordinates().size()));
  set_block(amplitudes, static_cast<int>(first - units.begin()), 0,
            boundary.amplitudes_of(select_columns(identity(6), boundary.coordinates())));
  return amplitudes;
}

template <int dim>
Matrix UnitMotions<dim>::other_free_motions() const {
  std::vector<int> columns;
  for (int column = 0; column < free_motions.n_columns(); ++column)
    if (free_boundaries[column] != measured)
      columns.push_back(column);
  return select_columns(free_motions, columns);
}

template <int dim>
std::optional<StiffnessMatrix> UnitMotions<dim>::stiffness_matrix() const {
  if (measured < 0)
    return {};
  // The other boundaries follow freely. Their motions keep the volumes, so no pressure does work.
  Matrix motions = measured_coordinates();
  Matrix forces = product(stiffness, motions);
  scale(forces, -1);
  add(motions, 1,
      balance(other_free_motions(), forces, product(volume_changes, motions))->amplitudes);
  const Matrix matrix = transposed_product(motions, product(stiffness, motions));
  StiffnessMatrix result{boundaries[measured].settings().name, {}};
  const Matrix rows = transpose(matrix);
  for (int i = 0; i < rows.n_columns(); ++i)
    result.rows.emplace_back(rows.column(i), rows.column(i) + rows.n_rows());
  return result;
}

template class UnitMotions<2>;
template class UnitMotions<3>;

} // namespace suture
