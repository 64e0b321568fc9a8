// The displacement u = G x is in every element's space. With V the cell's volume and d the
// dimension, its energy u^T K u is
//
//                                    2 mu eps:eps + lambda div div    mu grad:grad + lambda div div
//   shear       G = e1 e2 + e2 e1    4 mu V                           2 mu V
//   rotation    G = e1 e2 - e2 e1    0                                2 mu V
//   dilatation  G = I                (2 mu + d lambda) d V            (mu + d lambda) d V

#include "decomposition/cell_estimates.h"

#include "decomposition/refusal.h"
#include "decomposition/rigid_modes.h"

namespace suture::decomposition {
namespace {

/// A form whose rotations cost more than this share of a shear's energy is taken as the Laplacian.
constexpr double laplacian_share = 0.1;

/// On the element's degrees of freedom. motion() gets the offset from the cell's centre.
template <typename Motion>
Vector interpolate(const MixedSpace &space, int cell, const Motion &motion) {
  const Point centre = space.box(cell).centre();
  Vector values(space.dofs_per_cell);
  auto dof = space.displacement.element_dofs().begin();
  for (const int node : space.displacement.of_cell(cell)) {
    const Point value = motion(space.displacement[node].point - centre);
    for (int axis = 0; axis < space.dimension; ++axis)
      values[*dof++] = value[axis];
  }
  return values;
}

double inner(const Vector &a, const double *b) {
  return std::inner_product(a.begin(), a.end(), b, 0.0);
}

double energy(const CellMatrix &matrix, const Vector &u) {
  double sum = 0;
  for (int i = 0; i < matrix.size; ++i)
    if (u[i] != 0)
      sum += u[i] * inner(u, matrix.row(i));
  return sum;
}

/// The caller's rows are -scale * q div u, so that its functions are scale * q. Returns the lambda
/// of the pressure block.
double scale_pressure(const CellMatrix &matrix, const std::vector<int> &dofs,
                      const Vector &dilatation, int dimension, CellProperties &properties) {
  Vector &integrals = properties.pressure_integrals;
  double work = 0;
  for (std::size_t k = 0; k < dofs.size(); ++k)
    work += integrals[k] * inner(dilatation, matrix.row(dofs[k]));
  const double scale = work == 0 ? 1 : -work / (dimension * inner(integrals, integrals.data()));
  for (double &integral : integrals)
    integral *= scale;
  for (double &mass : properties.pressure_mass)
    mass *= scale * scale;

  double mass_trace = 0;
  double block_trace = 0;
  for (std::size_t k = 0; k < dofs.size(); ++k) {
    mass_trace += properties.pressure_mass[k * dofs.size() + k];
    block_trace += matrix(dofs[k], dofs[k]);
  }
  if (work != 0 || block_trace != 0)
    return block_trace == 0 ? infinity : -mass_trace / block_trace;
  // The caller has left this cell without a pressure.
  integrals.clear();
  properties.pressure_mass.clear();
  return 0;
}

} // namespace

void estimate_properties(const CellMatrix &matrix, const MixedSpace &space, int cell,
                         CellProperties &properties) {
  const int d = space.dimension;
  const Vector dilatation = interpolate(space, cell, [](const Point &x) { return x; });
  const double volume = inner(dilatation, properties.flux.data()) / d;
  const double shear = energy(matrix, interpolate(space, cell, [](const Point &x) {
                                return Point{x[1], x[0], 0};
                              }));
  const double rotation = energy(matrix, interpolate(space, cell, [](const Point &x) {
                                   return Point{x[1], -x[0], 0};
                                 }));
  properties.mu = (shear + rotation) / (4 * volume);
  if (!(properties.mu > 0))
    refuse("The matrix of " + space.cell_text(cell) +
           " does not resist shear. Its displacement block must be positive semidefinite.");
  properties.is_laplacian = rotation > laplacian_share * shear;
  properties.lambda = (energy(matrix, dilatation) / (d * volume) -
                       (properties.is_laplacian ? 1 : 2) * properties.mu) /
                      d;
  if (space.pressure.nodes_per_cell > 0)
    properties.lambda +=
        scale_pressure(matrix, space.pressure.element_dofs(), dilatation, d, properties);

  const Matrix forces = rigid_motion_forces(matrix, space, cell, space.box(cell));
  const double *last = forces.column(properties.is_laplacian ? d : n_rigid_modes(d));
  properties.resists_rigid_motions = std::any_of(
      forces.data(), last, [](double force) { return std::abs(force) > negligible_resistance; });
}

} // namespace suture::decomposition
