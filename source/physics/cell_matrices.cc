#include "physics/cell_matrices.h"

#include "linear/dense.h"

namespace suture {
namespace {

/// Turns the integrals of d_i phi_a d_j phi_b into those of a form, block by block:
/// mu grad u : grad v + transposed_mu grad u^T : grad v + lambda div u div v.
template <int dim>
void form_stiffness(Matrix &matrix, double mu, double transposed_mu, double lambda) {
  for (int b = 0; b < matrix.n_columns(); b += dim)
    for (int a = 0; a < matrix.n_rows(); a += dim) {
      std::array<std::array<double, dim>, dim> products;
      double trace = 0;
#pragma GCC unroll 3
      for (int j = 0; j < dim; ++j) {
        std::copy_n(&matrix(a, b + j), dim, products[j].begin());
        trace += products[j][j];
      }
#pragma GCC unroll 3
      for (int j = 0; j < dim; ++j) {
#pragma GCC unroll 3
        for (int i = 0; i < dim; ++i)
          matrix(a + i, b + j) =
              lambda * products[j][i] + transposed_mu * products[i][j] + (i == j ? mu * trace : 0);
      }
    }
}

void set_product(Matrix &result, const Matrix &transposed, const Matrix &plain) {
  std::fill_n(result.data(), result.size(), 0);
  add_product(result, 1, transposed, Op::transposed, plain, Op::plain);
}

} // namespace

CellMatrices::CellMatrices(const Discretization &discretization)
    : space(discretization), values(space.stiffness_values()), root_weights(values.n_points(), 1) {
  for (int n_nodes = 0; n_nodes <= space.basis.size(); ++n_nodes) {
    const int size = n_nodes * space.dimension();
    workspaces.push_back({Matrix(values.n_points(), size), Matrix(size, size), Matrix(size, 1)});
  }
}

void CellMatrices::reinit(int new_cell) {
  cell = new_cell;
  const int *nodes = space.nodes.of_cell(cell);
  sorted_nodes.clear();
  n_unknowns = 0;
  for (int k = 0; k < space.basis.size(); ++k)
    if (space.places[nodes[k]] != Discretization::none) {
      sorted_nodes.push_back(k);
      n_unknowns += space.restraints.n_free(nodes[k]);
    }
  std::sort(sorted_nodes.begin(), sorted_nodes.end(),
            [&](int a, int b) { return space.places[nodes[a]] < space.places[nodes[b]]; });
  sorted_places.clear();
  for (const int k : sorted_nodes)
    sorted_places.push_back(space.places[nodes[k]]);
  is_partly_held = n_unknowns != workspace().gradients.n_columns();
  compute_gradients();
}

void CellMatrices::compute_gradients() {
  values.reinit(cell);
  Matrix &gradients = workspace().gradients;
  const bool is_3d = space.dimension() == 3;
  for (int q = 0; q < values.n_points(); ++q) {
    root_weights(q, 0) = std::sqrt(values.weight(q));
    Triad weighted = values.jacobian(q).cofactors;
    for (Point &vector : weighted)
      vector = (root_weights(q, 0) / values.jacobian(q).determinant) * vector;
    const Point *reference = values.shapes().gradients(q);
    int column = 0;
    for (const int k : sorted_nodes) {
      const Point gradient = combine(weighted, reference[k]);
      gradients(q, column++) = gradient[0];
      gradients(q, column++) = gradient[1];
      if (is_3d)
        gradients(q, column++) = gradient[2];
    }
  }
}

const Matrix &CellMatrices::stiffness() {
  Matrix &matrix = workspace().stiffness;
  set_product(matrix, workspace().gradients, workspace().gradients);
  const CellMaterial &material = space.materials[cell];
  const auto form = space.dimension() == 2 ? form_stiffness<2> : form_stiffness<3>;
  form(matrix, material.mu, space.is_laplacian() ? 0 : material.mu, material.lambda_in_stiffness());
  if (!is_partly_held)
    return matrix;
  return reduced_stiffness = along_free_directions(transpose(along_free_directions(matrix)));
}

const Matrix &CellMatrices::flux() {
  Matrix &column = workspace().flux;
  set_product(column, workspace().gradients, root_weights);
  return is_partly_held ? reduced_flux = along_free_directions(column) : column;
}

PressureCell CellMatrices::pressure_cell(int first_pressure) {
  PressureCell result;
  result.nodes = sorted_places;
  result.mu = space.materials[cell].mu;
  result.lambda = space.materials[cell].lambda;
  for (const int pressure : space.pressures.of_cells[cell])
    result.pressures.push_back(pressure - first_pressure);

  const int n_pressures = space.pressures.of_cells.length(cell);
  Matrix functions(values.n_points(), n_pressures);
  for (int q = 0; q < values.n_points(); ++q) {
    const CellPressures shapes = space.pressures.shapes(cell, values, q);
    for (int k = 0; k < n_pressures; ++k)
      functions(q, k) = root_weights(q, 0) * shapes[k];
  }
  result.mass = transposed_product(functions, functions);
  result.gradient = Matrix(workspace().gradients.n_columns(), n_pressures);
  add_product(result.gradient, -1, workspace().gradients, Op::transposed, functions, Op::plain);
  if (is_partly_held) {
    close_leaks(result.gradient);
    result.gradient = along_free_directions(result.gradient);
  }
  return result;
}

/// A vertex without a consistent normal lets a little through a curved slip wall, and a constant
/// pressure would do work on it. That flux is taken out of the row of the vertex's own pressure.
void CellMatrices::close_leaks(Matrix &gradient) const {
  for (int i = 0; i < static_cast<int>(sorted_nodes.size()); ++i) {
    const int vertex = sorted_nodes[i];
    if (!space.restraints[space.nodes.of_cell(cell)[vertex]].lacks_consistent_normal)
      continue;
    const Point leak = space.restraints.leak(cell, vertex);
    for (int axis = 0; axis < 3; ++axis)
      gradient(3 * i + axis, vertex) += leak[axis];
  }
}

Matrix CellMatrices::along_free_directions(const Matrix &rows) const {
  const int dimension = space.dimension();
  Matrix result(n_unknowns, rows.n_columns());
  int row = 0;
  int first_source = 0;
  for (const int k : sorted_nodes) {
    const int node = space.nodes.of_cell(cell)[k];
    for (int free = 0; free < space.restraints.n_free(node); ++free, ++row)
      for (int axis = 0; axis < dimension; ++axis) {
        const double factor = space.restraints[node].free_direction(free)[axis];
        for (int column = 0; column < rows.n_columns() && factor != 0; ++column)
          result(row, column) += factor * rows(first_source + axis, column);
      }
    first_source += dimension;
  }
  return result;
}

double CellMatrices::aspect_ratio() const {
  const Mesh &mesh = space.mesh;
  double longest_squared = 0;
  for (const auto &[first, second] : mesh.reference().edges) {
    const Point edge =
        mesh.points[mesh.vertex(cell, first)] - mesh.points[mesh.vertex(cell, second)];
    longest_squared = std::max(longest_squared, dot(edge, edge));
  }
  return std::sqrt(longest_squared) / values.smallest_height(values.n_points() / 2);
}

} // namespace suture
