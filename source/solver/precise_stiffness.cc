#include "solver/precise_stiffness.h"

#include "linear/flops.h"

#include <cmath>
#include <limits>

namespace suture {

namespace {
/// Over the diagonal, the most that rounding leaves of the sum of a row.
constexpr double largest_spurious_spring = 100 * std::numeric_limits<double>::epsilon();
} // namespace

PreciseStiffness::PreciseStiffness(const SubdomainSystem &subdomain_system, int translations)
    : subdomain(subdomain_system), n_translations(translations),
      springs(subdomain.stiffness.size(), n_translations) {
  const Vector diagonal = subdomain.stiffness.diagonal();
  for (int axis = 0; axis < n_translations; ++axis) {
    const std::vector<long double> forces = product(subdomain.modes.column(axis));
    for (int i = 0; i < springs.n_rows(); ++i)
      if (std::abs(forces[i]) <= largest_spurious_spring * diagonal[i])
        springs(i, axis) = static_cast<double>(forces[i]);
  }
}

std::vector<long double> PreciseStiffness::product(const double *x) const {
  std::vector<long double> y(subdomain.stiffness.size());
  subdomain.stiffness.for_each_entry([&](int i, int j, long double entry) {
    y[i] += entry * x[j];
    if (j != i)
      y[j] += entry * x[i];
  });
  counted_flops() += 4. * static_cast<double>(subdomain.stiffness.n_stored());
  return y;
}

void PreciseStiffness::multiply_add(const double *x, double *y) const {
  const std::vector<long double> forces = product(x);
  const std::vector<int> &starts = subdomain.stiffness.node_starts();
  for (std::size_t i = 0; i < forces.size(); ++i)
    y[i] += static_cast<double>(forces[i]);
  for (int node = 0; node < subdomain.stiffness.n_nodes(); ++node)
    for (int axis = 0; axis < n_translations; ++axis) {
      // The unknowns of a node that slides lie along other directions than the axes.
      double displacement = 0;
      for (int i = starts[node]; i < starts[node + 1]; ++i)
        displacement += subdomain.modes(i, axis) * x[i];
      for (int i = starts[node]; i < starts[node + 1]; ++i)
        y[i] -= springs(i, axis) * displacement;
    }
}

} // namespace suture
