#include "nonlinear/stand_in.h"

#include "linear/dense.h"

namespace suture {
namespace {

/// The cuts' terms take care of most of a pressure, so it needs less of a shift than shear does.
constexpr double pressure_share_of_shift = 0.05;
/// No stress on a cut fits the cells on both sides. Too little pressure there buckles the thin
/// flaps of a subdomain, and too much does harm only from about mu on. So the cuts get more: this
/// share of mu, or of their stress if that is less.
constexpr double extra_pressure_over_mu = 0.4;
constexpr double extra_pressure_over_stress = 0.1;

/// For each cell, a bit for each face that it shares with another subdomain.
std::vector<std::uint8_t> cut_faces(const LocalMesh &mesh) {
  std::vector<std::uint8_t> faces(mesh.n_cells());
  for (const FaceLink &link : mesh.links)
    if (link.other_rank != mesh.comm.rank() ||
        mesh.cells[link.other_cell].subdomain != mesh.cells[link.cell].subdomain)
      faces[link.cell] |= 1U << link.face;
  return faces;
}

double shift_for(const LinearizedCell &cell, const Remedy &remedy) {
  const double pressure_share = remedy.cells == Remedy::Cells::at_cuts ? 0
                                : remedy.has_cuts                      ? pressure_share_of_shift
                                                                       : 2;
  return remedy.shift *
         (cell.shear_stress + pressure_share * std::abs(dealii::trace(cell.stress) / 3));
}

} // namespace

template <int dim>
void StandIn<dim>::assemble(const DofVector &field, const Remedy &remedy, FetiSolver<dim> &solver) {
  const bool is_finite = space.settings.finite_strain;
  solver.restart(is_finite ? field : space.zero_vector());
  shift_factor = remedy.shift;
  shifts.assign(remedy.shift == 0 ? 0 : space.mesh.n_cells(), {});
  const std::vector<std::uint8_t> cuts = cut_faces(space.mesh);
  const std::vector<Tensor2> stresses = is_finite ? stresses_on_cuts() : std::vector<Tensor2>();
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

    if (is_finite && remedy.has_cuts && cuts[cell] != 0) {
      NodalTensors at_nodes;
      for (int a = 0; a < n_nodes; ++a)
        at_nodes[a] = stresses[nodes[a]];
      for (int face = 0; face < space.mesh.n_faces(); ++face)
        if (((cuts[cell] >> face) & 1) != 0) {
          face_terms.reinit(cell, face, cell_field);
          face_terms.add_cut(at_nodes, matrix);
        }
    }
    if (remedy.shift > 0 && (remedy.cells == Remedy::Cells::all || cuts[cell] != 0)) {
      shifts[cell] = tangent.laplacian(cell, cell_field);
      scale(shifts[cell], shift_for(body.cells[cell], remedy));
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

/// Means over the cells at each vertex, with more weight on soft ones. They are the ones that need
/// the cuts' terms.
template <int dim>
std::vector<Tensor2> StandIn<dim>::stresses_on_cuts() const {
  const Nodes &nodes = space.nodes;
  const auto summed = [&](const std::function<double(int cell)> &term) {
    DofVector sums = space.zero_vector();
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
      const double value = term(cell) / space.materials[cell].mu;
      for (int a = 0; a < nodes.n_vertices; ++a)
        sums[nodes.dofs[nodes.of_cell(cell)[a]]] += value;
    }
    sums.compress(dealii::VectorOperation::add);
    return sums;
  };
  const auto with_extra_pressure = [&](int cell) {
    const Tensor2 &stress = body.cells[cell].stress;
    return less_isotropic(stress, std::min(extra_pressure_over_mu * space.materials[cell].mu,
                                           extra_pressure_over_stress * stress.norm()));
  };
  const DofVector weights = summed([](int) { return 1.0; });
  const std::vector<NodeWeights> linear = node_weights(space.mesh.shape, 1, nodes.unit_points);
  const std::vector<Point> corners = unit_nodes(space.mesh.shape, 1);
  std::vector<int> vertices;
  vertices.reserve(corners.size());
  for (const Point &corner : corners)
    vertices.push_back(nearest_of(nodes.unit_points, corner));

  // Between the vertices they are linear, which the faces' rule integrates exactly.
  std::vector<Tensor2> stresses(nodes.size());
  std::vector<Point> at_corners(corners.size());
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j <= i; ++j) {
      DofVector means = summed([&](int cell) { return with_extra_pressure(cell)[i][j]; });
      for (unsigned k = 0; k < means.locally_owned_size(); ++k)
        if (weights.local_element(k) > 0)
          means.local_element(k) /= weights.local_element(k);
      means.update_ghost_values();
      std::vector<Point> at_nodes = space.at_nodes(means);
      for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
        const int *own = nodes.of_cell(cell);
        for (std::size_t v = 0; v < vertices.size(); ++v)
          at_corners[v] = at_nodes[own[vertices[v]]];
        for (int a = nodes.n_vertices; a < nodes.per_cell(); ++a)
          at_nodes[own[a]] = linear[a].image(at_corners.data());
      }
      // Both sides of a face with hanging nodes must have the same.
      at_nodes = space.at_nodes(body.interpolate(at_nodes));
      for (int node = 0; node < nodes.size(); ++node)
        stresses[node][i][j] = stresses[node][j][i] = at_nodes[node][0];
    }
  return stresses;
}

template <int dim>
FreeVector StandIn<dim>::apply_shift(const FreeVector &correction, Vector *energies) const {
  if (shift_factor == 0)
    return body.zero();
  const DofVector motion = body.expand(correction);
  DofVector forces = space.zero_vector();
  MixedValues<dim> values(space, space.cell_rule(1));
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    if (shifts[cell].empty())
      continue;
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
      (*energies)[cell] = energy;
  }
  forces.compress(dealii::VectorOperation::add);
  return body.reduce(forces);
}

template class StandIn<2>;
template class StandIn<3>;

} // namespace suture
