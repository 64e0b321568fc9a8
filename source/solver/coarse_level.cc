#include "solver/coarse_level.h"

#include "linear/graph.h"
#include "tearing/glob_exchange.h"
#include "tearing/mechanisms.h"

#include <algorithm>
#include <limits>
#include <map>

namespace suture {

namespace {
class Coarsener {
public:
  Coarsener(const DecomposedSystem &fine_system, const Interface &fine_interface,
            const Splitting &by_constraints)
      : fine(fine_system), interface(fine_interface), splitting(by_constraints),
        constraints(splitting.constraints()), first_own(interface.number_of(0)) {
    for (int s = 0; s < interface.n_subdomains(); ++s)
      modes.push_back(splitting.constraint_values(s, fine.subdomains[s].modes));
  }

  CoarseLevel coarsen(int subdomains_per_group) {
    groups = rigid_pieces(partition(subdomains_per_group));
    const int n_groups = groups.empty() ? 0 : *std::max_element(groups.begin(), groups.end()) + 1;
    CoarseLevel level;
    level.system.dimension = fine.dimension;
    level.system.n_modes = fine.n_modes;
    level.system.first_subdomains = {0};
    for (const int count : interface.comm().all_gather(std::vector<int>{n_groups}))
      level.system.first_subdomains.push_back(level.system.first_subdomains.back() + count);
    find_sharers(level.system.first_subdomains[interface.comm().rank()]);

    std::vector<std::vector<int>> members(n_groups);
    for (int s = 0; s < interface.n_subdomains(); ++s)
      members[groups[s]].push_back(s);
    level.places.resize(splitting.coarse_layout().size());
    for (const std::vector<int> &group : members) {
      level.system.subdomains.push_back(assemble_group(group, level.n_unknowns, level.places));
      level.n_unknowns += level.system.subdomains.back().stiffness.size();
    }
    return level;
  }

private:
  /// Calls visit(glob index, first row) for a subdomain's globs that have constraints.
  template <typename Visitor>
  void for_each_node(int s, const Visitor &visit) const {
    for (int g = 0, row = 0; g < static_cast<int>(constraints[s].size());
         row += constraints[s][g++].n_columns())
      if (!constraints[s][g].empty())
        visit(g, row);
  }

  /// The rigid motions at the constraints that a subdomain has with each other one of this rank.
  std::map<int, Matrix> ties_of(int s) const {
    std::map<int, Matrix> ties;
    for_each_node(s, [&](int g, int row) {
      const Matrix rows = block(modes[s], row, constraints[s][g].n_columns(), 0, fine.n_modes);
      for (const int sharer : interface.globs(s)[g].sharers)
        if (const int t = sharer - first_own; t >= 0 && t < interface.n_subdomains() && t != s)
          ties[t] = join_rows(ties[t], rows);
    });
    return ties;
  }

  std::vector<int> partition(int subdomains_per_group) const {
    IndexLists graph;
    std::vector<int> weights;
    for (int s = 0; s < interface.n_subdomains(); ++s) {
      for (const auto &[t, rows] : ties_of(s)) {
        graph.indices.push_back(t);
        weights.push_back(rows.n_rows());
      }
      graph.close();
    }
    return partition_vertices(graph, weights,
                              (graph.size() + subdomains_per_group / 2) / subdomains_per_group);
  }

  /// A subdomain of the next level must move as one body.
  std::vector<int> rigid_pieces(const std::vector<int> &parts) const {
    std::vector<Joint> joints;
    for (int s = 0; s < interface.n_subdomains(); ++s)
      for (auto &[t, rows] : ties_of(s))
        if (t < s && parts[t] == parts[s])
          joints.push_back({s, t, std::move(rows)});
    return find_rigid_clusters(interface.n_subdomains(), joints);
  }

  void find_sharers(int first_group) {
    sharers = make_per_glob<std::vector<int>>(interface);
    all_gather_on_globs(
        interface, [&](int s, int) { return first_group + groups[s]; },
        [&](int s, int g, std::vector<int> list) {
          std::sort(list.begin(), list.end());
          list.erase(std::unique(list.begin(), list.end()), list.end());
          sharers[s][g] = std::move(list);
        });
  }

  /// A glob within a group, named by its first coarse unknown.
  struct Node {
    int size = 0;
    SharedNode shared;
    int first_row = 0;
  };

  std::map<int, Node> nodes_of(const std::vector<int> &group) const {
    std::map<int, Node> nodes;
    for (const int s : group)
      for_each_node(s, [&](int g, int row) {
        Node &node = nodes[splitting.coarse_problem().elements[s].unknowns[row]];
        const std::vector<SharedNode> &fine_nodes = fine.subdomains[s].shared_nodes;
        const std::vector<int> &members = interface.globs(s)[g].nodes;
        double modulus = node.size == 0 ? 0 : node.shared.modulus;
        for (const int member : members)
          modulus = std::max(modulus, fine_nodes[member].modulus);
        node.size = constraints[s][g].n_columns();
        node.shared = {fine_nodes[members[0]].label, sharers[s][g], 0, modulus};
      });
    return nodes;
  }

  SubdomainSystem assemble_group(const std::vector<int> &group, std::size_t start,
                                 std::vector<std::size_t> &places) const {
    SubdomainSystem result;
    std::map<int, Node> nodes = nodes_of(group);
    std::vector<int> node_sizes;
    int size = 0;
    for (const bool shared : {false, true})
      for (auto &[name, node] : nodes)
        if ((node.shared.sharers.size() > 1) == shared) {
          node.first_row = size;
          size += node_sizes.emplace_back(node.size);
          if (shared)
            result.shared_nodes.push_back(node.shared);
        }

    result.modes = Matrix(size, fine.n_modes);
    result.flux.resize(size);
    result.min_modulus = std::numeric_limits<double>::infinity();
    result.max_modulus = 0;
    std::vector<CoarseElement> elements;
    for (const int s : group) {
      CoarseElement element = splitting.coarse_problem().elements[s];
      for_each_node(s, [&](int, int row) {
        const Node &node = nodes.at(element.unknowns[row]);
        for (int k = 0; k < node.size; ++k) {
          element.unknowns[row + k] = node.first_row + k;
          places[splitting.coarse_layout().starts[s] + row + k] = start + node.first_row + k;
        }
      });
      include_subdomain(s, element.unknowns, result);
      elements.push_back(std::move(element));
    }
    result.stiffness = assemble(node_sizes, elements);
    return result;
  }

  void include_subdomain(int s, const std::vector<int> &rows, SubdomainSystem &group) const {
    const SubdomainSystem &subdomain = fine.subdomains[s];
    // Flux is among the constraints wherever it matters, so C loses none of it.
    const Matrix flux = splitting.constraint_values(s, column_matrix(subdomain.flux));
    for (int i = 0; i < flux.n_rows(); ++i) {
      group.flux[rows[i]] += is_nearly_incompressible(subdomain) ? flux(i, 0) : 0;
      for (int j = 0; j < fine.n_modes; ++j)
        group.modes(rows[i], j) = modes[s](i, j);
    }
    group.restrained_modes =
        compress_rows(join_rows(group.restrained_modes, subdomain.restrained_modes));
    group.elastic_restraints =
        compress_rows(join_rows(group.elastic_restraints, subdomain.elastic_restraints));
    group.min_modulus = std::min(group.min_modulus, subdomain.min_modulus);
    group.max_modulus = std::max(group.max_modulus, subdomain.max_modulus);
    group.max_lambda_over_mu = std::max(group.max_lambda_over_mu, subdomain.max_lambda_over_mu);
    group.max_aspect_ratio = std::max(group.max_aspect_ratio, subdomain.max_aspect_ratio);
  }

  const DecomposedSystem &fine;
  const Interface &interface;
  const Splitting &splitting;
  const Constraints &constraints;
  int first_own;
  /// C R for each subdomain.
  std::vector<Matrix> modes;
  /// For each subdomain, counted from the rank's first group.
  std::vector<int> groups;
  PerGlob<std::vector<int>> sharers;
};
} // namespace

CoarseLevel coarsen(const DecomposedSystem &system, const Interface &interface,
                    const Splitting &splitting, int subdomains_per_group) {
  return Coarsener(system, interface, splitting).coarsen(subdomains_per_group);
}

} // namespace suture
