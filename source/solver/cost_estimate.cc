// Both methods factorize the subdomains' interiors, at a cost that goes with the entries of K. The
// direct solver then eliminates the interface, which is cheap in a plane, thin or slender body and
// dear in a bulky one. BDDC iterates instead, after eigenproblems where a subdomain needs them.

#include "solver/cost_estimate.h"

#include "base/disjoint_sets.h"
#include "solver/survey.h"

#include <algorithm>
#include <map>
#include <set>

namespace suture {

namespace {
/// In seconds, for each unknown, each stored entry of K, and each operation on the interface. They
/// are a least-squares fit to 30 small models: plane, thin and bulky ones, of one material or two.
constexpr double direct_for_each_unknown = 1e-5;
constexpr double direct_for_each_entry = 2.1e-7;
constexpr double direct_for_each_flop = 1e-10;
constexpr double iterative_for_each_unknown = 1.2e-6;
constexpr double iterative_for_each_entry = 1.1e-7;
/// For each entry in a subdomain that needs adaptivity, times the squared share of its unknowns
/// that lie on the interface.
constexpr double adaptivity_for_each_entry = 3.6e-6;
/// Uzawa's iteration takes as long as this many whole runs. In a plane, the set-up is a smaller
/// part of a run.
constexpr double solves_in_uzawa = 3.5;
constexpr double solves_in_plane_uzawa = 8.5;
/// An iterative run, with its set-up, takes as long as this many iterations.
constexpr double iterations_worth_a_run = 100;

/// Beyond these the factor would take some gigabytes. They also keep the root's list of separators
/// short.
constexpr double most_entries = 3e7;
constexpr double most_flops = 3e11;
constexpr int most_subdomains = 2000;

/// Unknowns that the same groups of subdomains share.
using Separators = std::map<std::set<int>, double>;

/// On the root.
Separators gather_separators(const Interface &interface) {
  std::vector<int> numbers;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (const Glob &glob : interface.globs(s))
      if (glob.own_place == glob.owner_place) {
        numbers.insert(numbers.end(), {glob.size(), glob.n_sharers()});
        numbers.insert(numbers.end(), glob.sharers.begin(), glob.sharers.end());
      }
  numbers = interface.comm().gather(numbers);
  Separators separators;
  for (auto next = numbers.begin(); next != numbers.end(); next += 2 + next[1])
    separators[{next + 2, next + 2 + next[1]}] += next[0];
  return separators;
}

/// Joins each group with at most one neighbour, those first that share the most.
void merge_in_pairs(const Separators &separators, DisjointSets &groups) {
  std::map<std::pair<int, int>, double> shared;
  for (const auto &[sharers, size] : separators)
    for (auto a = sharers.begin(); a != sharers.end(); ++a)
      for (auto b = sharers.begin(); b != a; ++b)
        shared[{*a, *b}] += size;
  std::vector<std::pair<std::pair<int, int>, double>> pairs(shared.begin(), shared.end());
  std::stable_sort(pairs.begin(), pairs.end(),
                   [](const auto &a, const auto &b) { return a.second > b.second; });
  std::set<int> taken;
  for (const auto &[pair, size] : pairs)
    if (taken.count(pair.first) + taken.count(pair.second) == 0) {
      taken.insert({pair.first, pair.second});
      groups.join(pair.first, pair.second);
    }
}

/// The operations that eliminate all interface unknowns, if neighbouring subdomains are merged in
/// pairs until one is left. That is nested dissection, read from the leaves. Collective.
double interface_elimination_flops(const DecomposedSystem &system, const Interface &interface) {
  DisjointSets groups(system.first_subdomains.back());
  double flops = 0;
  for (Separators separators = gather_separators(interface); !separators.empty();) {
    merge_in_pairs(separators, groups);
    Separators remaining;
    std::map<int, double> inside;
    std::map<int, double> around;
    for (const auto &[sharers, size] : separators) {
      std::set<int> merged;
      for (const int sharer : sharers)
        merged.insert(groups.find(sharer));
      for (const int group : merged)
        (merged.size() == 1 ? inside : around)[group] += size;
      if (merged.size() > 1)
        remaining[merged] += size;
    }
    for (const auto &[group, size] : inside)
      flops += (std::pow(size + around[group], 3) - std::pow(around[group], 3)) / 3;
    separators = std::move(remaining);
  }
  return interface.comm().sum(flops);
}

} // namespace

CostEstimate::CostEstimate(const DecomposedSystem &system, const Interface &interface) {
  const Communicator &comm = interface.comm();
  double entries = 0;
  double interiors = 0;
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    const SubdomainSystem &subdomain = system.subdomains[s];
    const double size = subdomain.stiffness.size();
    const auto own = static_cast<double>(subdomain.stiffness.n_stored());
    entries += own;
    interiors += direct_for_each_unknown * size + direct_for_each_entry * own;
    iterative += iterative_for_each_unknown * size + iterative_for_each_entry * own;
    if (needs_adaptivity(subdomain) && size > 0)
      iterative += adaptivity_for_each_entry * own * std::pow(interface.n_unknowns(s) / size, 2);
  }
  if (system.continuous_pressure)
    iterative *= system.dimension == 2 ? solves_in_plane_uzawa : solves_in_uzawa;
  // Each rank iterates on its own subdomains, while MUMPS gains about the root of their number.
  iterative = comm.max(iterative);
  if (comm.sum(entries) > most_entries || system.first_subdomains.back() > most_subdomains)
    return;
  const double flops = interface_elimination_flops(system, interface);
  if (flops <= most_flops)
    direct = (comm.sum(interiors) + direct_for_each_flop * flops) / std::sqrt(comm.size());
}

double CostEstimate::iterations_worth_direct() const {
  return iterations_worth_a_run * direct / iterative;
}

} // namespace suture
