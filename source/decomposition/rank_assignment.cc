#include "decomposition/partition.h"

#include <cstdint>

namespace suture {
namespace {

struct SubdomainTally {
  int number = 0;
  std::int64_t n_cells = 0;
  /// Of the cells' centres.
  Point sum{};
  int rank = 0;

  Point centre() const { return sum / static_cast<double>(n_cells); }
};

/// Recursive bisection across the longest side, so that each rank gets a compact block.
void bisect(std::vector<SubdomainTally *> subdomains, int first_rank, int n_ranks) {
  if (n_ranks == 1 || subdomains.size() <= 1) {
    for (SubdomainTally *subdomain : subdomains)
      subdomain->rank = first_rank;
    return;
  }
  Bounds bounds;
  double total = 0;
  for (const SubdomainTally *subdomain : subdomains) {
    bounds.include(subdomain->centre());
    total += static_cast<double>(subdomain->n_cells);
  }
  const int axis = main_axis(bounds.extent());
  // Centres in one plane keep the order of their numbers, whatever the rounding.
  const double step = std::max(1e-6 * bounds.extent()[axis], std::numeric_limits<double>::min());
  const auto layer = [&](const SubdomainTally *subdomain) {
    return std::pair(std::round((subdomain->centre()[axis] - bounds.lower[axis]) / step),
                     subdomain->number);
  };
  std::sort(subdomains.begin(), subdomains.end(),
            [&](auto *a, auto *b) { return layer(a) < layer(b); });

  const int n_lower_ranks = n_ranks / 2;
  double room = total * n_lower_ranks / n_ranks;
  auto middle = subdomains.begin();
  for (; middle != subdomains.end() && 2 * room >= static_cast<double>((*middle)->n_cells);
       ++middle)
    room -= static_cast<double>((*middle)->n_cells);
  bisect({subdomains.begin(), middle}, first_rank, n_lower_ranks);
  bisect({middle, subdomains.end()}, first_rank + n_lower_ranks, n_ranks - n_lower_ranks);
}

} // namespace

std::vector<int> assign_ranks(const CellGraph &graph, const Partition &partition, int n_ranks) {
  std::vector<SubdomainTally> tallies(partition.n_subdomains);
  for (int cell = 0; cell < graph.n_cells(); ++cell) {
    SubdomainTally &tally = tallies[partition.subdomains[cell]];
    tally = {partition.subdomains[cell], tally.n_cells + 1, tally.sum + graph.boxes[cell].centre()};
  }
  std::vector<SubdomainTally *> all;
  all.reserve(tallies.size());
  for (SubdomainTally &tally : tallies)
    all.push_back(&tally);
  bisect(all, 0, n_ranks);
  std::vector<int> ranks;
  ranks.reserve(tallies.size());
  for (const SubdomainTally &tally : tallies)
    ranks.push_back(tally.rank);
  return ranks;
}

} // namespace suture
