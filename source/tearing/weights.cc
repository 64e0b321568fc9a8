#include "tearing/weights.h"

#include "linear/lanes.h"

#include <algorithm>

namespace suture {

Weights::Weights(const Interface &torn_interface, Vector shares)
    : interface(&torn_interface), nodal(std::move(shares)),
      blocks(make_per_glob<StoredMatrix>(torn_interface)), with_blocks(blocks.size()) {
  Vector totals = nodal;
  interface->sum(interface->layout(), totals);
  for (std::size_t i = 0; i < nodal.size(); ++i)
    nodal[i] /= totals[i];
  dual_nodal = interface->spread(interface->layout(), nodal);
}

Weights Weights::by_multiplicity(const Interface &interface) {
  return {interface, Vector(interface.layout().size(), 1)};
}

Weights Weights::by_stiffness(const Interface &interface, const DecomposedSystem &system) {
  Vector moduli;
  for (const SubdomainSystem &subdomain : system.subdomains) {
    int node = subdomain.stiffness.n_nodes() - static_cast<int>(subdomain.shared_nodes.size());
    for (const SharedNode &shared : subdomain.shared_nodes)
      moduli.insert(moduli.end(), subdomain.stiffness.node_size(node++), shared.modulus);
  }
  return {interface, std::move(moduli)};
}

Vector Weights::on_glob(int s, int g) const {
  Vector values;
  for (const int unknown : interface->globs(s)[g].unknowns)
    values.push_back(interface->layout().run(nodal, s)[unknown]);
  return values;
}

void Weights::set_block(int s, int g, StoredMatrix block) {
  std::vector<int> &list = with_blocks[s];
  list.erase(std::remove(list.begin(), list.end(), g), list.end());
  if (!block.empty())
    list.push_back(g);
  blocks[s][g] = std::move(block);
}

void Weights::apply(Op op, int s, double *x) const {
  const Vector unweighted(x, x + interface->n_unknowns(s));
  const double *weights = interface->layout().run(nodal, s);
  for (std::size_t i = 0; i < unweighted.size(); ++i)
    x[i] *= weights[i];

  const std::vector<Glob> &globs = interface->globs(s);
  const std::vector<int> &list = with_blocks[s];
  for (const int g : list)
    prefetch(globs[g].unknowns.data(), globs[g].unknowns.size());
  Vector given(unweighted.size());
  Vector result(unweighted.size());
  for (auto g = list.begin(); g != list.end(); ++g) {
    if (g + 1 != list.end())
      blocks[s][g[1]].prefetch_start();
    const std::vector<int> &unknowns = globs[*g].unknowns;
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      given[k] = unweighted[unknowns[k]];
    std::fill_n(result.begin(), unknowns.size(), 0.);
    blocks[s][*g].multiply_add(op, given.data(), result.data());
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      x[unknowns[k]] = result[k];
  }
}

void Weights::average(const Layout &torn, Vector &u) const {
  for (int s = 0; s < interface->n_subdomains(); ++s)
    apply(Op::plain, s, u.data() + interface->start(torn, s));
  interface->sum(torn, u);
}

void Weights::distribute(const Layout &torn, Vector &f) const {
  for (int s = 0; s < interface->n_subdomains(); ++s)
    apply(Op::transposed, s, f.data() + interface->start(torn, s));
}

void Weights::average(const Layout &torn, Vectors &block) const {
  for (int s = 0; s < interface->n_subdomains(); ++s)
    for (Vector &u : block)
      apply(Op::plain, s, u.data() + interface->start(torn, s));
  for (Vector &u : block)
    interface->sum(torn, u);
}

void Weights::distribute(const Layout &torn, Vectors &block) const {
  for (int s = 0; s < interface->n_subdomains(); ++s)
    for (Vector &f : block)
      apply(Op::transposed, s, f.data() + interface->start(torn, s));
}

void Weights::apply_to_dual(Op op, Vector &dual) const {
  Vector result = scaled(dual, dual_nodal);
  for (int s = 0; s < interface->n_subdomains(); ++s)
    interface->for_each_dual_run(s, [&](int g, std::size_t offset) {
      if (blocks[s][g].empty())
        return;
      std::fill_n(&result[offset], interface->globs(s)[g].size(), 0.);
      blocks[s][g].multiply_add(op, &dual[offset], &result[offset]);
    });
  dual.swap(result);
}

// (B_D^T r)_s = sum_t D_t r_st, and each neighbour t applies its own weights.
Vector Weights::deviation(Vector jumps) const {
  apply_to_dual(Op::plain, jumps);
  Vector u(interface->layout().size());
  interface->add_forces(-1, interface->swap(jumps), interface->layout(), u);
  return u;
}

// (B_D f)_st = D_t^T f_s - D_s^T f_t.
Vector Weights::multipliers(const Vector &f) const {
  Vector weighted = interface->swap(interface->spread(interface->layout(), f));
  apply_to_dual(Op::transposed, weighted);
  Vector lambda = interface->swap(weighted);
  add(lambda, -1, weighted);
  return lambda;
}

} // namespace suture
