#include "decomposition/pressure_basis.h"

#include "decomposition/refusal.h"
#include "linear/dense.h"

namespace suture::decomposition {
namespace {

/// Relative differences below this are rounding.
constexpr double rounding = 1e-10;

double trace(const Matrix &a) {
  double sum = 0;
  for (int k = 0; k < a.n_rows(); ++k)
    sum += a(k, k);
  return sum;
}

/// Whether the functions are orthogonal, and the first is the constant 1.
bool is_in_solvers_form(const Matrix &mass, const Vector &integrals) {
  for (int j = 0; j < mass.n_rows(); ++j) {
    if (std::abs(integrals[j] - mass(j, 0)) > rounding * std::sqrt(mass(0, 0) * mass(j, j)))
      return false;
    for (int i = 0; i < j; ++i)
      if (std::abs(mass(i, j)) > rounding * std::sqrt(mass(i, i) * mass(j, j)))
        return false;
  }
  return true;
}

/// A basis that begins with the function nearest to 1. That is 1 itself, unless the caller has
/// prescribed a pressure to fix the constant.
Matrix basis_with_constant(const Cholesky &mass, const Vector &integrals, double volume) {
  const int n = static_cast<int>(integrals.size());
  const Matrix constant = mass.solve(column_matrix(integrals));
  int replaced = 0;
  for (int k = 0; k < n; ++k)
    if (constant(k, 0) * integrals[k] > constant(replaced, 0) * integrals[replaced])
      replaced = k;
  Matrix basis = identity(n);
  if (constant(replaced, 0) * integrals[replaced] > rounding * volume) {
    std::copy_n(basis.column(0), replaced == 0 ? 0 : n, basis.column(replaced));
    std::copy_n(constant.data(), n, basis.column(0));
  }
  return basis;
}

/// Gram and Schmidt's process in the product of the mass matrix. All get the norm of the first.
void orthogonalize(Matrix &basis, const Matrix &mass) {
  const Cholesky gram = nearest_cholesky(transposed_product(basis, product(mass, basis)));
  basis = transpose(gram.solve_lower(Op::plain, transpose(basis)));
  scale(basis, gram.lower()(0, 0));
}

/// The lambda that fits the pressure block best.
double lambda_of(const Matrix &block, const Matrix &mass, double stated) {
  if (std::all_of(block.data(), block.data() + block.size(), [](double c) { return c == 0; }))
    return infinity;
  const double fitted = -trace(mass) / trace(block);
  return std::abs(stated - fitted) < rounding * std::abs(fitted) ? stated : fitted;
}

} // namespace

CellPressure cell_pressure(const CellMatrix &matrix, const CellProperties &properties,
                           const CellRestriction &displacement, const CellRestriction &pressure,
                           const MixedSpace &space, int cell) {
  CellPressure result;
  PressureCell &rows = result.rows;
  rows.nodes = displacement.places();
  rows.pressures = pressure.places();
  rows.gradient = displacement.restrict(matrix, pressure);
  rows.mu = properties.mu;
  rows.mass =
      pressure.restrict_own({properties.pressure_mass.data(), space.pressure.nodes_per_cell});
  result.integrals = pressure.restrict_own(properties.pressure_integrals.data());

  Matrix mass = rows.mass;
  Matrix block = pressure.restrict(matrix, pressure);
  rows.lambda = lambda_of(block, mass, properties.lambda);
  if (rows.lambda != infinity) {
    scale(block, -rows.lambda);
    rows.mass = std::move(block);
  }
  const auto refuse_block = [&] {
    refuse(
        "The pressure block of " + space.cell_text(cell) + " must be zero, or like -q p / lambda" +
        (space.pressure.is_continuous ? " with lambda > 0." : " for each unconstrained pressure."));
  };
  if (space.pressure.is_continuous) {
    if (!(rows.lambda > 0) || !std::isfinite(trace(rows.mass)))
      refuse_block();
    return result;
  }

  bool is_positive = rows.lambda != 0;
  for (int k = 0; k < mass.n_rows(); ++k)
    is_positive = is_positive && rows.mass(k, k) > 0 && std::isfinite(rows.mass(k, k));
  if (is_positive && is_in_solvers_form(rows.mass, result.integrals))
    return result;
  const Cholesky factor(std::move(mass));
  if (!is_positive || !factor.succeeded() || !Cholesky(rows.mass).succeeded())
    refuse_block();

  const Point sides = space.box(cell).extent();
  result.basis = basis_with_constant(factor, result.integrals,
                                     sides[0] * sides[1] * (space.dimension == 3 ? sides[2] : 1));
  orthogonalize(result.basis, rows.mass);
  rows.gradient = product(rows.gradient, result.basis);
  rows.mass = transposed_product(result.basis, product(rows.mass, result.basis));
  const Matrix integrals = transposed_product(result.basis, column_matrix(result.integrals));
  std::copy_n(integrals.data(), integrals.size(), result.integrals.begin());
  return result;
}

void PressureBases::apply(bool transposed, std::vector<Vector> &values) const {
  Vector given;
  for (const Cell &cell : cells) {
    double *own = &values[cell.piece][cell.first_pressure];
    given.assign(own, own + cell.basis.n_rows());
    std::fill_n(own, given.size(), 0);
    multiply_add(1, cell.basis, transposed ? Op::transposed : Op::plain, given.data(), own);
  }
}

} // namespace suture::decomposition
