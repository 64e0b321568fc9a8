// Finds the globs of an Interface.

#include "tearing/interface.h"

#include "base/disjoint_sets.h"
#include "tearing/glob_exchange.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

namespace suture {

namespace {
/// A subdomain's shared nodes, and where their unknowns begin.
struct NodeTable {
  const std::vector<SharedNode> &nodes;
  std::vector<int> starts;
  int subdomain;

  /// Of nodes by ascending label.
  Glob make_glob(std::vector<int> members) const {
    Glob glob;
    const SharedNode &first = nodes[members.front()];
    glob.sharers = first.sharers;
    glob.own_place = glob.place_of(subdomain);
    // Labels are random in their middle bits, which spreads the owners' work evenly.
    glob.owner_place = static_cast<int>(first.label % glob.sharers.size());
    for (const int node : members)
      for (int unknown = starts[node]; unknown < starts[node + 1]; ++unknown)
        glob.unknowns.push_back(unknown);
    glob.nodes = std::move(members);
    return glob;
  }

  std::vector<Glob> group(bool separate_boundary) const {
    const auto kind = [&](int i) {
      return std::tuple<const std::vector<int> &, int>(
          nodes[i].sharers, separate_boundary ? nodes[i].boundary_sides : 0);
    };
    std::vector<int> order(nodes.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](int a, int b) { return nodes[a].label < nodes[b].label; });
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return kind(a) < kind(b); });
    std::vector<Glob> globs;
    for (auto first = order.begin(); first != order.end();) {
      const auto last =
          std::find_if(first, order.end(), [&](int i) { return kind(i) != kind(*first); });
      globs.push_back(make_glob({first, last}));
      first = last;
    }
    return globs;
  }
};

NodeTable displacement_nodes(const SubdomainSystem &subdomain, int number) {
  const std::vector<int> &all = subdomain.stiffness.node_starts();
  std::vector<int> starts(all.end() - static_cast<int>(subdomain.shared_nodes.size()) - 1,
                          all.end());
  const int first = starts.front();
  for (int &start : starts)
    start -= first;
  return {subdomain.shared_nodes, std::move(starts), number};
}

/// For each shared node, the first node of its glob that the matrix connects it to within the glob.
std::vector<int> connected_parts(const SubdomainSystem &subdomain, const std::vector<Glob> &globs) {
  const int n = static_cast<int>(subdomain.shared_nodes.size());
  const int first = subdomain.stiffness.n_nodes() - n;
  std::vector<const Glob *> glob_of(n);
  for (const Glob &glob : globs)
    for (const int node : glob.nodes)
      glob_of[node] = &glob;
  DisjointSets sets(n);
  for (int node = 0; node < n; ++node)
    for (const int other : subdomain.stiffness.neighbours()[first + node])
      if (other >= first && glob_of[other - first] == glob_of[node])
        sets.join(node, other - first);
  std::vector<int> parts(n);
  for (int node = 0; node < n; ++node)
    parts[node] = sets.find(node);
  return parts;
}

GlobKind classify(const Glob &glob, bool on_boundary, int dimension) {
  if (glob.nodes.size() == 1 && (glob.n_sharers() > 2 || on_boundary))
    return GlobKind::vertex;
  return dimension == 3 && glob.n_sharers() == 2 && !on_boundary ? GlobKind::face : GlobKind::edge;
}
} // namespace

Interface::Interface(const DecomposedSystem &system, const Communicator &comm)
    : communicator(comm), first_subdomains(system.first_subdomains),
      sides(system.subdomains.size()) {}

Interface::Interface(const DecomposedSystem &system, const Communicator &comm,
                     bool separate_boundary)
    : Interface(system, comm) {
  for (int s = 0; s < n_subdomains(); ++s)
    sides[s].globs =
        displacement_nodes(system.subdomains[s], number_of(s)).group(separate_boundary);
  connect();
  split_globs(system);
  for (int s = 0; s < n_subdomains(); ++s)
    for (Glob &glob : sides[s].globs) {
      const SharedNode &node = system.subdomains[s].shared_nodes[glob.nodes.front()];
      glob.kind = classify(glob, separate_boundary && node.boundary_sides != 0, system.dimension);
    }
  connect();
  plan_swap();
}

Interface Interface::of_pressure(const DecomposedSystem &system, const Communicator &comm) {
  Interface interface(system, comm);
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    const std::vector<SharedNode> &nodes = system.subdomains[s].shared_pressures;
    NodeTable table{nodes, std::vector<int>(nodes.size() + 1), interface.number_of(s)};
    std::iota(table.starts.begin(), table.starts.end(), 0);
    interface.sides[s].globs = table.group(false);
  }
  interface.connect();
  interface.plan_swap();
  return interface;
}

/// Sharers may see different connections, so the owner's view counts.
void Interface::split_globs(const DecomposedSystem &system) {
  std::vector<std::vector<int>> parts;
  std::vector<NodeTable> tables;
  for (int s = 0; s < n_subdomains(); ++s) {
    parts.push_back(connected_parts(system.subdomains[s], globs(s)));
    tables.push_back(displacement_nodes(system.subdomains[s], number_of(s)));
  }
  const auto parts_of_nodes = broadcast_from_owners(*this, [&](int s, int g) {
    std::vector<int> names;
    for (const int node : globs(s)[g].nodes)
      names.push_back(parts[s][node]);
    return names;
  });
  for (int s = 0; s < n_subdomains(); ++s) {
    std::vector<Glob> split;
    for (std::size_t g = 0; g < globs(s).size(); ++g) {
      std::map<int, std::vector<int>> members;
      for (std::size_t k = 0; k < globs(s)[g].nodes.size(); ++k)
        members[parts_of_nodes[s][g][k]].push_back(globs(s)[g].nodes[k]);
      for (auto &[name, nodes] : members)
        split.push_back(tables[s].make_glob(std::move(nodes)));
    }
    sides[s].globs = std::move(split);
  }
}

/// Two neighbours meet their common globs in the same order, as both sorted them alike.
void Interface::connect() {
  interface_layout = {};
  dual_unknowns.clear();
  for (int s = 0; s < n_subdomains(); ++s) {
    Side &side = sides[s];
    side.n_unknowns = 0;
    std::map<int, std::vector<int>> globs_by_neighbour;
    for (std::size_t g = 0; g < side.globs.size(); ++g) {
      side.n_unknowns += side.globs[g].size();
      for (const int sharer : side.globs[g].sharers)
        if (sharer != number_of(s))
          globs_by_neighbour[sharer].push_back(static_cast<int>(g));
    }
    interface_layout.append(side.n_unknowns);
    side.links.clear();
    for (auto &[neighbour, common] : globs_by_neighbour) {
      const std::size_t offset = dual_unknowns.size();
      for (const int g : common)
        dual_unknowns.insert(dual_unknowns.end(), side.globs[g].unknowns.begin(),
                             side.globs[g].unknowns.end());
      side.links.push_back(
          {neighbour, std::move(common), offset, static_cast<int>(dual_unknowns.size() - offset)});
    }
  }
}

} // namespace suture
