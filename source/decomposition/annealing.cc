// METIS balances the numbers of cells, and refines a cut only by moves that shorten it at once. But
// a subdomain's work goes with the square of its interface S, and only a little with its volume V.
// So this minimizes the sum of
//
//   S^2 / (4 mean S) + volume_weight V^2 / mean V,
//
// in which a cut face of an average subdomain counts 1, by Metropolis's algorithm at a falling
// temperature (Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing").

#include "decomposition/annealing.h"

#include "base/disjoint_sets.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <random>

namespace suture {
namespace {

/// At the first temperature the interfaces wander, and at the last they have settled. Three times
/// the sweeps would save no more than they take.
constexpr int n_sweeps = 400;
constexpr double first_temperature = 0.65;
constexpr double last_temperature = 0.22;
constexpr int n_cold_sweeps = 6;
/// Parts at the outer surface have less interface, and grow. This keeps most within a third of the
/// mean volume, and none gets further from it than the factor below.
constexpr double volume_weight = 0.2;
constexpr double widest_volume_ratio = 2;

constexpr int n_bytes = 256;
using PerByte = std::array<float, n_bytes>;

/// With Knuth's constants. Only its top byte is used.
using Generator =
    std::linear_congruential_engine<std::uint64_t, 6364136223846793005U, 1442695040888963407U, 0>;

int random_byte(Generator &generator) { return static_cast<int>(generator() >> 56); }

class Annealing {
public:
  Annealing(const IndexLists &cell_graph, const std::vector<int> &edge_costs, int n_parts,
            std::vector<int> &cell_parts)
      : graph(cell_graph), costs(edge_costs), parts(cell_parts), tallies(n_parts),
        holds(graph.size()), mean_volume(1. * graph.size() / n_parts) {
    double total = 0;
    for (int cell = 0; cell < graph.size(); ++cell) {
      ++tallies[parts[cell]].volume;
      for (int edge = graph.starts[cell]; edge < graph.starts[cell + 1]; ++edge) {
        const bool is_cut = parts[graph.indices[edge]] != parts[cell];
        holds[cell] += is_cut ? -costs[edge] : costs[edge];
        tallies[parts[cell]].surface += is_cut ? costs[edge] : 0;
        total += is_cut ? costs[edge] : 0;
      }
    }
    surface_factor = n_parts / (4 * std::max(total, 1.));
  }

  /// Offers each cell a move.
  void sweep(double temperature) {
    // By how much the sum may rise, for each random byte.
    PerByte allowances{};
    for (std::size_t k = 0; k < allowances.size(); ++k)
      allowances[k] = static_cast<float>(temperature) * exponential[k];
    Generator own_random = random;
    for (int cell = 0; cell < graph.size(); ++cell)
      // Few cells pass this test, which needs no look at the neighbours.
      if (const float allowance = allowances[random_byte(own_random)];
          static_cast<float>(holds[cell]) <= allowance)
        offer_move(cell, random_byte(own_random), allowance);
    random = own_random;
  }

private:
  struct Tally {
    double surface = 0;
    double volume = 0;
  };

  /// To the part of one of its neighbours, which a random byte picks.
  void offer_move(int cell, int choice, double allowance) {
    const int own = parts[cell];
    const int first = graph.starts[cell];
    const int last = graph.starts[cell + 1];
    int target = own;
    for (int step = 0, edge = first + choice * (last - first) / n_bytes; target == own; ++step) {
      if (step == last - first)
        return;
      target = parts[graph.indices[edge]];
      edge = edge + 1 < last ? edge + 1 : first;
    }
    int gained = 0;
    for (int edge = first; edge < last; ++edge)
      gained += parts[graph.indices[edge]] == target ? -costs[edge] : costs[edge];
    const int left = holds[cell];
    Tally &from = tallies[own];
    Tally &to = tallies[target];
    const double change =
        surface_factor * (left * (2 * from.surface + left) + gained * (2 * to.surface + gained)) +
        volume_weight * 2 * (to.volume - from.volume + 1) / mean_volume;
    if (change >= allowance || from.volume - 1 < mean_volume / widest_volume_ratio ||
        to.volume + 1 > mean_volume * widest_volume_ratio)
      return;
    parts[cell] = target;
    holds[cell] = -gained;
    for (int edge = first; edge < last; ++edge) {
      const int other = graph.indices[edge];
      holds[other] += 2 * costs[edge] * ((parts[other] == target) - (parts[other] == own));
    }
    from = {from.surface + left, from.volume - 1};
    to = {to.surface + gained, to.volume + 1};
  }

  static PerByte exponential_quantiles() {
    PerByte values{};
    for (int k = 0; k < n_bytes; ++k)
      values[k] = static_cast<float>(-std::log((k + 0.5) / n_bytes));
    return values;
  }

  const IndexLists &graph;
  const std::vector<int> &costs;
  std::vector<int> &parts;
  std::vector<Tally> tallies;
  /// For each cell, the cost of its ties to its own part less that of the others.
  std::vector<int> holds;
  double mean_volume;
  double surface_factor = 0;
  PerByte exponential = exponential_quantiles();
  Generator random{1};
};

/// Gives all but the largest piece of each part to the parts around them.
void reconnect(const IndexLists &graph, int n_parts, std::vector<int> &parts) {
  DisjointSets pieces(graph.size());
  for (int cell = 0; cell < graph.size(); ++cell)
    for (const int other : graph[cell])
      if (other < cell && parts[other] == parts[cell])
        pieces.join(cell, other);
  std::vector<int> sizes(graph.size());
  std::vector<int> largest(n_parts, -1);
  for (int cell = 0; cell < graph.size(); ++cell) {
    const int piece = pieces.find(cell);
    ++sizes[piece];
    if (int &best = largest[parts[cell]]; best < 0 || sizes[piece] > sizes[best])
      best = piece;
  }

  // The settled cells spread into the others, layer by layer.
  std::vector<bool> is_settled(graph.size());
  std::vector<int> queue;
  for (int cell = 0; cell < graph.size(); ++cell)
    if (pieces.find(cell) == largest[parts[cell]]) {
      is_settled[cell] = true;
      queue.push_back(cell);
    }
  for (std::size_t next = 0; next < queue.size(); ++next)
    for (const int other : graph[queue[next]])
      if (!is_settled[other]) {
        is_settled[other] = true;
        parts[other] = parts[queue[next]];
        queue.push_back(other);
      }
}
} // namespace

void anneal_partition(const IndexLists &graph, const std::vector<int> &costs, int n_parts,
                      std::vector<int> &parts) {
  reconnect(graph, n_parts, parts);
  Annealing annealing(graph, costs, n_parts, parts);
  for (int k = 0; k < n_sweeps; ++k)
    annealing.sweep(first_temperature + (last_temperature - first_temperature) * k / n_sweeps);
  for (int k = 0; k < n_cold_sweeps; ++k)
    annealing.sweep(0);
  reconnect(graph, n_parts, parts);
}

} // namespace suture
