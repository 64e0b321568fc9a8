#include "nonlinear/equilibrium.h"

#include "input/load_history.h"
#include "linear/dense.h"

namespace suture {
namespace {

/// A force sums some hundreds of rounded products.
constexpr double rounding_of_forces = 20 * std::numeric_limits<double>::epsilon();

template <int dim>
DofVector estimate_stiffnesses(const Discretization<dim> &space) {
  DofVector stiffnesses = space.zero_vector();
  std::vector<dealii::types::global_dof_index> dofs(space.fe->n_dofs_per_cell());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const double mu = space.materials[cell].mu;
    space.cells[cell]->get_dof_indices(dofs);
    for (const unsigned first : space.node_dofs)
      for (int axis = 0; axis < dim; ++axis)
        stiffnesses[dofs[first + axis]] +=
            mu * space.volumes[cell] / std::pow(space.cell_size(cell), 2);
    for (const unsigned i : space.pressure_dofs)
      stiffnesses[dofs[i]] += space.volumes[cell] / mu;
  }
  stiffnesses.compress(dealii::VectorOperation::add);
  stiffnesses.update_ghost_values();
  return stiffnesses;
}

/// The same place on all ranks.
std::optional<Point> first_of_all(const std::optional<Point> &place, const Communicator &comm) {
  if (!comm.any(place.has_value()))
    return {};
  return comm.all_gather(place ? std::vector<Point>{*place} : std::vector<Point>{})[0];
}

} // namespace

double largest_length(const std::vector<Point> &vectors, const Communicator &comm) {
  double largest = 0;
  for (const Point &vector : vectors)
    largest = std::max(largest, length(vector));
  return comm.max(largest);
}

void FreeVector::add(double factor, const FreeVector &other) {
  field.add(factor, other.field);
  for (std::size_t j = 0; j < rigid.size(); ++j)
    rigid[j] += factor * other.rigid[j];
}

FreeVector FreeVector::times(double factor) const {
  FreeVector result = *this;
  result.field *= factor;
  for (double &value : result.rigid)
    value *= factor;
  return result;
}

double FreeVector::operator*(const FreeVector &other) const {
  return std::inner_product(rigid.begin(), rigid.end(), other.rigid.begin(), field * other.field);
}

template <int dim>
Equilibrium<dim>::Equilibrium(const Discretization<dim> &discretization,
                              const Enclosures<dim> &enclosed_parts)
    : space(discretization), enclosures(enclosed_parts), stiffnesses(estimate_stiffnesses(space)),
      rigid(space), contact(space, space.at_nodes(stiffnesses)), cells(space.mesh.n_cells()) {}

template <int dim>
State Equilibrium<dim>::rest() const {
  State state{0, space.zero_vector(), Vector(rigid.size()),
              std::vector<Point>(contact.pairs().size())};
  state.field.update_ghost_values();
  return state;
}

template <int dim>
Loading Equilibrium<dim>::loading(const LoadCase &load_case, const State &earlier,
                                  double time) const {
  const Settings &settings = space.settings;
  const LoadCase now = at_time(settings, load_case, time);
  LoadCase dead = now;
  for (std::size_t number = 0; number < dead.boundaries.size(); ++number) {
    BoundaryLoad &load = dead.boundaries[number];
    if (settings.finite_strain)
      load.pressure.reset();
    if (settings.boundaries[number].rigid) {
      load.values.clear();
      load.rotation = {};
      load.force = load.moment = std::nullopt;
    }
  }
  // An overlap is pushed out before the first output, so that no output shows it.
  const double first_output = settings.steps.end_time / settings.steps.n_outputs;
  return {now, given_load(space, dead),
          ContactStep{space.at_nodes(earlier.field),
                      at_time(settings, load_case, earlier.time).obstacle_displacements,
                      now.obstacle_displacements, std::max(0.0, 1 - time / first_output)}};
}

template <int dim>
std::optional<Point> Equilibrium<dim>::linearize(const State &state, const Loading &loading) {
  if (const std::optional<Point> place = linearize_cells(state, loading))
    return place;
  has_contact_changed |=
      contact.linearize(loading.contact_step, space.at_nodes(state.field), state.contact_forces);
  linearize_supports(state, loading);
  unbalanced = out_of_balance(&Contact::Pair::force);
  DofVector sources = remainder;
  enclosed_changes = enclosures.spread_volume_changes(sources);
  for (std::size_t set = 0; set < enclosed_changes.size(); ++set)
    enclosed_changes[set] /= enclosures.sizes()[set];
  set_norms(state);
  return {};
}

template <int dim>
std::optional<Point> Equilibrium<dim>::linearize_cells(const State &state, const Loading &loading) {
  DofVector internal = space.zero_vector();
  DofVector resisting = space.zero_vector();
  MixedValues<dim> values(space, space.cell_rule(1));
  CellTangent<dim> tangent(space);
  FaceTerms<dim> face_terms(space);
  // Until a stress balances a pressure, its load stiffness would only make the tangent indefinite.
  const bool is_at_rest = state.field.linfty_norm() == 0;
  Matrix unused(space.fe->n_dofs_per_cell(), space.fe->n_dofs_per_cell());
  std::optional<Point> failure;
  space.comm.collectively([&] {
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
      CellField forces;
      if (!tangent.linearize(cell, values.read(cell, state.field),
                             loading.dead_load.thermal_strains.of_cell(cell), forces,
                             cells[cell])) {
        failure = space.mesh.cells[cell].centre;
        return;
      }
      values.distribute(cell, forces, internal);
    }
    for (std::size_t number = 0; number < space.boundaries.size(); ++number) {
      const Expression pressure = loading.load_case.boundaries[number].pressure.value_or(0);
      if (!space.settings.finite_strain || is_zero(pressure))
        continue;
      for (const SelectedFace &face : space.boundaries[number].faces) {
        CellField forces;
        face_terms.reinit(face.cell, face.face, values.read(face.cell, state.field));
        face_terms.add_pressure(pressure, forces, is_at_rest ? unused : cells[face.cell].matrix);
        values.distribute(face.cell, forces, resisting);
      }
    }
  });
  internal.compress(dealii::VectorOperation::add);
  resisting.compress(dealii::VectorOperation::add);
  applied = loading.dead_load.forces;
  applied -= resisting;
  remainder = applied;
  remainder -= internal;
  return first_of_all(failure, space.comm);
}

template <int dim>
std::vector<Point> Equilibrium<dim>::shortfall_at_nodes(const State &state,
                                                        const Loading &loading) {
  rigid.reinit(loading.load_case, state.amplitudes);
  const std::vector<Point> given = space.at_nodes(loading.dead_load.lifting);
  const std::vector<Point> followed = rigid.lifting();
  const std::vector<Point> reached = space.at_nodes(state.field);
  std::vector<Point> differences(space.nodes.size());
  for (int node = 0; node < space.nodes.size(); ++node) {
    const Restraint &restraint = space.restraints[node];
    for (int k = 0; k < restraint.n_held; ++k)
      differences[node] +=
          dot(given[node] + followed[node] - reached[node], restraint.directions[k]) *
          restraint.duals[k];
  }
  return differences;
}

template <int dim>
double Equilibrium<dim>::largest_shortfall(const State &state, const Loading &loading) {
  return largest_length(shortfall_at_nodes(state, loading), space.comm);
}

template <int dim>
void Equilibrium<dim>::linearize_supports(const State &state, const Loading &loading) {
  missing = interpolate(shortfall_at_nodes(state, loading));
  rigid_rates.clear();
  for (int motion = 0; motion < rigid.size(); ++motion)
    rigid_rates.push_back(interpolate(rigid.lifting_rate(motion)));
  if (rigid.size() > 0) {
    DofVector forces = remainder;
    forces.update_ghost_values();
    turning_stiffness = rigid.turning_stiffness(space.at_nodes(forces));
  }
}

template <int dim>
void Equilibrium<dim>::set_norms(const State &state) {
  DofVector with_springs = stiffnesses;
  with_springs.zero_out_ghost_values();
  for (const Contact::Pair &pair : contact.pairs())
    add_at_node(
        pair.node,
        {pair.definite_tangent[0][0], pair.definite_tangent[1][1], pair.definite_tangent[2][2]},
        with_springs);
  weights = {zero(), zero()};
  double squared_state = 0;
  for (unsigned i = 0; i < stiffnesses.locally_owned_size(); ++i) {
    weights[0].field.local_element(i) = 1 / stiffnesses.local_element(i);
    weights[1].field.local_element(i) = 1 / with_springs.local_element(i);
    squared_state += stiffnesses.local_element(i) * std::pow(state.field.local_element(i), 2);
  }
  for (int j = 0; j < rigid.size(); ++j) {
    DofVector forces = rigid_rates[j];
    forces.scale(stiffnesses);
    weights[0].rigid[j] = weights[1].rigid[j] = 1 / (forces * rigid_rates[j]);
  }

  double squared_stress = 0;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    squared_stress += cells[cell].squared_stress;
    // A law's own rounding is that of a strain of 1.
    squared_state +=
        space.settings.finite_strain ? space.materials[cell].mu * space.volumes[cell] : 0;
  }
  scale = std::sqrt(space.comm.sum(squared_stress));
  rounding_floor = rounding_of_forces * std::sqrt(space.comm.sum(squared_state));
}

template <int dim>
DofVector Equilibrium<dim>::interpolate(const std::vector<Point> &at_nodes) const {
  DofVector vector = space.zero_vector();
  for (int node = 0; node < space.nodes.size(); ++node)
    add_at_node(node, at_nodes[node], vector);
  if (space.comm.any(!space.nodes.masters.empty()))
    space.hanging_nodes.distribute(vector);
  vector.update_ghost_values();
  return vector;
}

template <int dim>
void Equilibrium<dim>::add_at_node(int node, const Point &force, DofVector &forces) const {
  for (int axis = 0; axis < dim && space.owns(node); ++axis)
    forces[space.nodes.dofs[node] + axis] += force[axis];
}

template <int dim>
FreeVector Equilibrium<dim>::out_of_balance(Point Contact::Pair::*contact_force) const {
  DofVector forces = remainder;
  for (const Contact::Pair &pair : contact.pairs())
    add_at_node(pair.node, pair.*contact_force, forces);
  FreeVector free = reduce(forces);
  for (int j = 0; j < rigid.size(); ++j)
    free.rigid[j] += rigid.load_on(j);
  return free;
}

template <int dim>
FreeVector Equilibrium<dim>::right_hand_side() const {
  FreeVector forces = out_of_balance(&Contact::Pair::target);
  if (missing.linfty_norm() > 0)
    forces.add(-1, reduce(apply_tangent(missing)));
  return forces;
}

template <int dim>
DofVector Equilibrium<dim>::apply_tangent(const DofVector &motion) const {
  DofVector forces = space.zero_vector();
  const unsigned n_dofs = space.fe->n_dofs_per_cell();
  dealii::Vector<double> x(n_dofs);
  dealii::Vector<double> y(n_dofs);
  std::vector<dealii::types::global_dof_index> dofs(n_dofs);
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    space.cells[cell]->get_dof_indices(dofs);
    motion.extract_subvector_to(dofs.begin(), dofs.end(), x.begin());
    y = 0;
    multiply_add(1, cells[cell].matrix, Op::plain, x.data(), y.data());
    space.hanging_nodes.distribute_local_to_global(y, dofs, forces);
  }
  forces.compress(dealii::VectorOperation::add);
  const std::vector<Point> at_nodes = space.at_nodes(motion);
  for (const Contact::Pair &pair : contact.pairs())
    add_at_node(pair.node, combine(pair.tangent, at_nodes[pair.node]), forces);
  return forces;
}

template <int dim>
FreeVector Equilibrium<dim>::apply(const FreeVector &correction) const {
  FreeVector forces = reduce(apply_tangent(expand(correction)));
  if (rigid.size() > 0)
    multiply_add(1, turning_stiffness, Op::plain, correction.rigid.data(), forces.rigid.data());
  return forces;
}

template <int dim>
DofVector Equilibrium<dim>::expand(const FreeVector &correction) const {
  DofVector motion = space.zero_vector();
  motion += correction.field;
  for (int j = 0; j < rigid.size(); ++j)
    motion.add(correction.rigid[j], rigid_rates[j]);
  enclosures.set_mean_pressures(motion);
  motion.update_ghost_values();
  return motion;
}

template <int dim>
FreeVector Equilibrium<dim>::reduce(DofVector forces) const {
  Vector on_motions;
  for (const DofVector &rate : rigid_rates)
    on_motions.push_back(rate * forces);
  for (const auto &line : space.constraints.get_lines())
    if (space.exchange.is_owned(line.index)) {
      const double force = std::exchange(forces[line.index], 0.0);
      for (const auto &[master, weight] : line.entries)
        forces[master] += weight * force;
    }
  forces.compress(dealii::VectorOperation::add);
  enclosures.spread_volume_changes(forces);
  return {forces, on_motions};
}

template <int dim>
double Equilibrium<dim>::product(const FreeVector &a, const FreeVector &b,
                                 bool with_springs) const {
  const FreeVector &factors = weights[with_springs ? 1 : 0];
  double sum = 0;
  for (unsigned i = 0; i < a.field.locally_owned_size(); ++i)
    sum += a.field.local_element(i) * factors.field.local_element(i) * b.field.local_element(i);
  sum = space.comm.sum(sum);
  for (int j = 0; j < rigid.size(); ++j)
    sum += a.rigid[j] * factors.rigid[j] * b.rigid[j];
  return sum;
}

template <int dim>
std::vector<Point> Equilibrium<dim>::applied_forces() const {
  DofVector forces = applied;
  forces.update_ghost_values();
  return space.at_nodes(forces);
}

template <int dim>
std::vector<Point> Equilibrium<dim>::support_forces() const {
  DofVector forces = remainder;
  for (const Contact::Pair &pair : contact.pairs())
    add_at_node(pair.node, pair.force, forces);
  forces *= -1;
  forces.update_ghost_values();
  return space.at_nodes(forces);
}

template class Equilibrium<2>;
template class Equilibrium<3>;

} // namespace suture
