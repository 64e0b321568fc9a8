#include "solver/pressure_level.h"

#include "base/disjoint_sets.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace suture {

namespace {
/// A body is enclosed if, under a constant pressure, its surface yields by less than this share of
/// what its material does.
constexpr double largest_yield = 1e-6;
/// Without any compressibility, it must yield by no more than rounding, as a share of its shear.
constexpr double yield_of_rounding = 1e-20;
/// Beyond this lambda / mu, rounding in the change of volume would set the level.
constexpr double largest_lambda_over_mu = 1e13;

double unit_factor(const PressureCell & /*cell*/) { return 1; }

bool has_large_lambda(const MixedSystem &system) {
  bool found = false;
  system.for_each_cell([&](const PressureCell &cell, int) {
    found |= is_nearly_incompressible(cell.lambda / cell.mu);
  });
  return system.interface().comm().any(found);
}

/// For each subdomain, the lowest number of one that it is connected to.
std::vector<int> lowest_connected(const Interface &interface) {
  const int n = interface.n_subdomains();
  const int first = interface.number_of(0);
  DisjointSets on_rank(n);
  for (int s = 0; s < n; ++s)
    for (const Glob &glob : interface.globs(s))
      for (const int sharer : glob.sharers)
        if (sharer >= first && sharer < first + n)
          on_rank.join(s, sharer - first);

  std::vector<int> lowest(n);
  std::iota(lowest.begin(), lowest.end(), first);
  for (bool changed = true; interface.comm().any(changed);) {
    Vector own;
    for (int s = 0; s < n; ++s)
      own.insert(own.end(), interface.n_unknowns(s), lowest[on_rank.find(s)]);
    const Vector theirs = interface.swap(interface.spread(interface.layout(), own));
    changed = false;
    for (int s = 0; s < n; ++s)
      interface.for_each_dual_run(s, [&](int, std::size_t offset) {
        if (int &known = lowest[on_rank.find(s)]; theirs[offset] < known) {
          known = static_cast<int>(theirs[offset]);
          changed = true;
        }
      });
  }
  for (int s = 0; s < n; ++s)
    lowest[s] = lowest[on_rank.find(s)];
  return lowest;
}

Vector constant_pressure(const MixedSystem &system) {
  const Layout &layout = system.pressure_layout();
  Vector z(layout.size(), system.parts().continuous_pressure ? 1 : 0);
  system.for_each_cell([&](const PressureCell &cell, int s) {
    layout.run(z, s)[cell.pressures[0]] = cell.lambda == 0 ? 0 : 1;
  });
  return z;
}
} // namespace

PressureLevels::PressureLevels(const MixedSystem &mixed) : system(mixed) {
  if (!has_large_lambda(system))
    return;
  const Interface &interface = system.interface();
  bodies = lowest_connected(interface);
  std::vector<int> names;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    if (bodies[s] == interface.number_of(s))
      names.push_back(bodies[s]);
  names = interface.comm().all_gather(names);
  n_bodies = static_cast<int>(names.size());
  for (int &body : bodies)
    body = static_cast<int>(std::lower_bound(names.begin(), names.end(), body) - names.begin());

  constant = constant_pressure(system);
  const auto volumes_over = [&](const MixedSystem::CellFactor &factor) {
    return body_sums(system.pressure_layout(),
                     scaled(system.weighted_mass(factor, constant), constant));
  };
  compliances = volumes_over(MixedSystem::compliance);
  const Vector shear_compliances = volumes_over([](const PressureCell &c) { return 1 / c.mu; });

  // The diagonal of K tells how far the surface yields to the forces of z.
  const Layout &layout = system.displacement_layout();
  const Vector own_forces = system.gradient(constant);
  Vector work = own_forces;
  interface.sum(layout, work);
  for (std::size_t i = 0; i < work.size(); ++i)
    work[i] *= own_forces[i] / system.diagonals().u[i];
  const Vector yields = body_sums(layout, work);

  free_volumes = volumes_over(unit_factor);
  for (int body = 0; body < n_bodies; ++body) {
    if (compliances[body] != 0 || yields[body] > yield_of_rounding * shear_compliances[body])
      free_volumes[body] = 0;
    if (yields[body] > largest_yield * compliances[body] ||
        largest_lambda_over_mu * compliances[body] < shear_compliances[body])
      compliances[body] = 0;
  }
  for (Vector *divisors : {&compliances, &free_volumes})
    if (largest_entry(*divisors) == 0)
      divisors->clear();
}

Vector PressureLevels::body_sums(const Layout &layout, const Vector &values) const {
  Vector sums(n_bodies);
  for (int s = 0; s < system.interface().n_subdomains(); ++s)
    sums[bodies[s]] += std::accumulate(layout.run(values, s), layout.run(values, s + 1), 0.);
  system.interface().comm().sum_in_place(sums);
  return sums;
}

void PressureLevels::shift(Vector &p, const Vector &g, const Vector &divisors) const {
  const Layout &layout = system.pressure_layout();
  const Vector sums = body_sums(layout, scaled(g, constant));
  for (int s = 0; s < system.interface().n_subdomains(); ++s)
    if (const int body = bodies[s]; divisors[body] > 0)
      for (std::size_t i = layout.starts[s]; i < layout.starts[s + 1]; ++i)
        p[i] -= constant[i] * sums[body] / divisors[body];
}

bool PressureLevels::correct(Fields &x, const Fields &r) const {
  if (!compliances.empty())
    shift(x.p, scaled(r.p, system.pressure_product().weights), compliances);
  return !compliances.empty();
}

void PressureLevels::remove_free(Fields &correction) const {
  if (!free_volumes.empty())
    shift(correction.p, system.weighted_mass(unit_factor, correction.p), free_volumes);
}

} // namespace suture
