#include "tearing/substructures.h"

#include "linear/set_up_phase.h"

#include <algorithm>

namespace suture {

namespace {
std::vector<const SparseMatrix *> matrices_of(const DecomposedSystem &system) {
  std::vector<const SparseMatrix *> matrices;
  matrices.reserve(system.subdomains.size());
  for (const SubdomainSystem &subdomain : system.subdomains)
    matrices.push_back(&subdomain.stiffness);
  return matrices;
}
} // namespace

PatternAnalyses lasting_analyses(const DecomposedSystem &system) {
  return share_analyses(matrices_of(system), Factorizations::many);
}

Substructures::Substructures(const DecomposedSystem &system, SubstructureOptions chosen,
                             const Context &context, PatternAnalyses lasting)
    : comm(context.comm), may_fail(!chosen.factorization.is_multifrontal()),
      options(std::move(chosen)), analyses(std::move(lasting)), all(system.subdomains.size()) {
  renew(system, std::vector<bool>(all.size(), true), context);
  for (int s = 0; s < size(); ++s) {
    active.append(all[s]->size());
    full.append(system.subdomains[s].stiffness.size());
    shared.append(all[s]->n_interface());
  }
}

void Substructures::renew(const DecomposedSystem &system, const std::vector<bool> &changed,
                          const Context &context) {
  const auto factorize_changed = [&] {
    PatternAnalyses in_use =
        analyses.empty() ? share_analyses(matrices_of(system), Factorizations::one) : analyses;
    SubstructureOptions own_options = options;
    for (int s = 0; s < size(); ++s) {
      const std::shared_ptr<SharedAnalyses> own_analyses = std::move(in_use[s]);
      if (!changed[s])
        continue;
      own_options.factorization.analyses = own_analyses.get();
      all[s].reset();
      all[s] = std::make_unique<Substructure>(system.subdomains[s], own_options);
      context.log.progress("Factorizing", (s + 1.) / size());
    }
  };
  set_up_phase("factorizations", context, [&] { comm.collectively(factorize_changed); });
}

Vector Substructures::diagonal() const {
  Vector values;
  for (const auto &substructure : all) {
    const Vector part = substructure->diagonal();
    values.insert(values.end(), part.begin(), part.end());
  }
  return values;
}

void Substructures::for_each(const std::function<void(int)> &work) const {
  const auto loop = [&] {
    for (int s = 0; s < size(); ++s)
      work(s);
  };
  if (may_fail)
    comm.collectively(loop);
  else
    loop();
}

Vectors
Substructures::make_block(std::size_t n_vectors, const Layout &torn,
                          const std::function<void(int, std::size_t, double *)> &work) const {
  Vectors block(n_vectors, Vector(torn.size()));
  for_each([&](int s) {
    for (std::size_t k = 0; k < n_vectors; ++k)
      work(s, k, torn.run(block[k], s));
  });
  return block;
}

Vectors Substructures::multiply(const Vectors &x) const {
  if (options.condensed)
    return multiply_interface(x);
  return make_block(x.size(), active, [&](int s, std::size_t k, double *y) {
    all[s]->multiply(active.run(x[k], s), y);
  });
}

Vectors Substructures::multiply_interface(const Vectors &x) const {
  Vectors y(x.size(), Vector(shared.size()));
  for_each([&](int s) {
    if (const auto &dense = all[s]->dense_complement())
      shared.set_runs(y, s, dense->multiply(shared.copy_runs(x, s)));
    else
      for (std::size_t k = 0; k < x.size(); ++k)
        all[s]->multiply_interface(shared.run(x[k], s), shared.run(y[k], s));
  });
  return y;
}

Vectors Substructures::condense(const Vectors &f) const {
  return make_block(f.size(), active, [&](int s, std::size_t k, double *condensed) {
    all[s]->condense(full.run(f[k], s), condensed);
  });
}

Vectors Substructures::expand(const Vectors &x, const Vectors &f) const {
  return make_block(x.size(), full, [&](int s, std::size_t k, double *u) {
    all[s]->expand(active.run(x[k], s), full.run(f[k], s), u);
  });
}

} // namespace suture
