#include "estimators/one_level.h"

#include <algorithm>

namespace suture {

namespace {
TornColumns rigid_motions(const Tearing &tearing, const Splitting &splitting) {
  TornColumns motions;
  for (int s = 0; s < tearing.substructures.size(); ++s) {
    // Elastic shapes would make forces that depend on each other nearly, but not exactly.
    const Substructure &substructure = tearing.substructures[s];
    const Matrix kernel = join_columns(substructure.kernel(), substructure.elastic_motions().rigid);
    const int n = tearing.interface.n_unknowns(s);
    motions.push_back({splitting.coarse_problem().elements[s].unknowns,
                       block(kernel, kernel.n_rows() - n, n, 0, kernel.n_columns())});
  }
  return motions;
}

Vector multiplicities(const Interface &interface, int s) {
  Vector counts(interface.n_unknowns(s));
  for (const Glob &glob : interface.globs(s))
    for (const int unknown : glob.unknowns)
      counts[unknown] = glob.n_sharers();
  return counts;
}

Matrix dirichlet_forces(const Substructure &substructure, const Matrix &u) {
  Matrix forces(u.n_rows(), u.n_columns());
  for (int j = 0; j < u.n_columns(); ++j)
    substructure.multiply_interface(u.column(j), forces.column(j));
  // Rigid motions can alternate such that their deviations strain nothing. A trace of the diagonal
  // keeps Q definite.
  constexpr double trace = 1e-10;
  Matrix springs = u;
  scale_rows(springs, substructure.interface_diagonal().data());
  add(forces, trace, springs);
  return forces;
}

class OneLevelEstimator : public Estimator {
public:
  OneLevelEstimator(const Tearing &torn, const Splitting &by_rigid_motions, TornColumns forces,
                    const CoarseSolver &coarse_solver)
      : tearing(torn), splitting(by_rigid_motions), balancing(std::move(forces)),
        coarse(coarse_solver) {
    for (int s = 0; s < tearing.substructures.size(); ++s) {
      const std::vector<int> &numbers = balancing[s].numbers;
      for (const int own : splitting.coarse_problem().elements[s].unknowns)
        own_places.push_back(runs.size() + (std::lower_bound(numbers.begin(), numbers.end(), own) -
                                            numbers.begin()));
      runs.append(static_cast<int>(numbers.size()));
    }
  }

  Vector estimate(const Vector &forces) const override {
    Vector u = balanced(forces);
    tearing.substructures.for_each(
        [&](int s) { tearing.substructures[s].solve(tearing.layout().run(u, s)); });
    remove_rigid_jumps(u);
    return u;
  }

  int n_coarse_unknowns() const override { return splitting.n_coarse_unknowns(); }

private:
  /// H f.
  Vector balanced(Vector f) const {
    const Vector resultants = splitting.coarse_forces(f);
    Vector amounts(runs.size());
    for (std::size_t k = 0; k < resultants.size(); ++k)
      amounts[own_places[k]] = resultants[k];
    coarse.solve(amounts);
    for (int s = 0; s < tearing.substructures.size(); ++s)
      multiply_add(-1, balancing[s].values, Op::plain, runs.run(amounts, s),
                   f.data() + tearing.interface.start(tearing.layout(), s));
    return f;
  }

  /// u = H^T u.
  void remove_rigid_jumps(Vector &u) const {
    Vector amounts(runs.size());
    for (int s = 0; s < tearing.substructures.size(); ++s)
      multiply_add(-1, balancing[s].values, Op::transposed,
                   u.data() + tearing.interface.start(tearing.layout(), s), runs.run(amounts, s));
    coarse.solve(amounts);
    Vector amplitudes(own_places.size());
    for (std::size_t k = 0; k < amplitudes.size(); ++k)
      amplitudes[k] = amounts[own_places[k]];
    splitting.add_coarse_part(amplitudes, u);
  }

  Tearing tearing;
  const Splitting &splitting;
  TornColumns balancing;
  const CoarseSolver &coarse;
  /// A run for the balancing forces on each substructure, and the places of its own motions.
  Layout runs;
  std::vector<std::size_t> own_places;
};
} // namespace

// Every weight has the form Q = B_D Z B_D^T. The identity is that with multiplicities for Z and D.
Balancing::Balancing(const Tearing &tearing, const Splitting &by_rigid_motions,
                     ProjectorWeight weight, const Substructures &dirichlet)
    : problem{tearing.interface.comm(), by_rigid_motions.coarse_problem().node_sizes, {}, {}} {
  const Interface &interface = tearing.interface;
  const Weights even = Weights::by_multiplicity(interface);
  const Weights &weights = weight == ProjectorWeight::identity ? even : tearing.weights;
  forces = remove_average(Op::plain, interface, weights, rigid_motions(tearing, by_rigid_motions));
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    const Matrix deviations = forces[s].values;
    if (weight == ProjectorWeight::dirichlet)
      forces[s].values = dirichlet_forces(dirichlet[s], deviations);
    else if (weight == ProjectorWeight::superlumped)
      scale_rows(forces[s].values, tearing.substructures[s].interface_diagonal().data());
    else
      scale_rows(forces[s].values, multiplicities(interface, s).data());
    Matrix products = transposed_product(deviations, forces[s].values);
    symmetrize(products);
    problem.elements.push_back({forces[s].numbers, PackedSymmetric(products)});
  }
  forces = remove_average(Op::transposed, interface, weights, forces);
  for (const ColumnBlock &columns : forces)
    problem.entries.insert(problem.entries.end(), columns.numbers.begin(), columns.numbers.end());
}

std::unique_ptr<Estimator> one_level_estimator(const Tearing &tearing,
                                               const Splitting &by_rigid_motions,
                                               TornColumns balancing_forces,
                                               const CoarseSolver &coarse_solver) {
  return std::make_unique<OneLevelEstimator>(tearing, by_rigid_motions, std::move(balancing_forces),
                                             coarse_solver);
}

} // namespace suture
