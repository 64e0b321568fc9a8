// With constraints C, any generalized inverse K^+ and the kernel R, let X = K^+ C^T, W = C X and
// H = C R. The coarse stiffness is the inverse of W on the complement of H, and
//
//   Phi = X S_c + R T  with  H T = I - W S_c,      N = (I - Phi C) K^+ (I - Phi C)^T.
//
// No constraint enters the sparse factorization, so none has to be a vertex, and C N = 0 holds even
// if K^+ is inexact.
//
// Elastic motions Z with the stiffness M border this system by a few amplitudes, which are then
// eliminated. With H = C Z, P = M + H^T S_c H and Psi = (Z - Phi H) P^-1,
//
//   Phi += Psi H^T S_c,     S_c -= S_c H P^-1 H^T S_c,     N += Psi M Psi^T.
//
// M is never inverted. It may be tiny, or indefinite as long as the constraints make P positive.
//
// Where K is a dense S, a ConstrainedCholesky replaces all this, and Phi is never formed.

#include "estimators/splitting.h"

#include "linear/indexed_products.h"

#include <numeric>

namespace suture {

namespace {
std::vector<int> consecutive(int first, int count) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

/// The inverse of a symmetric matrix on the complement of orthonormal columns, and zero on them.
Matrix inverse_on_complement(Matrix a, const Matrix &excluded) {
  double largest = 0;
  for (int i = 0; i < a.n_rows(); ++i)
    largest = std::max(largest, a(i, i));
  replace_on_subspace(a, excluded, largest);
  Matrix inverse = nearest_cholesky(a).inverse();
  replace_on_subspace(inverse, excluded, 0);
  return inverse;
}
} // namespace

Splitting::Splitting(const Tearing &torn, Constraints constraints)
    : tearing(torn), rows(std::move(constraints)), coarse{torn.interface.comm(), {}, {}, {}} {}

void Splitting::add_part(Part part, std::vector<int> unknowns) {
  runs.append(static_cast<int>(unknowns.size()));
  coarse.entries.insert(coarse.entries.end(), unknowns.begin(), unknowns.end());
  coarse.elements.push_back({std::move(unknowns), std::move(part.stiffness)});
  parts.push_back(std::move(part));
}

Splitting::Parts Splitting::release_parts() {
  Parts released;
  for (std::size_t s = 0; s < parts.size(); ++s) {
    parts[s].stiffness = std::move(coarse.elements[s].matrix);
    released.emplace_back(std::move(parts[s]));
  }
  return released;
}

Splitting Splitting::by_rigid_motions(const Tearing &tearing) {
  Splitting splitting(tearing, Constraints(tearing.substructures.size()));
  std::vector<int> &sizes = splitting.coarse.node_sizes;
  for (int s = 0; s < tearing.substructures.size(); ++s)
    sizes.push_back(tearing.substructures[s].loose_motions().n_columns());
  auto next = static_cast<int>(
      tearing.interface.comm().offset(std::accumulate(sizes.begin(), sizes.end(), 0)));
  for (int s = 0; s < tearing.substructures.size(); next += sizes[s++]) {
    const Substructure &substructure = tearing.substructures[s];
    const int n_free = substructure.kernel().n_columns();
    Matrix stiffness(sizes[s], sizes[s]);
    set_block(stiffness, n_free, n_free, substructure.elastic_motions().stiffness);
    splitting.add_part({{substructure.loose_motions(), false}, {}, {}, PackedSymmetric(stiffness)},
                       consecutive(next, sizes[s]));
  }
  splitting.n_unknowns = splitting.coarse.size();
  return splitting;
}

Splitting Splitting::by_constraints(const Tearing &tearing, Constraints constraints, Parts known,
                                    bool single_precision, const Context &context) {
  Splitting splitting(tearing, std::move(constraints));
  GlobNumbering numbering(tearing.interface,
                          [&](int s, int g) { return splitting.rows[s][g].n_columns(); });
  splitting.coarse.node_sizes = std::move(numbering.owned_counts);
  splitting.n_unknowns = numbering.total;
  context.comm.collectively([&] {
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      std::vector<int> unknowns;
      for (std::size_t g = 0; g < splitting.rows[s].size(); ++g)
        for (int k = 0; k < splitting.rows[s][g].n_columns(); ++k)
          unknowns.push_back(numbering.first[s][g] + k);
      if (!known[s])
        known[s] = splitting.dense_part(s, single_precision);
      if (!known[s]) {
        known[s] = splitting.sparse_part(s, single_precision);
        tearing.substructures[s].finish_setup();
      }
      splitting.add_part(std::move(*known[s]), std::move(unknowns));
      context.log.progress("Coarse basis", (s + 1.) / tearing.substructures.size());
    }
  });
  return splitting;
}

/// Empty if the substructure has no dense S, or rounding has spoilt it.
std::optional<Splitting::Part> Splitting::dense_part(int s, bool single_precision) const {
  const std::optional<PackedSymmetric> &complement = tearing.substructures[s].dense_complement();
  if (!complement)
    return {};
  IndexSets globs;
  for (const Glob &glob : tearing.interface.globs(s))
    globs.push_back(glob.unknowns);
  PackedSymmetric stiffness;
  ConstrainedCholesky factor(*complement, globs, rows[s], single_precision, stiffness);
  if (!factor.succeeded())
    return {};
  return Part{{}, {}, std::move(factor), std::move(stiffness)};
}

Splitting::Part Splitting::sparse_part(int s, bool single_precision) const {
  const Substructure &substructure = tearing.substructures[s];
  const int n = n_constraints(s);
  Matrix c(n, substructure.n_interface());
  for (int g = 0, row = 0; g < static_cast<int>(rows[s].size()); ++g)
    for (int k = 0; k < rows[s][g].n_columns(); ++k, ++row)
      for (int i = 0; i < rows[s][g].n_rows(); ++i)
        c(row, tearing.interface.globs(s)[g].unknowns[i]) = rows[s][g](i, k);

  const Matrix x = transpose(substructure.solve_interface_rows(c));
  Matrix w = constraint_values(s, x);
  symmetrize(w);
  const Matrix h = constraint_values(s, substructure.kernel());
  Matrix span(n, 0);
  extend_basis(span, h, 0);
  Matrix stiffness = inverse_on_complement(w, span);

  Matrix rest = transpose(span);
  add_product(rest, -1, transposed_product(span, w), Op::plain, stiffness, Op::plain);
  Matrix basis = product(x, stiffness);
  add_product(basis, 1, substructure.kernel(), Op::plain,
              solve_general(transposed_product(span, h), rest), Op::plain);
  Matrix psi;
  if (!substructure.elastic_motions().shapes.empty())
    psi = release_elastic_motions(s, basis, stiffness);
  return {{std::move(basis), single_precision}, std::move(psi), {}, PackedSymmetric(stiffness)};
}

Matrix Splitting::release_elastic_motions(int s, Matrix &basis, Matrix &stiffness) const {
  const ElasticMotions &elastic = tearing.substructures[s].elastic_motions();
  const Matrix h = constraint_values(s, elastic.shapes);
  const Matrix reactions = product(stiffness, h);
  Matrix p = elastic.stiffness;
  add_product(p, 1, h, Op::transposed, reactions, Op::plain);
  const Cholesky pivot = nearest_cholesky(p);
  Matrix unconstrained = elastic.shapes;
  add_product(unconstrained, -1, basis, Op::plain, h, Op::plain);
  Matrix psi = transpose(pivot.solve(transpose(unconstrained)));

  add_product(basis, 1, psi, Op::plain, reactions, Op::transposed);
  const Matrix root = pivot.solve_lower(Op::plain, transpose(reactions));
  add_product(stiffness, -1, root, Op::transposed, root, Op::plain);
  return psi;
}

void Splitting::solve_locally(int s, double *x) const {
  const Substructure &substructure = tearing.substructures[s];
  const Matrix &psi = parts[s].elastic_response;
  Matrix resultants(psi.n_columns(), 1);
  multiply_add(1, psi, Op::transposed, x, resultants.data());
  substructure.solve(x);
  if (!psi.empty())
    multiply_add(1, psi, Op::plain,
                 product(substructure.elastic_motions().stiffness, resultants).data(), x);
}

void Splitting::add_constraint_values(int s, double factor, const double *x, double *values) const {
  for (std::size_t g = 0; g < rows[s].size(); values += rows[s][g++].n_columns())
    add_gathered_product(factor, rows[s][g], tearing.interface.globs(s)[g].unknowns.data(), x,
                         values);
}

void Splitting::add_constraint_forces(int s, double factor, const double *values, double *x) const {
  for (std::size_t g = 0; g < rows[s].size(); values += rows[s][g++].n_columns())
    add_scattered_product(factor, rows[s][g], tearing.interface.globs(s)[g].unknowns.data(), values,
                          x);
}

int Splitting::n_constraints(int s) const {
  int n = 0;
  for (const Matrix &glob_rows : rows[s])
    n += glob_rows.n_columns();
  return n;
}

Matrix Splitting::constraint_values(int s, const Matrix &columns) const {
  Matrix values(n_constraints(s), columns.n_columns());
  for (int g = 0, row = 0; g < static_cast<int>(rows[s].size()); row += rows[s][g++].n_columns())
    if (!rows[s][g].empty())
      set_block(values, row, 0,
                transposed_product(rows[s][g], rows_on_glob(columns, tearing.interface, s, g)));
  return values;
}

Matrix Splitting::basis(int s) const {
  if (const auto &dense = parts[s].dense_factor) {
    Matrix phi(tearing.layout().length(s), runs.length(s));
    Vectors columns(phi.n_columns(), Vector(phi.n_rows()));
    Vectors amplitudes(phi.n_columns(), Vector(phi.n_columns()));
    for (int j = 0; j < phi.n_columns(); ++j)
      amplitudes[j][j] = 1;
    dense->substitute(columns, amplitudes);
    for (int j = 0; j < phi.n_columns(); ++j)
      std::copy(columns[j].begin(), columns[j].end(), phi.column(j));
    return phi;
  }
  Matrix phi = parts[s].basis.values();
  if (rows[s].empty())
    return phi;
  Matrix defect = identity(phi.n_columns());
  add(defect, -1, constraint_values(s, phi));
  const int first = phi.n_rows() - tearing.interface.n_unknowns(s);
  for (int j = 0; j < phi.n_columns(); ++j)
    add_constraint_forces(s, 1, defect.column(j), phi.column(j) + first);
  return phi;
}

void Splitting::eliminate(int s, Vectors &f, Vectors &coarse_f) const {
  const Layout &layout = tearing.layout();
  Vectors own = layout.copy_runs(f, s);
  if (const auto &dense = parts[s].dense_factor) {
    runs.set_runs(coarse_f, s, dense->eliminate(own));
    layout.set_runs(f, s, own);
    return;
  }
  const int first = layout.length(s) - tearing.interface.n_unknowns(s);
  for (std::size_t k = 0; k < f.size(); ++k) {
    double *coarse_run = runs.run(coarse_f[k], s);
    std::fill_n(coarse_run, runs.length(s), 0.);
    add_constraint_values(s, 1, own[k].data() + first, coarse_run);
    add_constraint_forces(s, -1, coarse_run, own[k].data() + first);
    parts[s].basis.multiply_add(Op::transposed, own[k].data(), coarse_run);
    add_constraint_forces(s, -1, coarse_run, layout.run(f[k], s) + first);
  }
}

void Splitting::substitute(int s, Vectors &x, const Vectors &amplitudes) const {
  const Layout &layout = tearing.layout();
  if (const auto &dense = parts[s].dense_factor) {
    Vectors own = layout.copy_runs(x, s);
    dense->substitute(own, runs.copy_runs(amplitudes, s));
    layout.set_runs(x, s, own);
    return;
  }
  for (std::size_t k = 0; k < x.size(); ++k) {
    solve_locally(s, layout.run(x[k], s));
    reach_amplitudes(s, runs.run(amplitudes[k], s), layout.run(x[k], s));
  }
}

Vector Splitting::coarse_forces(const Vector &f) const {
  Vectors coarse_f(1, Vector(runs.size()));
  Vectors rest = alone(f);
  for (int s = 0; s < tearing.substructures.size(); ++s)
    eliminate(s, rest, coarse_f);
  return std::move(coarse_f[0]);
}

Vectors Splitting::solve(Vectors f, const CoarseSolver &coarse_solver) const {
  Vectors amplitudes(f.size(), Vector(runs.size()));
  for (int s = 0; s < tearing.substructures.size(); ++s)
    eliminate(s, f, amplitudes);
  coarse_solver.solve_each(amplitudes);
  tearing.substructures.for_each([&](int s) { substitute(s, f, amplitudes); });
  return f;
}

void Splitting::reach_amplitudes(int s, const double *amplitudes, double *u) const {
  double *on_interface = u + tearing.layout().length(s) - tearing.interface.n_unknowns(s);
  const auto missing = [&] {
    Vector values(amplitudes, amplitudes + runs.length(s));
    add_constraint_values(s, -1, on_interface, values.data());
    return values;
  };
  parts[s].basis.multiply_add(Op::plain, missing().data(), u);
  add_constraint_forces(s, 1, missing().data(), on_interface);
}

Vector Splitting::displacements(const Vector &f, const Vector &coarse_f,
                                const Vector &amplitudes) const {
  Vectors u = alone(f);
  Vectors unused(1, Vector(runs.size()));
  const Vectors given = alone(amplitudes);
  tearing.substructures.for_each([&](int s) {
    if (parts[s].dense_factor)
      eliminate(s, u, unused);
    else
      add_constraint_forces(s, -1, runs.run(coarse_f, s),
                            u[0].data() + tearing.interface.start(tearing.layout(), s));
    substitute(s, u, given);
  });
  return std::move(u[0]);
}

void Splitting::add_coarse_part(const Vector &amplitudes, Vector &u) const {
  Vectors part(1, Vector(u.size()));
  const Vectors given = alone(amplitudes);
  for (int s = 0; s < tearing.substructures.size(); ++s)
    if (parts[s].dense_factor)
      substitute(s, part, given);
    else
      reach_amplitudes(s, runs.run(amplitudes, s), tearing.layout().run(part[0], s));
  add(u, 1, part[0]);
}

Matrix Splitting::local_response(int s, const Matrix &forces) const {
  const Substructure &substructure = tearing.substructures[s];
  if (rows[s].empty())
    return transpose(substructure.solve_interface_rows(transpose(forces)));
  const int n = substructure.n_interface();
  const Matrix phi = basis(s);
  const Matrix coarse_f =
      transposed_product(block(phi, substructure.size() - n, n, 0, phi.n_columns()), forces);
  Matrix balanced = forces;
  for (int j = 0; j < forces.n_columns(); ++j)
    add_constraint_forces(s, -1, coarse_f.column(j), balanced.column(j));
  Matrix u = transpose(substructure.solve_interface_rows(transpose(balanced)));
  if (const Matrix &psi = parts[s].elastic_response; !psi.empty()) {
    const Matrix resultants =
        transposed_product(block(psi, substructure.size() - n, n, 0, psi.n_columns()), balanced);
    add_product(u, 1, psi, Op::plain, product(substructure.elastic_motions().stiffness, resultants),
                Op::plain);
  }
  add_product(u, -1, phi, Op::plain, constraint_values(s, u), Op::plain);
  return u;
}

// The rows of C are orthonormal, so a coarse vector can travel as the interface vector C^T a.
Vector Splitting::share_coarse_forces(const Vector &coarse_f) const {
  const Layout &layout = tearing.interface.layout();
  Vector carrier(layout.size());
  for (int s = 0; s < tearing.substructures.size(); ++s)
    add_constraint_forces(s, 1, runs.run(coarse_f, s), layout.run(carrier, s));
  tearing.interface.sum(layout, carrier);
  carrier = scaled(std::move(carrier), tearing.interface.primal_product(layout).weights);
  Vector shares(runs.size());
  for (int s = 0; s < tearing.substructures.size(); ++s)
    add_constraint_values(s, 1, layout.run(carrier, s), runs.run(shares, s));
  return shares;
}

Vector Splitting::share_forces(Vector f) const {
  const auto on_interface = [&](int s) {
    return f.data() + tearing.interface.start(tearing.layout(), s);
  };
  Vector carried(runs.size());
  for (int s = 0; s < tearing.substructures.size(); ++s)
    add_constraint_values(s, 1, on_interface(s), runs.run(carried, s));
  add(carried, -1, share_coarse_forces(carried));
  for (int s = 0; s < tearing.substructures.size(); ++s)
    add_constraint_forces(s, -1, runs.run(carried, s), on_interface(s));
  return f;
}

} // namespace suture
