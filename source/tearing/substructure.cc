// The generalized inverse is that of K_s = K + E D E^T, with a spring at one unknown for each rigid
// motion R that is not firmly held. The Sherman-Morrison-Woodbury formula takes the springs out:
//
//   K^-1 = K_s^-1 + Z M^-1 Z^T,     Z = R - K_s^-1 K R,     M = Z^T K R.
//
// On the kernel, Z = R and M = 0. Nothing cancels in M, however weakly the other motions are held.
//
// A large interface has two sparse factors, of A_ii and of A. A small one gets S as a dense matrix
// from the first of them, and all else is then dense algebra.

#include "tearing/substructure.h"

#include "linear/dense.h"
#include "linear/direct_solvers.h"
#include "linear/multifrontal.h"
#include <suture/errors.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace suture {

namespace {
/// The dense algebra mixes a subdomain's materials, which costs the softest as many digits as the
/// contrast has.
constexpr double largest_dense_contrast = 1e7;
/// Where the sparse factor fails, a dense S may be so many times as full.
constexpr double last_resort_fill = 5;

/// Where rounding or stress leaves a floating substructure indefinite, the eigenproblems see it on
/// a bed of springs. The first of these shares of its softest diagonal entry that holds it leaves
/// the unstable motions very flexible, so that they get constraints.
constexpr std::array bedding_shares{0., 0.01, 0.05, 0.25, 1., 5.};
constexpr double rounding_share = 1e-12;

/// Unknowns that are far apart and stiff.
std::vector<int> choose_springs(Matrix motions, Vector diagonal) {
  for (double &value : diagonal)
    value = std::sqrt(value);
  scale_rows(motions, diagonal.data());
  return independent_columns(transpose(motions), motions.n_columns());
}
} // namespace

Substructure::Substructure(const SubdomainSystem &system, const SubstructureOptions &chosen)
    : subdomain(system), options(chosen), matrix(system, chosen.penalty) {
  const auto n_entries = static_cast<double>(subdomain.stiffness.n_stored());
  const auto is_dense_within = [&](double fill) {
    return allows_dense_complement() && 0.5 * size() * size() <= fill * n_entries;
  };
  if (is_dense_within(options.largest_dense_fill)) {
    factorize_dense();
  } else {
    try {
      factorize_sparse();
    } catch (const RunError &) {
      // A stressed subdomain may be stable only under its constraints, and a dense S needs no more.
      if (motions().resisted.empty() ||
          !is_dense_within(last_resort_fill * options.largest_dense_fill))
        throw;
      factorize_dense();
    }
  }
  options.factorization.analyses = nullptr;
}

bool Substructure::allows_dense_complement() const {
  return options.condensed && size() > 0 && options.neumann_solver == LocalSolver::direct &&
         options.dirichlet_solver == LocalSolver::direct &&
         options.factorization.is_multifrontal() && !options.factorization.identical_components &&
         subdomain.max_modulus <= largest_dense_contrast * subdomain.min_modulus;
}

void Substructure::factorize_dense() {
  dirichlet = factorize_interior(matrix.assemble(), matrix.n_interior_nodes(),
                                 options.factorization, complement.emplace());
}

void Substructure::factorize_sparse() {
  const bool invertible = options.invertible && size() > 0;
  const bool invert_now = invertible && options.neumann_solver == LocalSolver::direct;
  if (options.condensed || invert_now) {
    SparseMatrix assembled = matrix.assemble();
    if (options.condensed)
      dirichlet =
          make_inverse(assembled, matrix.n_interior_nodes(), options.dirichlet_solver, false);
    if (invert_now)
      neumann = make_inverse(regularized(std::move(assembled)), subdomain.stiffness.n_nodes(),
                             LocalSolver::direct, options.single_precision_inverse);
  }
  elastic = find_elastic_motions();
}

const Substructure::Motions &Substructure::motions() const {
  if (found_motions)
    return *found_motions;
  if (!options.invertible || size() == 0)
    return found_motions.emplace();
  LooseMotions loose(subdomain);
  std::vector<int> springs =
      choose_springs(join_columns(loose.kernel, loose.elastic), subdomain.stiffness.diagonal());
  return found_motions.emplace(
      Motions{own_rows(loose.kernel), std::move(loose.elastic), std::move(springs)});
}

Matrix Substructure::own_rows(const Matrix &all) const {
  return block(all, matrix.size() - size(), size(), 0, all.n_columns());
}

ElasticMotions Substructure::find_elastic_motions() const {
  if (motions().resisted.empty())
    return {};
  Matrix shapes = motions().resisted;
  Matrix forces(shapes.n_rows(), shapes.n_columns());
  for (int j = 0; j < shapes.n_columns(); ++j)
    matrix.multiply_add(shapes.column(j), forces.column(j));
  Matrix yielding = transpose(forces);
  exact_inverse().solve_rows(yielding);
  add(shapes, -1, transpose(yielding));
  ElasticMotions found{own_rows(motions().resisted), own_rows(shapes),
                       transposed_product(shapes, forces)};
  symmetrize(found.stiffness);
  if (options.neumann_solver != LocalSolver::direct)
    neumann.reset();
  return found;
}

const ElasticMotions &Substructure::elastic_motions() const {
  if (!elastic)
    elastic = find_elastic_motions();
  return *elastic;
}

Matrix Substructure::loose_motions() const {
  return join_columns(kernel(), complement ? own_rows(motions().resisted) : elastic->shapes);
}

std::unique_ptr<Factorization> Substructure::make_inverse(const SparseMatrix &assembled,
                                                          int n_nodes, LocalSolver solver,
                                                          bool single_precision) const {
  if (solver == LocalSolver::incomplete_cholesky)
    return incomplete_cholesky(assembled, n_nodes, options.drop_tolerance);
  if (solver == LocalSolver::ml)
    return multigrid(assembled, n_nodes, subdomain.modes, options.multigrid_cycles);
  FactorizationOptions factorization = options.factorization;
  factorization.single_precision = single_precision;
  return factorize(assembled, n_nodes, factorization);
}

SparseMatrix Substructure::regularized(SparseMatrix assembled) const {
  const Vector diagonal = subdomain.stiffness.diagonal();
  const std::vector<int> &springs = motions().spring_unknowns;
  if (options.factorization.identical_components && !springs.empty()) {
    // One node holds all translations, and keeps the components alike.
    const int n = assembled.node_size(0);
    for (int first = springs[0] / n * n, row = first; row < first + n; ++row)
      assembled.add_to_diagonal(row, diagonal[row]);
    return assembled;
  }
  for (const int row : springs)
    assembled.add_to_diagonal(row, diagonal[row]);
  return assembled;
}

const Factorization &Substructure::exact_inverse() const {
  if (!neumann)
    neumann = make_inverse(regularized(matrix.assemble()), subdomain.stiffness.n_nodes(),
                           LocalSolver::direct, false);
  return *neumann;
}

void Substructure::finish_setup() {
  if (options.neumann_solver != LocalSolver::direct && size() > 0)
    neumann = make_inverse(regularized(matrix.assemble()), subdomain.stiffness.n_nodes(),
                           options.neumann_solver, false);
}

Vector Substructure::diagonal() const {
  return options.condensed ? interface_diagonal() : subdomain.stiffness.diagonal();
}

Vector Substructure::interface_diagonal() const {
  return subdomain.stiffness.diagonal(matrix.n_interior_nodes());
}

void Substructure::multiply(const double *x, double *y) const {
  if (options.condensed) {
    multiply_interface(x, y);
    return;
  }
  std::fill_n(y, size(), 0.);
  matrix.multiply_add(x, y);
}

void Substructure::subtract_interior_response(Vector f, double *y) const {
  dirichlet->solve(f.data());
  std::fill(f.end() - n_interface(), f.end(), 0.);
  Vector forces(matrix.size());
  matrix.multiply_add_coupling(f.data(), forces.data());
  for (int i = 0; i < n_interface(); ++i)
    y[i] -= forces[matrix.n_interior() + i];
}

void Substructure::multiply_interface(const double *x, double *y) const {
  if (n_interface() == 0)
    return;
  if (complement) {
    complement->multiply(x, y);
    return;
  }
  Vector u(matrix.size());
  Vector forces(matrix.size());
  std::copy_n(x, n_interface(), u.end() - n_interface());
  matrix.multiply_add_interface(u.data(), forces.data());
  if (options.condensed && options.dirichlet_solver != LocalSolver::direct) {
    // With an inexact extension H, only H^T A H is sure to be positive.
    dirichlet->solve(forces.data());
    for (int i = 0; i < matrix.n_interior(); ++i)
      u[i] = -forces[i];
    std::fill(forces.begin(), forces.end(), 0.);
    matrix.multiply_add(u.data(), forces.data());
  }
  std::copy(forces.end() - n_interface(), forces.end(), y);
  if (options.condensed)
    subtract_interior_response(std::move(forces), y);
}

std::vector<Matrix> Substructure::stiffness_minors(const IndexSets &sets) const {
  std::vector<Matrix> minors;
  if (complement) {
    for (const std::vector<int> &unknowns : sets)
      minors.push_back(complement->block(unknowns));
    return minors;
  }
  for (const std::vector<int> &unknowns : sets) {
    auto [own, coupling] = matrix.interface_rows(unknowns);
    if (options.condensed && options.dirichlet_solver == LocalSolver::direct)
      add(own, -1, dirichlet->inverse_form(std::move(coupling)));
    minors.push_back(std::move(own));
  }
  return minors;
}

std::vector<Matrix> Substructure::inverse_minors(const IndexSets &sets) const {
  if (complement && !sets.empty())
    return dense_inverse_minors(sets);
  std::vector<Matrix> minors;
  for (const std::vector<int> &unknowns : sets) {
    Matrix selection(static_cast<int>(unknowns.size()), matrix.size());
    for (int k = 0; k < selection.n_rows(); ++k)
      selection(k, matrix.n_interior() + unknowns[k]) = 1;
    minors.push_back(exact_inverse().inverse_form(std::move(selection)));
  }
  return minors;
}

std::vector<Matrix> Substructure::dense_inverse_minors(const IndexSets &sets) const {
  const Vector stiffnesses = interface_diagonal();
  Vector springs(size());
  for (const int row : choose_springs(loose_motions(), stiffnesses))
    springs[row] = stiffnesses[row];
  const double softest = *std::min_element(stiffnesses.begin(), stiffnesses.end());
  for (const double share : bedding_shares) {
    Vector shifts = springs;
    for (int i = 0; i < size(); ++i)
      shifts[i] += share * softest + (share > 0 ? rounding_share * (*complement)(i, i) : 0);
    if (auto minors = complement->inverse_blocks(sets, shifts))
      return std::move(*minors);
  }
  throw_not_positive_definite();
}

void Substructure::solve(double *x) const {
  if (size() == 0)
    return;
  Vector all(matrix.size());
  std::copy_n(x, size(), all.end() - size());
  exact_inverse().solve_for_last(all.data(), matrix.size() - size());
  std::copy(all.end() - size(), all.end(), x);
}

Matrix Substructure::solve_interface_rows(const Matrix &forces) const {
  if (forces.empty())
    return {forces.n_rows(), size()};
  Matrix all(forces.n_rows(), matrix.size());
  set_block(all, 0, matrix.n_interior(), forces);
  exact_inverse().solve_rows_for_last(all, matrix.size() - size());
  return block(all, 0, all.n_rows(), matrix.size() - size(), size());
}

void Substructure::condense(const double *f, double *condensed) const {
  std::copy(f + matrix.size() - size(), f + matrix.size(), condensed);
  // Most subdomains have no load inside.
  const auto is_zero = [](double force) { return force == 0; };
  if (options.condensed && size() > 0 && !std::all_of(f, f + matrix.n_interior(), is_zero))
    subtract_interior_response({f, f + matrix.size()}, condensed);
}

void Substructure::expand(const double *x, const double *f, double *u) const {
  std::fill_n(u, matrix.size() - size(), 0.);
  std::copy_n(x, size(), u + matrix.size() - size());
  if (!options.condensed)
    return;
  Vector forces(matrix.size());
  matrix.multiply_add_interface(u, forces.data());
  for (int i = 0; i < matrix.n_interior(); ++i)
    u[i] = f[i] - forces[i];
  dirichlet->solve(u);
}

} // namespace suture
