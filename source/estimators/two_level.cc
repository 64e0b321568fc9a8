// The estimate is u = N (f - J g) + Phi a with J^T u = 0:
//
//   |     S_c        Phi^T J  | | a |   |  Phi^T f  |
//   | J^T Phi       -J^T N J  | | g | = | -J^T N f  |
//
// Eliminating the rigid motions would give the dense second coarse matrix of the literature. This
// form couples only subdomains that are near each other.

#include "estimators/two_level.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace suture {

JumpConstraints::JumpConstraints(const Interface &torn_interface)
    : interface(torn_interface), all(interface.n_subdomains()) {
  for (int s = 0; s < interface.n_subdomains(); ++s)
    all[s].values = Matrix(interface.n_unknowns(s), 0);
}

void JumpConstraints::append(const TornColumns &more, int n_more) {
  for (std::size_t s = 0; s < all.size(); ++s) {
    for (const int number : more[s].numbers)
      all[s].numbers.push_back(n_columns + number);
    all[s].values = join_columns(all[s].values, more[s].values);
  }
  n_columns += n_more;
}

// A constraint ties the first sharer of its glob to each of the others.
void JumpConstraints::append(const Constraints &constraints) {
  const GlobNumbering numbering(interface, [&](int s, int g) {
    return constraints[s][g].n_columns() * (interface.globs(s)[g].n_sharers() - 1);
  });
  TornColumns columns(all.size());
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    std::map<int, Vector> by_number;
    for (std::size_t g = 0; g < constraints[s].size(); ++g) {
      const Glob &glob = interface.globs(s)[g];
      int number = numbering.first[s][g];
      for (int other = 1; other < glob.n_sharers(); ++other)
        for (int k = 0; k < constraints[s][g].n_columns(); ++k, ++number)
          if (glob.own_place == 0 || glob.own_place == other) {
            Vector &column = by_number[number] = Vector(interface.n_unknowns(s));
            for (int i = 0; i < glob.size(); ++i)
              column[glob.unknowns[i]] = (glob.own_place == 0 ? 1 : -1) * constraints[s][g](i, k);
          }
    }
    columns[s] = to_column_block(by_number, interface.n_unknowns(s));
  }
  append(columns, numbering.total);
}

void JumpConstraints::append_volumes(const DecomposedSystem &system, const Weights &weights) {
  TornColumns fluxes;
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    const Vector &flux = system.subdomains[s].flux;
    fluxes.push_back({{interface.number_of(s)},
                      column_matrix({flux.end() - interface.n_unknowns(s), flux.end()})});
  }
  append(remove_average(Op::transposed, interface, weights, fluxes),
         system.first_subdomains.back());
}

namespace {
/// Each constraint is this much softer than rigid, which makes dependent ones harmless. Iterative
/// refinement restores the others.
constexpr double softness = 1e-12;
constexpr int n_refinement_steps = 3;

class TwoLevelEstimator : public Estimator {
public:
  TwoLevelEstimator(const Tearing &torn, const Splitting &base, const JumpConstraints &constraints)
      : tearing(torn), splitting(base), jumps(constraints.columns()),
        size(base.n_coarse_unknowns() + constraints.size()) {
    normalize(constraints.size());
    CoarseProblem problem{tearing.interface.comm(), {}, {}, {}};
    problem.comm.collectively([&] {
      for (int s = 0; s < tearing.substructures.size(); ++s)
        add_element(s, problem);
    });
    if (problem.comm.is_root()) {
      problem.node_sizes = {size};
      for (int unknown = base.n_coarse_unknowns(); unknown < size; ++unknown)
        problem.elements.push_back({{unknown}, PackedSymmetric(column_matrix({-softness}))});
    }
    coarse = distributed_coarse_solver(problem, Definiteness::indefinite);
  }

  Vector estimate(const Vector &forces) const override {
    const Layout &amplitude_runs = splitting.coarse_layout();
    const Vector coarse_forces = splitting.coarse_forces(forces);
    Vector amplitudes(coarse_forces.size());
    Vector u = splitting.displacements(forces, coarse_forces, amplitudes);

    Vector rhs(runs.size());
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      double *after_amplitudes = std::copy_n(amplitude_runs.run(coarse_forces, s),
                                             amplitude_runs.length(s), runs.run(rhs, s));
      multiply_add(-1, jumps[s].values, Op::transposed,
                   u.data() + tearing.interface.start(tearing.layout(), s), after_amplitudes);
    }
    const Vector solution = solve_coarse(std::move(rhs));
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      const int n = amplitude_runs.length(s);
      std::copy_n(runs.run(solution, s), n, amplitude_runs.run(amplitudes, s));
      multiply_add(-1, responses[s], Op::plain, runs.run(solution, s) + n,
                   tearing.layout().run(u, s));
    }
    splitting.add_coarse_part(amplitudes, u);
    return u;
  }

  int n_coarse_unknowns() const override { return size; }

private:
  /// Scales each column to a flexibility of one against the diagonal of K.
  void normalize(int n_columns) {
    Vector flexibilities(n_columns);
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      const Vector diagonal = tearing.substructures[s].interface_diagonal();
      for (int j = 0; j < jumps[s].values.n_columns(); ++j)
        for (int i = 0; i < jumps[s].values.n_rows(); ++i)
          flexibilities[jumps[s].numbers[j]] += std::pow(jumps[s].values(i, j), 2) / diagonal[i];
    }
    tearing.interface.comm().sum_in_place(flexibilities);
    for (auto &[numbers, values] : jumps)
      for (int j = 0; j < values.n_columns(); ++j)
        if (const double flexibility = flexibilities[numbers[j]]; flexibility > 0)
          for (int i = 0; i < values.n_rows(); ++i)
            values(i, j) /= std::sqrt(flexibility);
  }

  void add_element(int s, CoarseProblem &problem) {
    const Matrix &j = jumps[s].values;
    const auto on_interface = [&](const Matrix &a) {
      return block(a, a.n_rows() - j.n_rows(), j.n_rows(), 0, a.n_columns());
    };
    responses.push_back(splitting.local_response(s, j));
    Matrix flexibility = transposed_product(j, on_interface(responses.back()));
    symmetrize(flexibility);
    scale(flexibility, -1);
    const Matrix coupling = transposed_product(j, on_interface(splitting.basis(s)));

    CoarseElement element = splitting.coarse_problem().elements[s];
    const int n = element.matrix.size();
    Matrix matrix(n + j.n_columns(), n + j.n_columns());
    set_block(matrix, 0, 0, element.matrix.full());
    set_block(matrix, n, 0, coupling);
    set_block(matrix, 0, n, transpose(coupling));
    set_block(matrix, n, n, flexibility);
    element.matrix = PackedSymmetric(matrix);
    for (int i = n; i < matrix.n_rows(); ++i)
      element.matrix.column(i)[i] *= 1 + softness;
    for (const int number : jumps[s].numbers)
      element.unknowns.push_back(splitting.n_coarse_unknowns() + number);

    runs.append(matrix.n_rows());
    matrices.push_back(std::move(matrix));
    problem.entries.insert(problem.entries.end(), element.unknowns.begin(), element.unknowns.end());
    problem.elements.push_back(std::move(element));
  }

  Vector solve_coarse(Vector rhs) const {
    Vector solution(rhs.size());
    for (int step = 0; step < n_refinement_steps; ++step) {
      Vector correction = rhs;
      coarse->solve(correction);
      add(solution, 1, correction);
      for (int s = 0; s < tearing.substructures.size(); ++s)
        multiply_add(-1, matrices[s], Op::plain, runs.run(correction, s), runs.run(rhs, s));
    }
    return solution;
  }

  Tearing tearing;
  const Splitting &splitting;
  TornColumns jumps;
  int size;
  /// For each substructure N J, its part of the coarse matrix, and a run of a and g.
  std::vector<Matrix> responses;
  std::vector<Matrix> matrices;
  Layout runs;
  std::unique_ptr<CoarseSolver> coarse;
};
} // namespace

std::unique_ptr<Estimator> two_level_estimator(const Tearing &tearing, const Splitting &splitting,
                                               const JumpConstraints &constraints, Log &log) {
  log.detail("Coarse problem", with_commas(splitting.n_coarse_unknowns() + constraints.size()) +
                                   " unknowns, of which " + with_commas(constraints.size()) +
                                   " are constraint forces");
  return std::make_unique<TwoLevelEstimator>(tearing, splitting, constraints);
}

} // namespace suture
