#include "nonlinear/tangent_solver.h"

#include "decomposition/shared_indices.h"
#include "linear/dense.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

/// A way to make the stand-in definite: the factor s, and whether the cuts have their terms.
struct Remedy {
  double shift;
  bool has_cuts;
};
/// From the mildest on. The last two outweigh all stiffness that comes from stress.
constexpr std::array<Remedy, 6> remedies{
    {{0, true}, {0.05, true}, {0.25, true}, {1, true}, {1, false}, {5, false}}};
/// The cuts' terms take care of most of a pressure, so it needs less of a shift than shear does.
constexpr double pressure_share_of_shift = 0.05;
/// A set-up takes as long as some tens of iterations. With less drift, reusing it costs fewer.
constexpr double largest_drift = 0.03;
constexpr int most_steps = 60;
/// A stand-in that differs from the tangent is not worth solving more exactly.
constexpr double stand_in_tolerance = 0.02;
/// The stiffness against them has the square of this error, times the contrast of the moduli.
constexpr double unit_motion_tolerance = 1e-6;

/// Lanczos's method may stop after the first count, if its error bound rules out an instability.
constexpr int least_lanczos_steps = 3;
constexpr int lanczos_steps = 15;
constexpr double lanczos_tolerance = 1e-3;
/// Closer to 1 than this, the motion is neutral within the errors of the mesh and the solves.
constexpr double unstable_ratio = 1.003;
/// A mode is local if its energy is spread over less than this share of the cells, or this many.
constexpr double local_share = 0.005;
constexpr double local_cells = 3;

/// For each cell, a bit for each face that it shares with another subdomain.
std::vector<std::uint8_t> cut_faces(const LocalMesh &mesh) {
  std::vector<std::uint8_t> faces(mesh.n_cells());
  for (const FaceLink &link : mesh.links)
    if (link.other_rank != mesh.comm.rank() ||
        mesh.cells[link.other_cell].subdomain != mesh.cells[link.cell].subdomain)
      faces[link.cell] |= 1U << link.face;
  return faces;
}

double shift_for(const Tensor2 &stress, const Remedy &remedy) {
  const double mean = dealii::trace(stress) / 3;
  return remedy.shift * (less_isotropic(stress, mean).norm() +
                         (remedy.has_cuts ? pressure_share_of_shift : 2) * std::abs(mean));
}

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

FreeVector scaled(FreeVector vector, double factor) {
  vector.field *= factor;
  for (double &value : vector.rigid)
    value *= factor;
  return vector;
}

} // namespace

template <int dim>
TangentSolver<dim>::TangentSolver(Equilibrium<dim> &equations, FetiSolver<dim> &feti_solver,
                                  const Context &run_context)
    : body(equations), space(body.space), solver(feti_solver), context(run_context) {
  // Its warnings would be about a correction, and Newton's method judges the answer.
  solver.report_to(silent, context.timings);
}

template <int dim>
bool TangentSolver<dim>::set_up(const DofVector &field) {
  const int n_levels = space.settings.finite_strain ? remedies.size() : 1;
  drift = distance = 0;
  for (; shift_level < n_levels; ++shift_level) {
    ++set_ups;
    add_cells(field);
    try {
      solve_field(space.zero_vector(), stand_in_tolerance);
      if (solve_unit_motions())
        return is_set_up = true;
    } catch (const std::runtime_error &) {
      if (body.force_scale() == 0) // nothing is stressed, so the fault is another
        throw;
      context.log.detail("Tangent",
                         fmt::format("no set-up with a shift of {}", remedies[shift_level].shift));
    }
  }
  shift_level = 0;
  return is_set_up = false;
}

template <int dim>
void TangentSolver<dim>::add_cells(const DofVector &field) {
  const Timings::Scope scope(context.timings, "assembly");
  const bool is_finite = space.settings.finite_strain;
  solver.restart(is_finite ? field : space.zero_vector());
  shifts_are_zero = shift_level == 0;
  shifts.assign(shifts_are_zero ? 0 : space.mesh.n_cells(), {});
  const std::vector<std::uint8_t> cuts = cut_faces(space.mesh);
  const std::vector<Tensor2> stresses = is_finite ? nodal_stresses() : std::vector<Tensor2>();
  std::multimap<int, const Contact::Pair *> pairs;
  for (const Contact::Pair &pair : body.contact.pairs())
    if (pair.definite_tangent != Triad{})
      pairs.emplace(pair.node, &pair);

  MixedValues<dim> values(space, space.cell_rule(1));
  CellTangent<dim> tangent(space);
  FaceTerms<dim> face_terms(space);
  const unsigned n_dofs = space.fe->n_dofs_per_cell();
  dealii::FullMatrix<double> cell_matrix(n_dofs);
  const dealii::Vector<double> no_load(n_dofs);
  const std::vector<unsigned> &first = space.node_dofs;
  Matrix matrix;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    matrix = body.cells[cell].matrix;
    CellProperties properties = body.cells[cell].properties;
    const int *nodes = space.nodes.of_cell(cell);
    const int n_nodes = space.nodes.per_cell();
    const CellField cell_field = values.read(cell, field);

    if (is_finite && remedies[shift_level].has_cuts && cuts[cell] != 0) {
      NodalTensors at_nodes;
      for (int a = 0; a < n_nodes; ++a)
        at_nodes[a] = stresses[nodes[a]];
      for (int face = 0; face < space.mesh.n_faces(); ++face)
        if (((cuts[cell] >> face) & 1) != 0) {
          face_terms.reinit(cell, face, cell_field);
          face_terms.add_cut(at_nodes, matrix);
        }
    }
    if (!shifts_are_zero) {
      shifts[cell] = tangent.laplacian(cell, cell_field);
      scale(shifts[cell], shift_for(body.cells[cell].stress, remedies[shift_level]));
      for (int b = 0; b < n_nodes; ++b)
        for (int a = 0; a < n_nodes; ++a)
          for (int i = 0; i < dim; ++i)
            matrix(first[a] + i, first[b] + i) += shifts[cell](a, b);
    }
    // Every cell at a node takes a share of its spring, so that all subdomains there agree.
    for (int a = 0; a < n_nodes && !pairs.empty(); ++a)
      for (auto [entry, end] = pairs.equal_range(nodes[a]); entry != end; ++entry) {
        properties.resists_rigid_motions = true;
        for (int i = 0; i < dim; ++i)
          for (int j = 0; j < dim; ++j)
            matrix(first[a] + i, first[a] + j) +=
                entry->second->definite_tangent[j][i] / entry->second->n_cells;
      }
    symmetrize(matrix);
    cell_matrix.fill(matrix.data());
    solver.add(space.cells[cell], cell_matrix, no_load, properties);
  }
}

template <int dim>
std::vector<Tensor2> TangentSolver<dim>::nodal_stresses() const {
  const auto summed = [&](const std::function<double(int cell)> &term) {
    DofVector sums = space.zero_vector();
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
      const double value = term(cell) / space.materials[cell].mu;
      for (int a = 0; a < space.nodes.n_vertices; ++a)
        sums[space.nodes.dofs[space.nodes.of_cell(cell)[a]]] += value;
    }
    sums.compress(dealii::VectorOperation::add);
    return sums;
  };
  const DofVector weights = summed([](int) { return 1.0; });
  const std::vector<NodeWeights> linear =
      node_weights(space.mesh.shape, 1, space.nodes.unit_points);
  const std::vector<Point> corners = unit_nodes(space.mesh.shape, 1);
  std::vector<int> vertices;
  vertices.reserve(corners.size());
  for (const Point &corner : corners)
    vertices.push_back(nearest_of(space.nodes.unit_points, corner));

  // Between the vertices they are linear, which the faces' rule integrates exactly.
  std::vector<Tensor2> stresses(space.nodes.size());
  std::vector<Point> at_corners(corners.size());
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j <= i; ++j) {
      DofVector means = summed([&](int cell) { return body.cells[cell].stress[i][j]; });
      for (unsigned k = 0; k < means.locally_owned_size(); ++k)
        if (weights.local_element(k) > 0)
          means.local_element(k) /= weights.local_element(k);
      means.update_ghost_values();
      std::vector<Point> at_nodes = space.at_nodes(means);
      for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
        const int *nodes = space.nodes.of_cell(cell);
        for (std::size_t v = 0; v < vertices.size(); ++v)
          at_corners[v] = at_nodes[nodes[vertices[v]]];
        for (int a = space.nodes.n_vertices; a < space.nodes.per_cell(); ++a)
          at_nodes[nodes[a]] = linear[a].image(at_corners.data());
      }
      // Both sides of a face with hanging nodes must have the same.
      at_nodes = space.at_nodes(body.interpolate(at_nodes));
      for (int node = 0; node < space.nodes.size(); ++node)
        stresses[node][i][j] = stresses[node][j][i] = at_nodes[node][0];
    }
  return stresses;
}

template <int dim>
bool TangentSolver<dim>::solve_unit_motions() {
  const auto apply_stand_in = [&](const FreeVector &motion) {
    FreeVector forces = body.apply(motion);
    forces.add(1, apply_shift(motion));
    return forces;
  };
  const int n = body.rigid.size();
  unit_motions.assign(n, body.zero());
  for (int j = 0; j < n; ++j) {
    unit_motions[j].rigid[j] = 1;
    unit_motions[j].field -=
        solve_field(apply_stand_in(unit_motions[j]).field, unit_motion_tolerance);
  }
  rigid_stiffness = Matrix(n, n);
  for (int j = 0; j < n; ++j) {
    const FreeVector forces = apply_stand_in(unit_motions[j]);
    for (int i = 0; i < n; ++i)
      rigid_stiffness(i, j) = unit_motions[i] * forces;
  }
  Matrix symmetric = rigid_stiffness;
  symmetrize(symmetric);
  return Cholesky(symmetric).succeeded();
}

template <int dim>
DofVector TangentSolver<dim>::solve_field(const DofVector &forces, double tolerance) {
  DofVector field = space.zero_vector();
  solver.set_tolerance(tolerance);
  Report report = solver.solve(field, forces);
  report.iterations += total.iterations;
  total = std::move(report);
  field.zero_out_ghost_values();
  return field;
}

template <int dim>
FreeVector TangentSolver<dim>::precondition(const FreeVector &forces, double tolerance) {
  FreeVector correction{solve_field(forces.field, tolerance), Vector(forces.rigid.size())};
  Vector works;
  for (const FreeVector &motion : unit_motions)
    works.push_back(motion * forces);
  const Matrix amplitudes = solve_general(rigid_stiffness, column_matrix(works));
  for (int j = 0; j < amplitudes.n_rows(); ++j)
    correction.add(amplitudes(j, 0), unit_motions[j]);
  return correction;
}

template <int dim>
std::optional<FreeVector> TangentSolver<dim>::solve(const FreeVector &forces, double tolerance,
                                                    bool is_fresh) {
  const auto product = [&](const FreeVector &a, const FreeVector &b) {
    return body.product(a, b, true);
  };
  FreeVector correction = body.zero();
  FreeVector residual = forces;
  double size = std::sqrt(product(residual, residual));
  const double goal = std::max(tolerance * size, body.rounding() / 10);
  std::vector<FreeVector> directions;
  std::vector<FreeVector> images;
  const int limit = is_fresh ? most_steps : 2 * fresh_steps + 4;
  // As long as the stand-in does as well as it is asked to, it is asked for all that is left.
  bool is_faithful = shifts_are_zero && fresh_steps <= 2 && is_fresh;
  while (size > goal) {
    if (static_cast<int>(images.size()) == limit) {
      context.log.detail(
          "Tangent",
          fmt::format("{} steps leave {:.3g} times the residual asked for", limit, size / goal));
      return {};
    }
    const double asked = std::max(0.7 * goal / size, is_faithful ? 0 : stand_in_tolerance);
    FreeVector direction = precondition(residual, asked);
    FreeVector image = body.apply(direction);
    for (std::size_t k = 0; k < images.size(); ++k) {
      const double overlap = product(image, images[k]);
      image.add(-overlap, images[k]);
      direction.add(-overlap, directions[k]);
    }
    const double norm = std::sqrt(product(image, image));
    directions.push_back(scaled(std::move(direction), 1 / norm));
    images.push_back(scaled(std::move(image), 1 / norm));
    const double step = product(residual, images.back());
    correction.add(step, directions.back());
    residual.add(-step, images.back());
    const double earlier = std::exchange(size, std::sqrt(product(residual, residual)));
    is_faithful = size < 3 * asked * earlier && is_faithful;
  }
  if (is_fresh)
    fresh_steps = static_cast<int>(images.size());
  return std::isfinite(size) ? std::optional(correction) : std::nullopt;
}

template <int dim>
void TangentSolver<dim>::move(const DofVector &correction, double share) {
  if (!space.settings.finite_strain)
    return;
  // A stiff cell that turns a little is far out of line for the soft ones.
  const std::vector<Point> motions = space.at_nodes(correction);
  distance += share * largest_length(motions, space.comm);
  Vector sums(2);
  double softest = infinity;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const int *nodes = space.nodes.of_cell(cell);
    double slope = 0;
    for (int a = 1; a < space.nodes.n_vertices; ++a)
      slope =
          std::max(slope, length(motions[nodes[a]] - motions[nodes[0]]) /
                              length(space.nodes.points[nodes[a]] - space.nodes.points[nodes[0]]));
    sums[0] += space.volumes[cell] * space.materials[cell].mu * slope * slope;
    sums[1] += space.volumes[cell];
    softest = std::min(softest, space.materials[cell].mu);
  }
  space.comm.sum_in_place(sums);
  drift += share * std::sqrt(sums[0] / sums[1] / space.comm.min(softest));
}

template <int dim>
bool TangentSolver<dim>::is_reusable() const {
  return is_set_up && drift < largest_drift;
}

template <int dim>
FreeVector TangentSolver<dim>::apply_shift(const FreeVector &correction, Vector *energies) const {
  if (shifts_are_zero)
    return body.zero();
  const DofVector motion = body.expand(correction);
  DofVector forces = space.zero_vector();
  MixedValues<dim> values(space, space.cell_rule(1));
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    const CellField x = values.read(cell, motion);
    CellField y;
    double energy = 0;
    for (int a = 0; a < space.nodes.per_cell(); ++a) {
      for (int b = 0; b < space.nodes.per_cell(); ++b)
        y.vectors[a] += shifts[cell](b, a) * x.vectors[b];
      energy += dot(x.vectors[a], y.vectors[a]);
    }
    values.distribute(cell, y, forces);
    if (energies != nullptr)
      energies->push_back(energy);
  }
  forces.compress(dealii::VectorOperation::add);
  return body.reduce(forces);
}

template <int dim>
std::optional<Instability> TangentSolver<dim>::find_instability() {
  if (shifts_are_zero)
    return {};
  // Lanczos's method in the product of G, from forces that have a part in every mode.
  FreeVector start = body.zero();
  for (int node = 0; node < space.nodes.size(); ++node)
    for (int axis = 0; axis < dim && space.owns(node); ++axis) {
      const DofIndex dof = space.nodes.dofs[node] + axis;
      start.field[dof] = decomposition::random_value(dof);
    }
  FreeVector next = precondition(apply_shift(start), lanczos_tolerance);
  std::vector<FreeVector> basis;
  std::vector<FreeVector> images;
  Matrix projected(lanczos_steps, lanczos_steps);
  for (int j = 0; j < lanczos_steps; ++j) {
    const FreeVector image = apply_shift(next);
    const double norm = std::sqrt(next * image);
    if (!(norm > 0) ||
        (j >= least_lanczos_steps && is_clearly_stable(block(projected, 0, j, 0, j), norm)))
      break;
    basis.push_back(scaled(next, 1 / norm));
    images.push_back(scaled(image, 1 / norm));
    next = precondition(images[j], lanczos_tolerance);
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
  Instability instability = locate(mode);
  instability.strength = remedies[shift_level].shift * (1 - 1 / unstable.values.back());
  return instability;
}

template <int dim>
Instability TangentSolver<dim>::locate(const FreeVector &mode) const {
  Vector energies;
  apply_shift(mode, &energies);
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

template class TangentSolver<2>;
template class TangentSolver<3>;

} // namespace suture
