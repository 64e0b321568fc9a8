#include "nonlinear/cell_tangent.h"

#include "linear/dense.h"
#include "linear/vectorize.h"
#include "physics/point_mechanics.h"

namespace suture {
namespace {

constexpr int hoop = 2;

int pair_number(int i, int j) { return j * (j + 1) / 2 + i; }

void clear(Matrix &matrix) { std::fill_n(matrix.data(), matrix.size(), 0); }

/// Gives a run of the nodes' values for each set of factors: the derivatives along the axes, which
/// are runs too, times those factors.
SUTURE_VECTORIZE void combine_axes(const double *derivatives, int n_nodes, int n_axes,
                                   const Point *factors, int n_runs, double *runs) {
  const double *second = derivatives + n_nodes;
  const double *third = n_axes == 3 ? second + n_nodes : second;
  for (int run = 0; run < n_runs; ++run, runs += n_nodes) {
    const Point along = factors[run];
#pragma omp simd
    for (int a = 0; a < n_nodes; ++a)
      runs[a] = along[0] * derivatives[a] + along[1] * second[a] + along[2] * third[a];
  }
}

/// The mean stiffness in simple shear. The pressure does not enter it.
double shear_modulus(const Tensor4 &tangent, int dimension) {
  double sum = 0;
  for (int i = 0; i < dimension; ++i)
    for (int k = 0; k < dimension; ++k)
      sum += i == k ? 0 : tangent[i][k][i][k];
  return sum / (dimension * (dimension - 1));
}

} // namespace

template <int dim>
CellTangent<dim>::CellTangent(const Discretization<dim> &discretization)
    : space(discretization), values(space, space.cell_rule(space.stiffness_degree())),
      n_nodes(values.n_nodes()), n_axes(space.is_axisymmetric() ? 3 : dim),
      n_pressures(static_cast<int>(space.pressure_dofs.size())),
      derivatives(n_nodes, n_axes * values.n_points()),
      stresses(pair_number(0, dim) * n_nodes, derivatives.n_columns()),
      blocks(stresses.n_rows(), n_nodes), divergences(dim * n_nodes, values.n_points()),
      functions(values.n_points(), n_pressures + 1) {
  for (int i = 0; i < dim; ++i)
    for (int k = 0; k < dim; ++k)
      entries.push_back({i, k, i});
  if (space.is_axisymmetric())
    entries.push_back({hoop, hoop, 0});
}

template <int dim>
bool CellTangent<dim>::linearize(int cell, const CellField &field,
                                 const NodalValues &thermal_strains, CellField &forces,
                                 LinearizedCell &result) {
  const CellMaterial &material = space.materials[cell];
  const bool is_finite = space.settings.finite_strain;
  tabulate(cell);
  double modulus = 0;
  result.stress = {};
  result.shear_stress = result.squared_stress = 0;
  for (int q = 0; q < values.n_points(); ++q) {
    const Tensor2 gradient = values.gradient(q, field);
    const double thermal_strain = values.value(q, thermal_strains);
    const PointMechanics at(*material.law, gradient, values.pressure(q, field), thermal_strain,
                            is_finite);
    if (!at.is_admissible())
      return false;
    for (int k = 0; k < n_pressures; ++k)
      forces.pressures[k] -= functions(q, k) * at.volume_change;
    add_point(q, at, forces);

    const double share = values.weight(q) / space.volumes[cell];
    modulus += share * shear_modulus(at.tangent, dim);
    const Tensor2 part =
        share / at.volume_ratio * at.stress * dealii::transpose(deformation_of(gradient));
    result.stress += part;
    result.shear_stress += less_isotropic(part, dealii::trace(part) / 3).norm();
    result.squared_stress += values.weight(q) * (at.stress.norm_square() / material.mu +
                                                 material.mu * thermal_strain * thermal_strain);
  }

  if (result.matrix.empty())
    result.matrix = Matrix(space.fe->n_dofs_per_cell(), space.fe->n_dofs_per_cell());
  result.properties.mu = std::max(modulus, material.mu);
  result.properties.lambda = material.effective_lambda();
  result.properties.resists_rigid_motions =
      is_finite || space.is_axisymmetric() || space.foundations.count(cell) > 0;
  set_stiffness(result.matrix);
  set_pressure_blocks(cell, field, forces, result);
  for (const Spring &spring : springs_of(space.foundations, cell)) {
    forces.vectors[spring.node] += spring.force(field.vectors[spring.other_node]);
    for (int i = 0; i < dim; ++i)
      result.matrix(space.node_dofs[spring.node] + i, space.node_dofs[spring.other_node] + i) +=
          spring.stiffness[i];
  }
  return true;
}

template <int dim>
void CellTangent<dim>::tabulate(int cell) {
  values.reinit(cell);
  const int n_used = space.materials[cell].has_pressure_unknowns() ? space.n_pressures_of(cell) : 0;
  for (int q = 0; q < values.n_points(); ++q) {
    for (int a = 0; a < n_nodes; ++a)
      for (int k = 0; k < n_axes; ++k)
        derivatives(a, n_axes * q + k) =
            k < dim ? values.scalar().shape_grad(a, q)[k] : values.hoop_strain(a, q);
    const CellPressures shapes = values.pressure_shapes(q);
    for (int k = 0; k < n_pressures; ++k)
      functions(q, k) = k < n_used ? values.weight(q) * shapes[k] : 0;
    functions(q, n_pressures) = values.weight(q);
  }
}

template <int dim>
void CellTangent<dim>::add_point(int q, const PointMechanics &at, CellField &forces) {
  const double weight = values.weight(q);
  // For each pair of components and each axis of the test function, then for each component.
  std::array<std::array<Point, 6>, 3> moduli{};
  std::array<Point, 3> cofactors{};
  std::array<Point, 3> tractions{};
  for (const Entry &test : entries) {
    cofactors[test.component][test.axis] = at.cofactor[test.row][test.axis];
    tractions[test.component][test.axis] = weight * at.stress[test.row][test.axis];
    for (const Entry &trial : entries)
      if (test.component <= trial.component)
        moduli[test.axis][pair_number(test.component, trial.component)][trial.axis] =
            weight * at.tangent[test.row][test.axis][trial.row][trial.axis];
  }
  const double *own = derivatives.column(n_axes * q);
  for (int axis = 0; axis < n_axes; ++axis)
    combine_axes(own, n_nodes, n_axes, moduli[axis].data(), pair_number(0, dim),
                 stresses.column(n_axes * q + axis));
  combine_axes(own, n_nodes, n_axes, cofactors.data(), dim, divergences.column(q));
  std::array<double, 3 * std::tuple_size_v<NodalValues>> nodal;
  combine_axes(own, n_nodes, n_axes, tractions.data(), dim, nodal.data());
  for (int i = 0; i < dim; ++i)
    for (int a = 0; a < n_nodes; ++a)
      forces.vectors[a][i] += nodal[i * n_nodes + a];
}

template <int dim>
void CellTangent<dim>::set_stiffness(Matrix &matrix) {
  clear(blocks);
  add_product(blocks, 1, stresses, Op::plain, derivatives, Op::transposed);
  for (int j = 0; j < dim; ++j)
    for (int i = 0; i <= j; ++i)
      for (int a = 0; a < n_nodes; ++a)
        for (int b = 0; b < n_nodes; ++b) {
          const unsigned row = space.node_dofs[a] + i;
          const unsigned column = space.node_dofs[b] + j;
          matrix(row, column) = matrix(column, row) = blocks(pair_number(i, j) * n_nodes + b, a);
        }
}

template <int dim>
void CellTangent<dim>::set_pressure_blocks(int cell, const CellField &field, CellField &forces,
                                           LinearizedCell &result) const {
  CellProperties &properties = result.properties;
  const Matrix couplings = product(divergences, functions);
  properties.flux.resize(result.matrix.n_rows());
  for (int i = 0; i < dim; ++i)
    for (int a = 0; a < n_nodes; ++a) {
      const unsigned dof = space.node_dofs[a] + i;
      properties.flux[dof] = couplings(i * n_nodes + a, n_pressures);
      for (int k = 0; k < n_pressures; ++k)
        result.matrix(dof, space.pressure_dofs[k]) = result.matrix(space.pressure_dofs[k], dof) =
            -couplings(i * n_nodes + a, k);
    }

  const CellMaterial &material = space.materials[cell];
  if (!material.has_pressure_unknowns())
    return;
  properties.pressure_integrals.assign(n_pressures, 0);
  properties.pressure_mass.clear();
  for (int k = 0; k < n_pressures; ++k) {
    for (int q = 0; q < values.n_points(); ++q)
      properties.pressure_integrals[k] += functions(q, k);
    for (int l = 0; l < n_pressures; ++l) {
      double mass = 0;
      for (int q = 0; q < values.n_points(); ++q)
        mass += functions(q, k) * functions(q, l) / functions(q, n_pressures);
      properties.pressure_mass.push_back(mass);
      result.matrix(space.pressure_dofs[k], space.pressure_dofs[l]) = -mass / material.lambda;
      forces.pressures[k] -= mass / material.lambda * field.pressures[l];
    }
  }
}

template <int dim>
Matrix CellTangent<dim>::laplacian(int cell, const CellField &field) {
  tabulate(cell);
  Matrix deformed(n_nodes, derivatives.n_columns());
  for (int q = 0; q < values.n_points(); ++q) {
    const Tensor2 deformation = deformation_of(values.gradient(q, field));
    const Tensor2 inverse = dealii::invert(deformation);
    const double root = std::sqrt(values.weight(q) * dealii::determinant(deformation));
    for (int j = 0; j < dim; ++j)
      for (int k = 0; k < dim; ++k)
        for (int a = 0; a < n_nodes; ++a)
          deformed(a, n_axes * q + j) += root * inverse[k][j] * derivatives(a, n_axes * q + k);
  }
  return product_transposed(deformed, deformed);
}

template class CellTangent<2>;
template class CellTangent<3>;

} // namespace suture
