#include "tearing/subdomain_system.h"

#include <tuple>

namespace suture {

namespace {
auto values_of(const SharedNode &node) { return node.modulus; }

auto values_of(const PressureCell &cell) {
  return std::tie(cell.pressures, cell.gradient, cell.mass, cell.mu, cell.lambda);
}

auto values_of(const SubdomainSystem &system) {
  return std::tie(system.modes, system.restrained_modes, system.elastic_restraints, system.flux,
                  system.min_modulus, system.max_modulus, system.min_lambda_over_mu,
                  system.max_lambda_over_mu);
}

template <typename T>
bool are_same(const std::vector<T> &a, const std::vector<T> &b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const T &x, const T &y) { return values_of(x) == values_of(y); });
}
} // namespace

bool have_same_values(const SubdomainSystem &a, const SubdomainSystem &b) {
  return values_of(a) == values_of(b) && a.stiffness.has_same_values(b.stiffness) &&
         are_same(a.pressure_cells, b.pressure_cells) && are_same(a.shared_nodes, b.shared_nodes) &&
         are_same(a.shared_pressures, b.shared_pressures);
}

} // namespace suture
