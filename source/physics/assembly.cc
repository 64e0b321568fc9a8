// The matrix of a cell is
//
//   | K   B^T        |      K: grad v : C : grad u, with the tangent C of the material law
//   | B  -M / lambda |      B: -q div u      M: q p
//
// All of it comes from the matrix G of the shape functions' derivatives, with a row for each
// quadrature point times the root of its weight. C is constant in a cell, so K is a sum of blocks
// of G^T G, and B^T is -G^T Q with the pressure functions in Q. As products of matrices, that is
// ten times as fast as the loop over points and pairs of functions.
//
// An axisymmetric model has a third block in G: the hoop strain, which is the entry zz of the
// gradient and comes from u_x alone.

#include "physics/assembly.h"

#include "linear/dense.h"
#include "physics/mixed_values.h"

namespace suture {
namespace {

void set_product(Matrix &result, double factor, const Matrix &transposed, const Matrix &plain) {
  std::fill_n(result.data(), result.size(), 0);
  add_product(result, factor, transposed, Op::transposed, plain, Op::plain);
}

template <int dim>
class CellAssembler {
public:
  explicit CellAssembler(const Discretization<dim> &discretization)
      : matrix(discretization.fe->n_dofs_per_cell()), space(discretization),
        values(space, space.cell_rule(space.stiffness_degree())), n_nodes(values.n_nodes()),
        n_pressures(static_cast<int>(space.pressure_dofs.size())),
        n_columns((space.is_axisymmetric() ? 3 : dim) * n_nodes),
        derivatives(values.n_points(), n_columns), functions(values.n_points(), n_pressures + 1),
        products(n_columns, n_columns), couplings(n_columns, n_pressures + 1),
        masses(n_pressures + 1, n_pressures + 1), column(n_nodes) {
    properties.is_laplacian = space.is_laplacian();
    properties.flux.resize(matrix.m());
  }

  void assemble(int cell) {
    const CellMaterial &material = space.materials[cell];
    properties.mu = material.mu;
    properties.lambda = material.effective_lambda();
    properties.resists_rigid_motions = space.is_axisymmetric() || space.foundations.count(cell) > 0;
    tabulate(cell);
    set_stiffness(*material.assembled_law);
    add_springs(cell);
    set_couplings();
    close_leaks(cell);
    set_pressure_blocks(material);
  }

  dealii::FullMatrix<double> matrix;
  CellProperties properties;

private:
  static constexpr int hoop = 2;

  /// One entry of the tangent: d_k v_i C_ikjl d_l u_j.
  struct Term {
    int k;
    int l;
    double modulus;
  };

  /// G has its columns axis by axis. Q has the pressure functions, and last the constant 1.
  void tabulate(int cell) {
    values.reinit(cell);
    const int n_used =
        space.materials[cell].has_pressure_unknowns() ? space.n_pressures_of(cell) : 0;
    for (int q = 0; q < values.n_points(); ++q) {
      const double root = std::sqrt(values.weight(q));
      for (int a = 0; a < n_nodes; ++a)
        for (int k = 0; k < dim; ++k)
          derivatives(q, k * n_nodes + a) = root * values.scalar().shape_grad(a, q)[k];
      if (space.is_axisymmetric())
        for (int a = 0; a < n_nodes; ++a)
          derivatives(q, hoop * n_nodes + a) = root * values.hoop_strain(a, q);
      const CellPressures shapes = values.pressure_shapes(q);
      for (int k = 0; k < n_pressures; ++k)
        functions(q, k) = k < n_used ? root * shapes[k] : 0;
      functions(q, n_pressures) = root;
    }
  }

  /// The entries of the gradient that a component enters. An entry's column is its block in G.
  std::vector<std::pair<int, int>> entries_of(int component) const {
    std::vector<std::pair<int, int>> entries(dim);
    for (int k = 0; k < dim; ++k)
      entries[k] = {component, k};
    if (space.is_axisymmetric() && component == 0)
      entries.emplace_back(hoop, hoop);
    return entries;
  }

  void list_terms(const MaterialLaw &law) {
    const Tensor4 tangent = law.tangent({});
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j) {
        terms[i][j].clear();
        for (const auto &[m, k] : entries_of(i))
          for (const auto &[n, l] : entries_of(j))
            if (tangent[m][k][n][l] != 0)
              terms[i][j].push_back({k, l, tangent[m][k][n][l]});
      }
  }

  void set_stiffness(const MaterialLaw &law) {
    if (std::exchange(law_of_terms, &law) != &law)
      list_terms(law);
    set_product(products, 1, derivatives, derivatives);
    for (int b = 0; b < n_nodes; ++b)
      for (int j = 0; j < dim; ++j)
        for (int i = 0; i < dim; ++i) {
          std::fill(column.begin(), column.end(), 0);
          for (const Term &term : terms[i][j]) {
            const double *source = &products(term.k * n_nodes, term.l * n_nodes + b);
#pragma omp simd
            for (int a = 0; a < n_nodes; ++a)
              column[a] += term.modulus * source[a];
          }
          double *row = &matrix(space.node_dofs[b] + j, i);
          for (int a = 0; a < n_nodes; ++a)
            row[space.node_dofs[a]] = column[a];
        }
  }

  void add_springs(int cell) {
    for (const Spring &spring : springs_of(space.foundations, cell))
      for (int i = 0; i < dim; ++i)
        matrix(space.node_dofs[spring.node] + i, space.node_dofs[spring.other_node] + i) +=
            spring.stiffness[i];
  }

  void set_couplings() {
    set_product(couplings, -1, derivatives, functions);
    if (space.is_axisymmetric())
      for (int k = 0; k <= n_pressures; ++k)
        for (int a = 0; a < n_nodes; ++a)
          couplings(a, k) += couplings(hoop * n_nodes + a, k);
  }

  /// A vertex without a consistent normal lets a little through a curved slip wall, and a constant
  /// pressure would do work on it. That flux is taken out of the row of the vertex's own pressure.
  void close_leaks(int cell) {
    if (!space.has_continuous_pressure() || !space.materials[cell].has_pressure_unknowns())
      return;
    for (int vertex = 0; vertex < space.nodes.n_vertices; ++vertex)
      if (space.restraints[space.nodes.of_cell(cell)[vertex]].lacks_consistent_normal) {
        const Point leak = space.restraints.leak(cell, vertex);
        for (int axis = 0; axis < dim; ++axis)
          couplings(axis * n_nodes + vertex, vertex) += leak[axis];
      }
  }

  void set_pressure_blocks(const CellMaterial &material) {
    for (int a = 0; a < n_nodes; ++a)
      for (int i = 0; i < dim; ++i) {
        const unsigned dof = space.node_dofs[a] + i;
        properties.flux[dof] = -couplings(i * n_nodes + a, n_pressures);
        for (int k = 0; k < n_pressures; ++k)
          matrix(dof, space.pressure_dofs[k]) = matrix(space.pressure_dofs[k], dof) =
              couplings(i * n_nodes + a, k);
      }

    const bool has_pressure = material.has_pressure_unknowns();
    set_product(masses, 1, functions, functions);
    properties.pressure_integrals.clear();
    properties.pressure_mass.clear();
    for (int k = 0; k < n_pressures; ++k) {
      for (int l = 0; l < n_pressures; ++l)
        matrix(space.pressure_dofs[k], space.pressure_dofs[l]) =
            has_pressure ? -masses(k, l) / material.lambda : 0;
      if (has_pressure) {
        properties.pressure_integrals.push_back(masses(k, n_pressures));
        std::copy_n(masses.column(k), n_pressures, std::back_inserter(properties.pressure_mass));
      }
    }
  }

  const Discretization<dim> &space;
  MixedValues<dim> values;
  int n_nodes;
  int n_pressures;
  int n_columns;
  /// G, Q, G^T G, -G^T Q and Q^T Q.
  Matrix derivatives;
  Matrix functions;
  Matrix products;
  Matrix couplings;
  Matrix masses;
  Vector column;
  const MaterialLaw *law_of_terms = nullptr;
  std::array<std::array<std::vector<Term>, dim>, dim> terms;
};

} // namespace

template <int dim>
void assemble_system(const Discretization<dim> &space, FetiSolver<dim> &solver, Log &log) {
  CellAssembler<dim> assembler(space);
  const dealii::Vector<double> no_load(space.fe->n_dofs_per_cell());
  const int n_cells = space.mesh.n_cells();
  space.comm.collectively([&] {
    for (int cell = 0; cell < n_cells; ++cell) {
      assembler.assemble(cell);
      solver.add(space.cells[cell], assembler.matrix, no_load, assembler.properties);
      if (cell + 1 == n_cells ||
          space.mesh.cells[cell + 1].subdomain != space.mesh.cells[cell].subdomain)
        log.progress("Assembling", (cell + 1.0) / n_cells);
    }
  });
}

template void assemble_system(const Discretization<2> &, FetiSolver<2> &, Log &);
template void assemble_system(const Discretization<3> &, FetiSolver<3> &, Log &);

} // namespace suture
