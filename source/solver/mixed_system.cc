#include "solver/mixed_system.h"

#include "linear/dense.h"
#include "linear/indexed_products.h"
#include "tearing/penalized_stiffness.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
Vector joined(const std::vector<Vector> &parts) {
  Vector all;
  for (const Vector &part : parts)
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

std::vector<Vector> runs_of(const Vector &all, const Layout &layout) {
  std::vector<Vector> parts;
  for (int s = 0; s + 1 < static_cast<int>(layout.starts.size()); ++s)
    parts.emplace_back(layout.run(all, s), layout.run(all, s + 1));
  return parts;
}

InnerProduct divided(InnerProduct product, const Vector &diagonal) {
  for (std::size_t i = 0; i < diagonal.size(); ++i)
    product.weights[i] /= diagonal[i];
  return product;
}

/// Calls visit(cell, unknowns) for the pressure cells of a subdomain.
template <typename Visitor>
void for_each_coupling(const SubdomainSystem &subdomain, const Visitor &visit) {
  std::vector<int> unknowns;
  for (const PressureCell &cell : subdomain.pressure_cells) {
    prefetch_after(&cell, &subdomain.pressure_cells.back());
    unknowns.clear();
    list_unknowns(subdomain.stiffness, cell.nodes, unknowns);
    visit(cell, unknowns.data());
  }
}
} // namespace

void add(Fields &y, double factor, const Fields &x) {
  add(y.u, factor, x.u);
  add(y.p, factor, x.p);
}

void scale(Fields &x, double factor) {
  scale(x.u, factor);
  scale(x.p, factor);
}

double largest_entry(const Vector &x) {
  double largest = 0;
  for (const double value : x)
    largest = std::max(largest, std::abs(value));
  return largest;
}

MixedSystem::MixedSystem(const DecomposedSystem &decomposed,
                         const Interface &displacement_interface)
    : system(decomposed), u_interface(displacement_interface) {
  for (const SubdomainSystem &subdomain : system.subdomains) {
    u_layout.append(subdomain.stiffness.size());
    p_layout.append(subdomain.n_pressures);
  }
  p_product = {u_interface.comm(), Vector(p_layout.size(), 1)};
  if (system.continuous_pressure) {
    p_interface = Interface::of_pressure(system, u_interface.comm());
    p_product = p_interface->primal_product(p_layout);
  }
  update();
}

void MixedSystem::update() {
  precise.clear();
  Vectors diagonals;
  for (const SubdomainSystem &subdomain : system.subdomains)
    diagonals.push_back(subdomain.stiffness.diagonal());
  row_scales.u = joined(diagonals);
  u_interface.sum(u_layout, row_scales.u);
  row_scales.p = mass_diagonal([](const PressureCell &cell) { return 1 / cell.mu; });
  sum_pressures(row_scales.p);
  u_scaled = divided(u_interface.primal_product(u_layout), row_scales.u);
  p_scaled = divided(p_product, row_scales.p);
}

void MixedSystem::sum_pressures(Vector &p) const {
  if (p_interface)
    p_interface->sum(p_layout, p);
}

void MixedSystem::clear_idle_rows(Vector &p) const {
  for_each_cell([&](const PressureCell &cell, int s) {
    if (cell.lambda == 0)
      for (const int pressure : cell.pressures)
        p_layout.run(p, s)[pressure] = 0;
  });
}

Fields MixedSystem::assemble(const MixedVector &load) const {
  Fields b{joined(load.displacement), joined(load.pressure)};
  u_interface.sum(u_layout, b.u);
  sum_pressures(b.p);
  clear_idle_rows(b.p);
  return b;
}

MixedVector MixedSystem::split(const Fields &x) const {
  return {runs_of(x.u, u_layout), runs_of(x.p, p_layout)};
}

Vector MixedSystem::gradient(const Vector &p) const {
  Vector f(u_layout.size());
  Vector own;
  for (int s = 0; s < u_interface.n_subdomains(); ++s)
    for_each_coupling(system.subdomains[s], [&](const PressureCell &cell, const int *unknowns) {
      own.clear();
      for (const int pressure : cell.pressures)
        own.push_back(p_layout.run(p, s)[pressure]);
      add_scattered_product(1, cell.gradient, unknowns, own.data(), u_layout.run(f, s));
    });
  return f;
}

Vector MixedSystem::divergence(const Vector &u) const {
  Vector g(p_layout.size());
  Vector own;
  for (int s = 0; s < u_interface.n_subdomains(); ++s)
    for_each_coupling(system.subdomains[s], [&](const PressureCell &cell, const int *unknowns) {
      own.assign(cell.pressures.size(), 0);
      add_gathered_product(1, cell.gradient, unknowns, u_layout.run(u, s), own.data());
      for (std::size_t k = 0; k < own.size(); ++k)
        p_layout.run(g, s)[cell.pressures[k]] += own[k];
    });
  return g;
}

Vector MixedSystem::weighted_mass(const CellFactor &factor, const Vector &p) const {
  Vector g(p.size());
  for_each_cell([&](const PressureCell &cell, int s) {
    const double weight = factor(cell);
    for (int i = 0; i < cell.mass.n_rows(); ++i)
      for (int j = 0; j < cell.mass.n_rows(); ++j)
        p_layout.run(g, s)[cell.pressures[i]] +=
            weight * cell.mass(i, j) * p_layout.run(p, s)[cell.pressures[j]];
  });
  return g;
}

Vector MixedSystem::mass_diagonal(const CellFactor &factor) const {
  Vector diagonal(p_layout.size());
  for_each_cell([&](const PressureCell &cell, int s) {
    for (int i = 0; i < cell.mass.n_rows(); ++i)
      p_layout.run(diagonal, s)[cell.pressures[i]] += factor(cell) * cell.mass(i, i);
  });
  return diagonal;
}

Fields MixedSystem::residual(const Fields &b, const Fields &x) const {
  Vector forces(u_layout.size());
  for (int s = 0; s < u_interface.n_subdomains(); ++s)
    system.subdomains[s].stiffness.multiply_add(u_layout.run(x.u, s), u_layout.run(forces, s));
  return residual_given(b, x, forces);
}

Fields MixedSystem::precise_residual(const Fields &b, const Fields &x) const {
  if (precise.empty())
    for (const SubdomainSystem &subdomain : system.subdomains)
      precise.emplace_back(subdomain, n_translations());
  Vector forces(u_layout.size());
  for (int s = 0; s < u_interface.n_subdomains(); ++s)
    precise[s].multiply_add(u_layout.run(x.u, s), u_layout.run(forces, s));
  return residual_given(b, x, forces);
}

Fields MixedSystem::residual_given(const Fields &b, const Fields &x,
                                   const Vector &elastic_forces) const {
  Fields product{gradient(x.p), divergence(x.u)};
  add(product.u, 1, elastic_forces);
  add(product.p, -1, weighted_mass(compliance, x.p));
  u_interface.sum(u_layout, product.u);
  sum_pressures(product.p);
  clear_idle_rows(product.p);
  Fields r = b;
  add(r, -1, product);
  return r;
}

double MixedSystem::dot(const Fields &r, const Fields &s) const {
  return u_scaled(r.u, s.u) + p_scaled(r.p, s.p);
}

double MixedSystem::norm(const Fields &r) const { return std::sqrt(dot(r, r)); }

double MixedSystem::unbalanced_force(const Fields &r) const {
  const Vector shares = scaled(r.u, u_interface.primal_product(u_layout).weights);
  // The resultant on the whole, then the sum of the squares of those on the subdomains.
  Vector sums(n_translations() + 1);
  for (int s = 0; s < u_interface.n_subdomains(); ++s) {
    Vector resultant(system.n_modes);
    multiply_add(1, system.subdomains[s].modes, Op::transposed, u_layout.run(shares, s),
                 resultant.data());
    for (int axis = 0; axis < n_translations(); ++axis) {
      sums[axis] += resultant[axis];
      sums.back() += resultant[axis] * resultant[axis];
    }
  }
  u_interface.comm().sum_in_place(sums);
  const double on_subdomains = std::sqrt(sums.back());
  sums.pop_back();
  return std::max(on_subdomains, column_norm(column_matrix(sums), 0));
}

double MixedSystem::gross_force(const Fields &b) const {
  double sum = 0;
  for (const double share : scaled(b.u, u_interface.primal_product(u_layout).weights))
    sum += std::abs(share);
  return u_interface.comm().sum(sum);
}

double MixedSystem::solution_norm(const Fields &x) const {
  return norm({scaled(x.u, row_scales.u), scaled(x.p, row_scales.p)});
}

} // namespace suture
