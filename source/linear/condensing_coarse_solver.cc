// Most coarse unknowns belong to the subdomains of one rank. Each rank eliminates those, and so
// becomes one element of a smaller problem on the borders between ranks.

#include "linear/direct_solvers.h"
#include "linear/multifrontal.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <unordered_map>

namespace suture {

namespace {
/// A node as its owner describes it to a rank that has it.
struct Node {
  int first_unknown = 0;
  int size = 0;
  /// Its first unknown in the problem on the borders, or -1 if no other rank has it.
  int first_on_border = -1;
};

/// The nodes that hold some of the given unknowns, ascending. Also lists the sizes of this rank's
/// own nodes on the borders.
std::vector<Node> find_nodes(const CoarseProblem &problem, const std::vector<int> &unknowns,
                             std::vector<int> &border_sizes) {
  const Communicator &comm = problem.comm;
  const int n_owned = std::accumulate(problem.node_sizes.begin(), problem.node_sizes.end(), 0);
  std::vector<int> ends = comm.all_gather(std::vector<int>{n_owned});
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::map<int, std::vector<int>> wanted;
  for (const int unknown : unknowns)
    wanted[static_cast<int>(std::upper_bound(ends.begin(), ends.end(), unknown) - ends.begin())]
        .push_back(unknown);

  const int first_owned = ends[comm.rank()] - n_owned;
  std::vector<Node> owned;
  std::vector<int> node_of_unknown;
  for (const int size : problem.node_sizes) {
    owned.push_back({first_owned + static_cast<int>(node_of_unknown.size()), size});
    node_of_unknown.insert(node_of_unknown.end(), size, static_cast<int>(owned.size()) - 1);
  }
  std::map<int, std::vector<int>> requests = comm.exchange(wanted);
  std::vector<int> n_ranks(owned.size());
  for (auto &[rank, list] : requests) {
    for (int &entry : list)
      entry = node_of_unknown[entry - first_owned];
    list.erase(std::unique(list.begin(), list.end()), list.end());
    for (const int node : list)
      ++n_ranks[node];
  }

  for (std::size_t node = 0; node < owned.size(); ++node)
    if (n_ranks[node] > 1)
      border_sizes.push_back(owned[node].size);
  auto next =
      static_cast<int>(comm.offset(std::accumulate(border_sizes.begin(), border_sizes.end(), 0)));
  for (std::size_t node = 0; node < owned.size(); ++node)
    if (n_ranks[node] > 1) {
      owned[node].first_on_border = next;
      next += owned[node].size;
    }

  std::map<int, std::vector<Node>> answers;
  for (const auto &[rank, list] : requests)
    for (const int node : list)
      answers[rank].push_back(owned[node]);
  std::vector<Node> nodes;
  for (const auto &[rank, list] : comm.exchange(answers))
    nodes.insert(nodes.end(), list.begin(), list.end());
  return nodes;
}

class CondensingCoarseSolver : public CoarseSolver {
public:
  CondensingCoarseSolver(const CoarseProblem &problem, const FactorizationOptions &options) {
    CoarseProblem borders{problem.comm, {}, std::vector<CoarseElement>(1), {}};
    std::vector<Node> nodes = find_nodes(problem, problem.touched_unknowns(), borders.node_sizes);
    const auto first_on_border = std::stable_partition(
        nodes.begin(), nodes.end(), [](const Node &node) { return node.first_on_border < 0; });

    std::unordered_map<int, int> rows;
    std::vector<int> node_sizes;
    for (const Node &node : nodes) {
      node_sizes.push_back(node.size);
      for (int k = 0; k < node.size; ++k) {
        rows[node.first_unknown + k] = size++;
        if (node.first_on_border >= 0)
          borders.entries.push_back(node.first_on_border + k);
      }
    }
    for (const int unknown : problem.entries)
      places.push_back(rows[unknown]);

    borders.elements[0].unknowns = borders.entries;
    problem.comm.collectively([&] {
      interior = condense_interior(
          assemble(node_sizes, problem.elements, [&](int unknown) { return rows[unknown]; }),
          static_cast<int>(first_on_border - nodes.begin()), options, borders.elements[0].matrix);
    });
    border_solver = root_coarse_solver(std::move(borders), options);
  }

  void solve(Vector &values) const override {
    Vectors block = alone(std::move(values));
    solve_each(block);
    values = std::move(block[0]);
  }

  void solve_each(Vectors &block) const override {
    Vectors x(block.size(), Vector(size));
    for (std::size_t j = 0; j < block.size(); ++j)
      for (std::size_t k = 0; k < places.size(); ++k)
        x[j][places[k]] += block[j][k];
    interior->solve_around(x, [&](Vectors &borders) { border_solver->solve_each(borders); });
    for (std::size_t j = 0; j < block.size(); ++j)
      for (std::size_t k = 0; k < places.size(); ++k)
        block[j][k] = x[j][places[k]];
  }

private:
  /// Of this rank's matrix.
  int size = 0;
  /// For each entry, its row there.
  std::vector<int> places;
  std::unique_ptr<Condensation> interior;
  std::unique_ptr<CoarseSolver> border_solver;
};
} // namespace

std::unique_ptr<CoarseSolver> condensing_coarse_solver(const CoarseProblem &problem,
                                                       const FactorizationOptions &options) {
  return std::make_unique<CondensingCoarseSolver>(problem, options);
}

} // namespace suture
