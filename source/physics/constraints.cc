#include "physics/constraints.h"

namespace suture {
namespace {

using Constraints = dealii::AffineConstraints<double>;

/// A slope under this is rounding, and would only make a wall along the axes look oblique.
constexpr double negligible_slope = 1e-14;

/// Solves "held direction . u = 0" for as many components as there are held directions, by
/// elimination with the largest pivots.
void add_restraint(DofIndex first_dof, const Restraint &restraint, int dimension,
                   Constraints &constraints) {
  Triad rows = restraint.directions;
  std::array<int, 3> pivots{};
  for (int k = 0; k < restraint.n_held; ++k) {
    pivots[k] = main_axis(rows[k]);
    rows[k] = rows[k] / rows[k][pivots[k]];
    for (int other = 0; other < restraint.n_held; ++other)
      if (other != k)
        rows[other] -= rows[other][pivots[k]] * rows[k];
  }
  for (int k = 0; k < restraint.n_held; ++k) {
    constraints.add_line(first_dof + pivots[k]);
    for (int axis = 0; axis < dimension; ++axis)
      if (axis != pivots[k] && std::abs(rows[k][axis]) > negligible_slope)
        constraints.add_entry(first_dof + pivots[k], first_dof + axis, -rows[k][axis]);
  }
}

template <int dim>
std::vector<DofIndex> pressures_of(const Discretization<dim> &space, int cell) {
  std::vector<dealii::types::global_dof_index> all(space.fe->n_dofs_per_cell());
  space.cells[cell]->get_dof_indices(all);
  std::vector<DofIndex> dofs;
  dofs.reserve(space.pressure_dofs.size());
  for (const unsigned i : space.pressure_dofs)
    dofs.push_back(all[i]);
  return dofs;
}

template <int dim>
void drop_unused_cell_pressures(const Discretization<dim> &space, Constraints &constraints) {
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const std::size_t n_used =
        space.materials[cell].has_pressure_unknowns() ? space.n_pressures_of(cell) : 0;
    if (n_used < space.pressure_dofs.size())
      for (std::vector<DofIndex> dofs = pressures_of(space, cell); dofs.size() > n_used;
           dofs.pop_back())
        constraints.add_line(dofs.back());
  }
}

/// What is known of a continuous pressure at a vertex, from all its cells.
enum PressureUse { unused, in_frozen_cells, in_deformable_cell };

template <int dim>
DofVector pressure_uses(const Discretization<dim> &space) {
  DofVector uses = space.zero_vector();
  const auto is_free = [&](int node) { return space.restraints.n_free(node) > 0; };
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    if (!space.materials[cell].has_pressure_unknowns())
      continue;
    const int *nodes = space.nodes.of_cell(cell);
    const double use = std::any_of(nodes, nodes + space.nodes.per_cell(), is_free)
                           ? in_deformable_cell
                           : in_frozen_cells;
    for (const DofIndex dof : pressures_of(space, cell)) {
      uses[dof] = std::max(uses[dof], use);
      if (const auto *masters = space.hanging_nodes.get_constraint_entries(dof))
        for (const auto &[master, weight] : *masters)
          uses[master] = std::max(uses[master], use);
    }
  }
  uses.compress(dealii::VectorOperation::max);
  uses.update_ghost_values();
  return uses;
}

/// A tetrahedron in a corner with held faces cannot deform, and nothing would fix the pressure at
/// its tip. It becomes the mean of the cell's other pressures.
template <int dim>
void tie_frozen_tips(const Discretization<dim> &space, const DofVector &uses,
                     Constraints &constraints) {
  struct Tip {
    DofIndex dof;
    int n_masters;
    Point cell_centre;
    std::array<DofIndex, 8> masters;
  };
  std::vector<Tip> tips;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const std::vector<DofIndex> dofs = pressures_of(space, cell);
    Tip tip{0, 0, space.mesh.cells[cell].centre, {}};
    for (const DofIndex dof : dofs)
      if (uses[dof] == in_deformable_cell)
        tip.masters[tip.n_masters++] = dof;
    for (const DofIndex dof : dofs)
      if (uses[dof] == in_frozen_cells && tip.n_masters > 0) {
        tip.dof = dof;
        tips.push_back(tip);
      }
  }
  for_each_dof(space.exchange.share(tips), [&](const std::vector<Tip> &choices) {
    const Tip &tip = *std::max_element(choices.begin(), choices.end(), [](auto &a, auto &b) {
      return std::pair(a.n_masters, a.cell_centre) < std::pair(b.n_masters, b.cell_centre);
    });
    const auto is_known = [&](DofIndex dof) { return constraints.can_store_line(dof); };
    if (constraints.is_constrained(tip.dof) ||
        !std::all_of(tip.masters.begin(), tip.masters.begin() + tip.n_masters, is_known))
      return;
    constraints.add_line(tip.dof);
    for (int k = 0; k < tip.n_masters; ++k)
      constraints.add_entry(tip.dof, tip.masters[k], 1.0 / tip.n_masters);
  });
}

template <int dim>
void constrain_vertex_pressures(const Discretization<dim> &space, Constraints &constraints) {
  const DofVector uses = pressure_uses(space);
  tie_frozen_tips(space, uses, constraints);
  std::vector<dealii::types::global_dof_index> dofs(space.fe->n_dofs_per_cell());
  for (const auto &cell : space.dof_handler.active_cell_iterators())
    if (!cell->is_artificial()) {
      cell->get_dof_indices(dofs);
      for (const unsigned i : space.pressure_dofs)
        if (uses[dofs[i]] == unused && !constraints.is_constrained(dofs[i]))
          constraints.add_line(dofs[i]);
    }
}

} // namespace

template <int dim>
void make_constraints(const Discretization<dim> &space, Constraints &constraints) {
  constraints.merge(space.hanging_nodes);
  for (const auto &[dof, restraint] : space.restraints.all())
    if (!space.hanging_nodes.is_constrained(dof))
      add_restraint(dof, restraint, dim, constraints);
  if (space.has_continuous_pressure())
    constrain_vertex_pressures(space, constraints);
  else
    drop_unused_cell_pressures(space, constraints);
  constraints.close();
}

template void make_constraints(const Discretization<2> &, Constraints &);
template void make_constraints(const Discretization<3> &, Constraints &);

} // namespace suture
