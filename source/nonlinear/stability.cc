#include "nonlinear/stability.h"

#include "decomposition/shared_indices.h"
#include "linear/dense.h"

namespace suture {
namespace {

/// Lanczos's method may stop after the first count, if its error bound rules out an instability.
constexpr int least_lanczos_steps = 3;
constexpr int lanczos_steps = 15;
constexpr double lanczos_tolerance = 1e-3;
/// Closer to 1 than this, the motion is neutral within the errors of the mesh and the solves.
constexpr double unstable_ratio = 1.003;
/// A mode is local if its energy is spread over less than this share of the cells, or this many.
constexpr double local_share = 0.005;
constexpr double local_cells = 3;

/// From Lanczos's matrix and its next off-diagonal entry. The margin is for a mode that the start
/// has little of, and that has not shown yet.
bool is_clearly_stable(const Matrix &projected, double next_entry) {
  constexpr double margin = 3;
  const Eigenpairs pairs = eigenpairs_above(projected, -1);
  const int last = static_cast<int>(pairs.values.size()) - 1;
  return pairs.values[last] +
             margin * next_entry * std::abs(pairs.vectors(projected.n_rows() - 1, last)) <
         1;
}

template <int dim>
Instability locate(const Discretization<dim> &space, const StandIn<dim> &stand_in,
                   const FreeVector &mode) {
  Vector energies(space.mesh.n_cells());
  stand_in.apply_shift(mode, &energies);
  Vector sums(2);
  double densest = 0;
  Point place{};
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    sums[0] += energies[cell];
    sums[1] += energies[cell] * energies[cell];
    if (energies[cell] / space.volumes[cell] > densest) {
      densest = energies[cell] / space.volumes[cell];
      place = space.mesh.cells[cell].centre;
    }
  }
  space.comm.sum_in_place(sums);
  const bool has_place = densest == space.comm.max(densest);
  const double n_cells_in_mode = sums[0] * sums[0] / sums[1];
  return {space.comm.all_gather(std::vector<Point>(has_place ? 1 : 0, place))[0],
          n_cells_in_mode < std::max(local_cells, local_share * space.mesh.n_global_cells)};
}

} // namespace

template <int dim>
std::optional<Instability> find_instability(const Equilibrium<dim> &body,
                                            const StandIn<dim> &stand_in,
                                            const StandInSolve &solve) {
  const Discretization<dim> &space = body.space;
  if (stand_in.shift() == 0)
    return {};
  // Lanczos's method in the product of G, from forces that have a part in every mode.
  FreeVector start = body.zero();
  for (int node = 0; node < space.nodes.size(); ++node)
    for (int axis = 0; axis < dim && space.owns(node); ++axis) {
      const DofIndex dof = space.nodes.dofs[node] + axis;
      start.field[dof] = decomposition::random_value(dof);
    }
  FreeVector next = solve(stand_in.apply_shift(start), lanczos_tolerance);
  std::vector<FreeVector> basis;
  std::vector<FreeVector> images;
  Matrix projected(lanczos_steps, lanczos_steps);
  for (int j = 0; j < lanczos_steps; ++j) {
    const FreeVector image = stand_in.apply_shift(next);
    const double norm = std::sqrt(next * image);
    if (!(norm > 0) ||
        (j >= least_lanczos_steps && is_clearly_stable(block(projected, 0, j, 0, j), norm)))
      break;
    basis.push_back(next.times(1 / norm));
    images.push_back(image.times(1 / norm));
    next = solve(images[j], lanczos_tolerance);
    for (int i = 0; i <= j; ++i) {
      projected(i, j) = projected(j, i) = images[i] * next;
      next.add(-projected(i, j), basis[i]);
    }
  }
  const int n = static_cast<int>(basis.size());
  const Eigenpairs unstable = eigenpairs_above(block(projected, 0, n, 0, n), unstable_ratio);
  if (unstable.values.empty())
    return {};
  FreeVector mode = body.zero();
  for (int j = 0; j < n; ++j)
    mode.add(unstable.vectors(j, unstable.vectors.n_columns() - 1), basis[j]);
  Instability instability = locate(space, stand_in, mode);
  instability.strength = stand_in.shift() * (1 - 1 / unstable.values.back());
  return instability;
}

template std::optional<Instability> find_instability(const Equilibrium<2> &, const StandIn<2> &,
                                                     const StandInSolve &);
template std::optional<Instability> find_instability(const Equilibrium<3> &, const StandIn<3> &,
                                                     const StandInSolve &);

} // namespace suture
