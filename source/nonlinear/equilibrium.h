#pragma once

#include "nonlinear/cell_tangent.h"
#include "nonlinear/contact.h"
#include "nonlinear/face_terms.h"
#include "nonlinear/rigid_kinematics.h"
#include "physics/enclosures.h"

namespace suture {

/// All that is known of the body at one time.
struct State {
  double time = 0;
  /// Displacement and pressure, with their ghost values.
  DofVector field;
  /// Of the rigid boundaries' free motions.
  Vector amplitudes;
  /// For each of Contact::pairs().
  std::vector<Point> contact_forces;
};

/// What acts on the body at the end of a step.
struct Loading {
  LoadCase load_case;
  /// Without the follower pressures and the rigid boundaries.
  Load dead_load;
  ContactStep contact_step;
};

/// The free unknowns of a correction, or the forces on them.
struct FreeVector {
  DofVector field;
  Vector rigid;

  void add(double factor, const FreeVector &other);
  FreeVector times(double factor) const;
  /// Collective.
  double operator*(const FreeVector &other) const;
};

/// The length of the longest of the nodes' vectors, over all ranks. Collective.
double largest_length(const std::vector<Point> &vectors, const Communicator &comm);

/// The equations of a body at finite strain or in contact, linearized at one state. All calls are
/// collective.
template <int dim>
class Equilibrium {
public:
  /// Keeps the references. Throws InputError.
  Equilibrium(const Discretization<dim> &discretization, const Enclosures<dim> &enclosed_parts);

  State rest() const;
  /// For a step from `earlier` to `time`.
  Loading loading(const LoadCase &load_case, const State &earlier, double time) const;

  /// The most that a prescribed value differs by from the state's. linearize() must follow.
  double largest_shortfall(const State &state, const Loading &loading);

  /// Returns the place of a cell that is inside out or beyond its law, if there is one. Nothing
  /// below may be called then.
  std::optional<Point> linearize(const State &state, const Loading &loading);

  /// What the prescribed values still differ by from the state's.
  const DofVector &shortfall() const { return missing; }
  /// The forces that are out of balance.
  const FreeVector &residual() const { return unbalanced; }
  /// Those that a correction has to balance, once it has made up the shortfall.
  FreeVector right_hand_side() const;
  /// The tangent, times a correction.
  FreeVector apply(const FreeVector &correction) const;
  /// A correction at all degrees of freedom, with ghost values.
  DofVector expand(const FreeVector &correction) const;
  /// The transpose of expand(). In an enclosure, the mean change of volume is left out.
  FreeVector reduce(DofVector forces) const;
  /// From values at this rank's own nodes, with hanging nodes and ghost values.
  DofVector interpolate(const std::vector<Point> &at_nodes) const;
  FreeVector zero() const { return {space.zero_vector(), Vector(rigid.size())}; }

  /// Of forces, each over the root of its stiffness. With springs, those of contact count.
  double product(const FreeVector &a, const FreeVector &b, bool with_springs) const;
  /// What the residual's norm is measured by, and what rounding leaves of that norm.
  double force_scale() const { return scale; }
  double rounding() const { return rounding_floor; }

  /// At each node, the force of the load, and that which it takes to hold the body beyond it.
  std::vector<Point> applied_forces() const;
  std::vector<Point> support_forces() const;
  /// For each enclosure, as a share of its volume.
  const Vector &volume_changes() const { return enclosed_changes; }
  /// Whether a node has come to touch, stick or slide, or ceased to, since the last call.
  bool take_contact_change() { return std::exchange(has_contact_changed, false); }

  const Discretization<dim> &space;
  const Enclosures<dim> &enclosures;
  /// For each degree of freedom, about the tangent's diagonal entry. For a pressure, M / mu.
  const DofVector stiffnesses;
  RigidKinematics rigid;
  Contact contact;
  std::vector<LinearizedCell> cells;

private:
  std::optional<Point> linearize_cells(const State &state, const Loading &loading);
  std::vector<Point> shortfall_at_nodes(const State &state, const Loading &loading);
  void linearize_supports(const State &state, const Loading &loading);
  void set_norms(const State &state);
  void add_at_node(int node, const Point &force, DofVector &forces) const;
  DofVector apply_tangent(const DofVector &motion) const;
  FreeVector out_of_balance(Point Contact::Pair::*contact_force) const;

  /// The loads, and those less the internal forces.
  DofVector applied;
  DofVector remainder;
  FreeVector unbalanced;
  DofVector missing;
  /// For each free motion, that of the nodes.
  std::vector<DofVector> rigid_rates;
  Matrix turning_stiffness;
  Vector enclosed_changes;
  /// The inverse stiffnesses, without and with the springs of contact.
  std::array<FreeVector, 2> weights;
  double scale = 0;
  double rounding_floor = 0;
  bool has_contact_changed = false;
};

} // namespace suture
