#include "solver/survey.h"

#include <algorithm>
#include <set>

namespace suture {

namespace {
/// Fixed constraints still serve up to this contrast in a subdomain, and this slenderness of a
/// cell.
constexpr double largest_plain_contrast = 10;
constexpr double largest_plain_aspect_ratio = 12;

/// A box has at most two neighbours across its faces in each direction.
bool has_many_faces(const SubdomainSystem &subdomain, int dimension) {
  std::set<std::pair<int, int>> faces;
  for (const SharedNode &node : subdomain.shared_nodes)
    if (node.sharers.size() == 2)
      faces.emplace(node.sharers[0], node.sharers[1]);
  return static_cast<int>(faces.size()) > 2 * dimension;
}
} // namespace

bool needs_adaptivity(const SubdomainSystem &subdomain) {
  return subdomain.max_modulus > largest_plain_contrast * subdomain.min_modulus ||
         subdomain.max_aspect_ratio > largest_plain_aspect_ratio;
}

Survey::Survey(const DecomposedSystem &system, const Communicator &comm) {
  std::int64_t n_jagged = 0;
  double sum_of_logarithms = 0;
  for (const SubdomainSystem &subdomain : system.subdomains) {
    softest = std::min(softest, subdomain.min_modulus);
    stiffest = std::max(stiffest, subdomain.max_modulus);
    sum_of_logarithms += std::log(subdomain.max_aspect_ratio);
    n_adaptive += needs_adaptivity(subdomain) ? 1 : 0;
    n_jagged += has_many_faces(subdomain, system.dimension) ? 1 : 0;
    if (system.continuous_pressure)
      continue;
    nearly_incompressible |= is_nearly_incompressible(subdomain);
    for (const PressureCell &cell : subdomain.pressure_cells)
      largest_ratio = std::max(largest_ratio, cell.lambda / cell.mu);
  }
  softest = comm.min(softest);
  stiffest = comm.max(stiffest);
  largest_ratio = comm.max(largest_ratio);
  typical_aspect_ratio =
      std::exp(comm.sum(sum_of_logarithms) / std::max(system.first_subdomains.back(), 1));
  nearly_incompressible = comm.any(nearly_incompressible);
  n_adaptive = comm.sum(n_adaptive);
  is_jagged = 10 * comm.sum(n_jagged) > system.first_subdomains.back() || system.has_hanging_nodes;
}

bool Survey::resembles(const Survey &other) const {
  const auto are_near = [](double a, double b) { return a <= 2 * b && b <= 2 * a; };
  return are_near(softest, other.softest) && are_near(stiffest, other.stiffest) &&
         are_near(largest_ratio, other.largest_ratio) &&
         nearly_incompressible == other.nearly_incompressible &&
         (n_adaptive > 0) == (other.n_adaptive > 0);
}

PenaltyEffect::PenaltyEffect(const DecomposedSystem &system, const Survey &survey,
                             const Penalty &penalty, const Communicator &comm) {
  double largest = survey.stiffest;
  for (const SubdomainSystem &subdomain : system.subdomains) {
    if (subdomain.pressure_cells.empty())
      largest = std::max(largest, subdomain.max_modulus * subdomain.max_lambda_over_mu);
    if (penalty)
      for (const PressureCell &cell : subdomain.pressure_cells) {
        largest = std::max(largest, penalty(cell));
        changes_lambda |= penalty(cell) != cell.lambda;
      }
  }
  changes_lambda = comm.any(changes_lambda);
  stiffness_ratio = comm.max(largest) / survey.softest *
                    std::pow(std::max(1., survey.typical_aspect_ratio / 10), 2);
}

} // namespace suture
