#include "decomposition/rigid_modes.h"

#include "linear/dense.h"
#include "linear/small_products.h"

namespace suture::decomposition {
namespace {

/// A constraint that a mode violates by less than this reproduces it.
constexpr double interpolation_tolerance = 1e-11;

using ModeRow = std::array<double, 6>;

ModeRow mode_values(const MixedSpace &space, int node, int component) {
  ModeRow row{};
  for (int mode = 0; mode < n_rigid_modes(space.dimension); ++mode)
    row[mode] =
        rigid_mode(mode, space.displacement[node].point, space.bounds, space.dimension)[component];
  return row;
}

/// By how much each mode violates a component's constraint.
ModeRow violations(const MixedSpace &space, int node, int component) {
  ModeRow row = mode_values(space, node, component);
  for (const FieldNodes::Master &master : space.displacement.masters(node, component)) {
    const ModeRow values = mode_values(space, master.node, master.component);
    for (std::size_t mode = 0; mode < row.size(); ++mode)
      row[mode] -= master.weight * values[mode];
  }
  return row;
}

Matrix matrix_of(const std::vector<ModeRow> &rows, int n_modes) {
  Matrix matrix(static_cast<int>(rows.size()), n_modes);
  for (int i = 0; i < matrix.n_rows(); ++i)
    for (int mode = 0; mode < n_modes; ++mode)
      matrix(i, mode) = rows[i][mode];
  return matrix;
}

std::vector<int> constrained_nodes(const DecomposedSpace &decomposed, int piece) {
  const FieldNodes &nodes = decomposed.space.displacement;
  std::vector<int> list;
  for (const int cell : decomposed.pieces.cells[piece])
    for (const int node : nodes.of_cell(cell))
      if (nodes.is_constrained(node))
        list.push_back(node);
  std::sort(list.begin(), list.end());
  list.erase(std::unique(list.begin(), list.end()), list.end());
  return list;
}

} // namespace

Point rigid_mode(int mode, const Point &point, const Bounds &body, int dimension) {
  if (mode < dimension)
    return unit_vector(mode);
  return cross(unit_vector(dimension == 2 ? 2 : mode - 3), point - body.centre()) / body.diameter();
}

Matrix rigid_motion_forces(const CellMatrix &matrix, const MixedSpace &space, int cell,
                           const Bounds &body) {
  const std::vector<int> &dofs = space.displacement.element_dofs();
  const double stiffness = matrix.largest_diagonal(dofs);
  Matrix motions(n_rigid_modes(space.dimension), matrix.size);
  for (int mode = 0; mode < motions.n_rows(); ++mode) {
    auto dof = dofs.begin();
    for (const int node : space.displacement.of_cell(cell)) {
      const Point motion = rigid_mode(mode, space.displacement[node].point, body, space.dimension);
      for (int axis = 0; axis < space.dimension; ++axis)
        motions(mode, *dof++) = motion[axis];
    }
  }
  Matrix forces(matrix.size, motions.n_rows());
  multiply_panels(whole(forces), 0, 1 / stiffness,
                  {const_cast<double *>(matrix.entries), matrix.size, matrix.size, matrix.size},
                  {motions.data(), motions.n_rows(), 1});
  return select_rows(forces, dofs);
}

void set_rigid_modes(const DecomposedSpace &decomposed, int piece, int n_modes, Matrix forces,
                     SubdomainSystem &subdomain) {
  const MixedSpace &space = decomposed.space;
  const FieldNodes &nodes = space.displacement;
  subdomain.modes = Matrix(decomposed.displacement.n_unknowns(piece), n_modes);
  for (int mode = 0; mode < n_modes; ++mode) {
    double *value = subdomain.modes.column(mode);
    for (const int node : decomposed.displacement.nodes_of(piece)) {
      const Point motion = rigid_mode(mode, nodes[node].point, space.bounds, space.dimension);
      for (int axis = 0; axis < space.dimension; ++axis)
        if (nodes[node].is_free(axis))
          *value++ = motion[axis];
    }
  }

  // On a curved face a hanging node lies a little off its masters' surface. That resists a rotation
  // too weakly to hold the piece.
  std::vector<ModeRow> held;
  std::vector<ModeRow> resisted;
  const auto is_violated = [](double value) { return std::abs(value) > interpolation_tolerance; };
  for (const int node : constrained_nodes(decomposed, piece))
    for (int axis = 0; axis < space.dimension; ++axis) {
      if (nodes[node].is_free(axis))
        continue;
      const ModeRow row = violations(space, node, axis);
      if (std::any_of(row.begin(), row.begin() + space.dimension, is_violated))
        held.push_back(row);
      else if (std::any_of(row.begin(), row.begin() + n_modes, is_violated))
        resisted.push_back(row);
    }
  subdomain.restrained_modes = matrix_of(held, n_modes);

  if (!forces.empty())
    forces = block(forces, 0, forces.n_rows(), 0, n_modes);
  forces = join_rows(forces, matrix_of(resisted, n_modes));
  if (forces.empty())
    return;
  Matrix basis(n_modes, 0);
  extend_basis(basis, transpose(compress_rows(std::move(forces))), negligible_resistance);
  subdomain.elastic_restraints = transpose(basis);
}

} // namespace suture::decomposition
