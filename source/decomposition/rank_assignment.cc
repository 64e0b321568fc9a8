#include "decomposition/partition.h"

#include "linear/graph.h"

#include <cstdint>
#include <map>

namespace suture {
namespace {

/// Of a jagged subdomain's work, this share goes with the square of its interface, and the rest
/// with its cells. A box keeps sparse factors, whose work goes with the cells alone.
constexpr double jagged_interface_share = 0.6;
/// With fewer subdomains for each rank, METIS balances them badly.
constexpr int least_subdomains_for_metis = 8;

struct SubdomainTally {
  int number = 0;
  std::int64_t n_cells = 0;
  /// Of the cells' centres.
  Point sum{};
  /// The number of faces towards each neighbour.
  std::map<int, int> cuts;
  /// About 1 for an average subdomain.
  double cost = 0;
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
    total += subdomain->cost;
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
  for (; middle != subdomains.end() && 2 * room >= (*middle)->cost; ++middle)
    room -= (*middle)->cost;
  bisect({subdomains.begin(), middle}, first_rank, n_lower_ranks);
  bisect({middle, subdomains.end()}, first_rank + n_lower_ranks, n_ranks - n_lower_ranks);
}

std::vector<SubdomainTally> tally(const CellGraph &graph, const Partition &partition) {
  std::vector<SubdomainTally> tallies(partition.n_subdomains);
  for (int cell = 0; cell < graph.n_cells(); ++cell) {
    SubdomainTally &own = tallies[partition.subdomains[cell]];
    own.number = partition.subdomains[cell];
    ++own.n_cells;
    own.sum += graph.boxes[cell].centre();
    for (const int other : graph.neighbours[cell])
      if (partition.subdomains[other] != own.number)
        ++own.cuts[partition.subdomains[other]];
  }
  double mean_square = 0;
  for (SubdomainTally &own : tallies) {
    double n_faces = 0;
    for (const auto &[neighbour, count] : own.cuts)
      n_faces += count;
    own.cost = 1 + n_faces * n_faces;
    mean_square += own.cost / partition.n_subdomains;
  }
  const double interface_share = partition.has_boxes ? 0 : jagged_interface_share;
  const double mean_cells = 1. * graph.n_cells() / partition.n_subdomains;
  for (SubdomainTally &own : tallies)
    own.cost = interface_share * own.cost / mean_square +
               (1 - interface_share) * static_cast<double>(own.n_cells) / mean_cells;
  return tallies;
}

std::vector<int> ranks_by_bisection(std::vector<SubdomainTally> tallies, int n_ranks) {
  std::vector<SubdomainTally *> all;
  all.reserve(tallies.size());
  for (SubdomainTally &own : tallies)
    all.push_back(&own);
  bisect(all, 0, n_ranks);
  std::vector<int> ranks;
  ranks.reserve(tallies.size());
  for (const SubdomainTally &own : tallies)
    ranks.push_back(own.rank);
  return ranks;
}

std::vector<int> ranks_by_metis(const std::vector<SubdomainTally> &tallies, int n_ranks) {
  constexpr double resolution = 100; // METIS takes whole numbers
  IndexLists graph;
  std::vector<int> faces;
  std::vector<int> costs;
  for (const SubdomainTally &own : tallies) {
    for (const auto &[neighbour, count] : own.cuts) {
      graph.indices.push_back(neighbour);
      faces.push_back(count);
    }
    graph.close();
    costs.push_back(static_cast<int>(std::ceil(resolution * own.cost)));
  }
  return partition_vertices(graph, faces, n_ranks, costs);
}

/// Their coarse unknowns are the ones that no rank can eliminate by itself.
std::int64_t faces_between_ranks(const std::vector<SubdomainTally> &tallies,
                                 const std::vector<int> &ranks) {
  std::int64_t total = 0;
  for (const SubdomainTally &own : tallies)
    for (const auto &[neighbour, count] : own.cuts)
      total += ranks[neighbour] != ranks[own.number] ? count : 0;
  return total;
}

} // namespace

std::vector<int> assign_ranks(const CellGraph &graph, const Partition &partition, int n_ranks) {
  const std::vector<SubdomainTally> tallies = tally(graph, partition);
  std::vector<int> blocks = ranks_by_bisection(tallies, n_ranks);
  const std::int64_t cut = faces_between_ranks(tallies, blocks);
  if (cut == 0 || partition.has_boxes ||
      partition.n_subdomains < least_subdomains_for_metis * n_ranks)
    return blocks;
  std::vector<int> clusters = ranks_by_metis(tallies, n_ranks);
  return faces_between_ranks(tallies, clusters) < cut ? clusters : blocks;
}

} // namespace suture
