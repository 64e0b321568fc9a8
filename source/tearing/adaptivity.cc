// On a glob G, let S_s be the G block of a sharer's Schur complement. Deluxe weights are
//
//   D_s = (sum_t S_t)^-1 S_s.
//
// Averaging a jump d between two sharers s and t creates the energy d^T A d, while they cannot
// make that jump with less energy than d^T E d:
//
//   A = D_t^T S_s D_t + D_s^T S_t D_s,     E = (K_s^+ + K_t^+)_GG^-1, less the rigid motions.
//
// The largest ratio of the two bounds the condition number, up to a factor that counts neighbours.
// So each eigenvector of E d = theta A d with theta < 1 / threshold gives the constraint A d.
//
// doc/theory.md gives the literature on both.

#include "tearing/adaptivity.h"

#include "tearing/glob_exchange.h"

#include <cmath>

namespace suture {

namespace {
/// What a sharer knows of a glob.
struct Sharer {
  /// The glob's block of S, and the nodal weights.
  Matrix stiffness;
  Vector nodal_weights;
  /// For an eigenproblem, also the block of K^+, and the motions that K^+ leaves out.
  Matrix flexibility;
  Matrix motions;

  auto members() { return std::tie(stiffness, nodal_weights, flexibility, motions); }
};

/// What the owner of a glob decides for a sharer.
struct Decision {
  Matrix constraints;
  Matrix weights;

  auto members() { return std::tie(constraints, weights); }
};

/// A floating substructure with no other glob could move freely. Springs of this share of the
/// diagonal prevent that.
constexpr double weak_spring = 1e-9;
/// Motions of two sharers that are nearer than this are one motion.
constexpr double distinct_motion = 1e-9;
/// Scaled by a Cholesky factor, independent vectors can come as near as the contrast is large. So
/// only those are dropped that are dependent to rounding.
constexpr double distinct_scaled_vector = 1e-13;
constexpr double distinct_constraint = 1e-12;

/// What a subdomain knows of each of its globs. Those that are not chosen stay empty.
std::vector<Sharer> describe_globs(int s, const std::vector<bool> &chosen,
                                   const std::vector<bool> &adaptive, const Interface &interface,
                                   const Substructure &energy, const Substructure &flexibility,
                                   const Weights &weights) {
  const std::vector<Glob> &globs = interface.globs(s);
  IndexSets chosen_sets;
  IndexSets adaptive_sets;
  for (std::size_t g = 0; g < globs.size(); ++g)
    if (chosen[g]) {
      chosen_sets.push_back(globs[g].unknowns);
      if (adaptive[g])
        adaptive_sets.push_back(globs[g].unknowns);
    }
  std::vector<Sharer> described(globs.size());
  if (chosen_sets.empty())
    return described;
  std::vector<Matrix> stiffnesses = energy.stiffness_minors(chosen_sets);
  std::vector<Matrix> flexibilities = flexibility.inverse_minors(adaptive_sets);
  const Vector diagonal = energy.interface_diagonal();
  const Matrix motions = flexibility.loose_motions();

  auto next_stiffness = stiffnesses.begin();
  auto next_flexibility = flexibilities.begin();
  for (int g = 0; g < static_cast<int>(globs.size()); ++g) {
    if (!chosen[g])
      continue;
    Sharer &sharer = described[g];
    sharer.stiffness = std::move(*next_stiffness++);
    for (int i = 0; i < globs[g].size(); ++i)
      sharer.stiffness(i, i) += weak_spring * diagonal[globs[g].unknowns[i]];
    sharer.nodal_weights = weights.on_glob(s, g);
    if (adaptive[g]) {
      sharer.flexibility = std::move(*next_flexibility++);
      sharer.motions = rows_on_glob(motions, interface, s, g);
    }
  }
  return described;
}

/// Averaging leaves the values of the `kept` constraints alone, and so the volumes.
std::vector<Matrix> deluxe_weights(const std::vector<Sharer> &sharers, const Matrix &kept) {
  const int n = sharers[0].stiffness.n_rows();
  Matrix total(n, n);
  for (const Sharer &sharer : sharers)
    add(total, 1, sharer.stiffness);
  const Cholesky cholesky = nearest_cholesky(total);
  const Matrix spread = cholesky.solve(kept);
  const Cholesky kept_flexibility = nearest_cholesky(transposed_product(kept, spread));
  // One sharer takes the remainder, so that the sum is exact. It is the stiffest, whose weights are
  // the largest.
  const auto trace = [n](const Sharer &sharer) {
    double sum = 0;
    for (int i = 0; i < n; ++i)
      sum += sharer.stiffness(i, i);
    return sum;
  };
  std::size_t stiffest = 0;
  for (std::size_t k = 1; k < sharers.size(); ++k)
    if (trace(sharers[k]) > trace(sharers[stiffest]))
      stiffest = k;
  std::vector<Matrix> weights(sharers.size());
  weights[stiffest] = identity(n);
  for (std::size_t k = 0; k < sharers.size(); ++k)
    if (k != stiffest) {
      weights[k] = cholesky.solve(sharers[k].stiffness);
      add_product(weights[k], -1, spread, Op::plain,
                  kept_flexibility.solve(transposed_product(kept, weights[k])), Op::plain);
      add(weights[stiffest], -1, weights[k]);
    }
  return weights;
}

std::vector<Matrix> diagonal_weights(const std::vector<Sharer> &sharers) {
  std::vector<Matrix> weights;
  for (const Sharer &sharer : sharers) {
    weights.push_back(identity(static_cast<int>(sharer.nodal_weights.size())));
    scale_rows(weights.back(), sharer.nodal_weights.data());
  }
  return weights;
}

Matrix averaging_energy(const Sharer &s, const Sharer &t, const Matrix &weights_s,
                        const Matrix &weights_t) {
  Matrix energy = transposed_product(weights_t, product(s.stiffness, weights_t));
  add_product(energy, 1, weights_s, Op::transposed, product(t.stiffness, weights_s), Op::plain);
  symmetrize(energy);
  return energy;
}

/// The constraints that a pair of sharers needs besides those of `basis`.
Matrix missing_constraints(const Sharer &s, const Sharer &t, const Matrix &energy,
                           const Matrix &basis, double threshold) {
  // With A = L L^T and d = L^-T y, the problem is L^-1 E L^-T y = theta y.
  const Cholesky a = nearest_cholesky(energy);
  Matrix flexibility = s.flexibility;
  add(flexibility, 1, t.flexibility);
  const Cholesky f = nearest_cholesky(flexibility);
  const int n = energy.n_rows();

  Matrix rigid;
  extend_basis(rigid, join_columns(s.motions, t.motions), distinct_motion);
  Matrix strainless = f.solve_lower(Op::plain, rigid);
  normalize_columns(strainless);
  extend_basis(rigid = Matrix(), strainless, distinct_scaled_vector);
  Matrix root = transpose(f.solve_lower(Op::plain, a.inverse_of_upper()));
  add_product(root, -1, product(root, rigid), Op::plain, rigid, Op::transposed);
  Matrix ratios = gram(whole(root));

  Matrix constrained = a.solve_lower(Op::plain, basis);
  normalize_columns(constrained);
  Matrix excluded;
  extend_basis(excluded, constrained, distinct_scaled_vector);
  replace_on_subspace(ratios, excluded, 2);

  for (int i = 0; i < n; ++i)
    ratios(i, i) -= 1 / threshold;
  if (Cholesky(ratios).succeeded())
    return {n, 0};
  scale(ratios, -1);
  Matrix missing = product(a.lower(), eigenpairs_above(std::move(ratios), 0).vectors);
  normalize_columns(missing);
  return missing;
}

void enrich(Matrix &basis, const std::vector<Sharer> &sharers, const std::vector<Matrix> &weights,
            double threshold) {
  for (std::size_t s = 0; s < sharers.size(); ++s)
    for (std::size_t t = 0; t < s && basis.n_columns() < basis.n_rows(); ++t) {
      const Matrix energy = averaging_energy(sharers[s], sharers[t], weights[s], weights[t]);
      extend_basis(basis, missing_constraints(sharers[s], sharers[t], energy, basis, threshold),
                   distinct_constraint);
    }
}
} // namespace

void adapt(const Interface &interface, const Substructures &energy,
           const Substructures &flexibility, const Adaptation &adaptation, Weights &weights,
           Constraints &constraints, Log &log) {
  PerGlob<bool> chosen = make_per_glob(interface, false);
  for_each_glob(interface, [&](int s, int g) {
    const bool has_jumps = constraints[s][g].n_columns() < interface.globs(s)[g].size();
    chosen[s][g] = has_jumps && (adaptation.deluxe[s][g] || adaptation.adaptive[s][g]);
  });
  std::vector<Sharer> described;
  auto sharers = gather_on_owners(interface, [&](int s, int g) {
    if (g == 0) {
      log.progress("Interface stiffness", (s + 1.) / interface.n_subdomains());
      described = describe_globs(s, chosen[s], adaptation.adaptive[s], interface, energy[s],
                                 flexibility[s], weights);
    }
    return std::move(described[g]);
  });
  auto decisions = scatter_from_owners(interface, [&](int s, int g) {
    const std::vector<Sharer> all = std::move(sharers[s][g]);
    std::vector<Decision> decided(all.size());
    if (!chosen[s][g])
      return decided;
    log.progress("Adapting", (s + 1.) / interface.n_subdomains());
    std::vector<Matrix> blocks =
        adaptation.deluxe[s][g] ? deluxe_weights(all, constraints[s][g]) : diagonal_weights(all);
    Matrix basis = constraints[s][g];
    if (adaptation.adaptive[s][g])
      enrich(basis, all, blocks, adaptation.threshold);
    for (std::size_t k = 0; k < decided.size(); ++k)
      decided[k] = {simplest_basis(basis),
                    adaptation.deluxe[s][g] ? std::move(blocks[k]) : Matrix()};
    return decided;
  });
  for_each_glob(interface, [&](int s, int g) {
    if (!chosen[s][g])
      return;
    constraints[s][g] = std::move(decisions[s][g].constraints);
    weights.set_block(s, g, {std::move(decisions[s][g].weights), adaptation.single_precision});
  });
}

PerGlob<bool> globs_touching(const Interface &interface, const std::vector<bool> &marked) {
  Vector marks;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    marks.insert(marks.end(), interface.n_unknowns(s), marked[s] ? 1 : 0);
  interface.sum(interface.layout(), marks);
  PerGlob<bool> touching(interface.n_subdomains());
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (const Glob &glob : interface.globs(s))
      touching[s].push_back(interface.layout().run(marks, s)[glob.unknowns[0]] > 0);
  return touching;
}

} // namespace suture
