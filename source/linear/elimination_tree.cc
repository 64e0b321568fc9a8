// All of the analysis works on the graph of nodes, which in 3D has a ninth of the matrix's entries.

#include "linear/elimination_tree.h"

#include "linear/graph.h"
#include "linear/panel_kernels.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace suture {

namespace {
std::vector<int> inverse_of(const std::vector<int> &permutation) {
  std::vector<int> inverse(permutation.size());
  for (std::size_t i = 0; i < permutation.size(); ++i)
    inverse[permutation[i]] = static_cast<int>(i);
  return inverse;
}

/// The parent of each of the first n steps of the elimination, or n for a root.
std::vector<int> parents_of(const IndexLists &graph, const std::vector<int> &order, int n) {
  const std::vector<int> steps = inverse_of(order);
  std::vector<int> parents(n, n);
  std::vector<int> ancestors(n, n);
  for (int step = 0; step < n; ++step)
    for (const int neighbour : graph[order[step]])
      for (int earlier = steps[neighbour]; earlier < step;) {
        const int next = std::exchange(ancestors[earlier], step);
        if (next == n)
          parents[earlier] = step;
        earlier = next;
      }
  return parents;
}

/// An equivalent order in which every subtree is contiguous.
std::vector<int> postorder(const std::vector<int> &order, const std::vector<int> &parents) {
  const int n = static_cast<int>(parents.size());
  std::vector<int> sizes(n + 1, 1);
  for (int step = 0; step < n; ++step)
    sizes[parents[step]] += sizes[step];
  // Each subtree fills its range from the back.
  std::vector<int> free_ends(n + 1, n);
  std::vector<int> result = order;
  for (int step = n - 1; step >= 0; --step) {
    free_ends[step] = free_ends[parents[step]] - 1;
    free_ends[parents[step]] -= sizes[step];
    result[free_ends[step]] = order[step];
  }
  return result;
}

/// A supernode in terms of steps.
struct Steps {
  int first_step = 0;
  int n_columns = 0;
  int n_rows_below = 0;
  std::vector<int> steps_below;
  std::vector<int> children;
};

/// Eliminates the nodes symbolically, one by one, and gathers them into supernodes.
class SupernodeBuilder {
public:
  SupernodeBuilder(const IndexLists &graph, const std::vector<int> &order, int n_steps,
                   const std::vector<int> &node_sizes)
      : steps(inverse_of(order)), marks(order.size(), -1), found(order.size() + 1),
        waiting(order.size()) {
    for (const int node : order)
      sizes.push_back(node_sizes[node]);
    groups.reserve(n_steps);
    for (int step = 0; step < n_steps; ++step)
      eliminate(step, graph[order[step]]);
  }

  std::vector<Steps> groups;

private:
  void eliminate(int step, IndexLists::List neighbours) {
    Steps group{step, sizes[step], 0, {}, std::move(waiting[step])};
    // Without branches, which the processor could not foresee.
    int n_found = 0;
    const auto include = [&](int other) {
      found[n_found] = other;
      n_found += static_cast<int>(other > step) &
                 static_cast<int>(std::exchange(marks[other], step) != step);
    };
    for (const int neighbour : neighbours)
      include(steps[neighbour]);
    for (const int child : group.children)
      for (const int other : groups[child].steps_below)
        include(other);
    group.steps_below.assign(found.begin(), found.begin() + n_found);
    for (const int other : group.steps_below)
      group.n_rows_below += sizes[other];

    if (!group.children.empty() && worth_merging(groups.back(), group))
      absorb_last_child(group);
    if (!group.steps_below.empty())
      waiting[*std::min_element(group.steps_below.begin(), group.steps_below.end())].push_back(
          static_cast<int>(groups.size()));
    groups.push_back(std::move(group));
  }

  /// A few stored zeros are cheaper in a solve than a supernode more.
  static bool worth_merging(const Steps &child, const Steps &parent) {
    const int extra_rows = parent.n_columns + parent.n_rows_below - child.n_rows_below;
    return 1. * extra_rows * child.n_columns <= 16 + 0.01 * child.n_rows_below * child.n_rows_below;
  }

  void absorb_last_child(Steps &group) {
    const Steps &child = groups.back();
    group.first_step = child.first_step;
    group.n_columns += child.n_columns;
    group.children.pop_back();
    group.children.insert(group.children.end(), child.children.begin(), child.children.end());
    groups.pop_back();
  }

  std::vector<int> steps;
  std::vector<int> sizes;
  std::vector<int> marks;
  std::vector<int> found;
  /// For each step, the supernodes that pass their update to it.
  std::vector<std::vector<int>> waiting;
};

std::shared_ptr<const EliminationTree> make_tree(std::vector<Steps> &groups,
                                                 const SparseMatrix &matrix,
                                                 const std::vector<int> &order,
                                                 const std::vector<int> &first_unknowns) {
  auto tree = std::make_shared<EliminationTree>();
  for (const int node : order)
    for (int k = 0; k < matrix.node_size(node); ++k)
      tree->matrix_rows.push_back(matrix.node_starts()[node] + k);
  std::size_t n_rows = 0;
  for (const Steps &group : groups)
    n_rows += group.n_rows_below;
  tree->rows_below.indices.resize(n_rows);
  auto row = tree->rows_below.indices.begin();
  for (Steps &group : groups) {
    std::sort(group.steps_below.begin(), group.steps_below.end());
    for (const int step : group.steps_below)
      for (int k = matrix.node_size(order[step]), next = first_unknowns[order[step]]; k > 0; --k)
        *row++ = next++;
    tree->rows_below.starts.push_back(tree->rows_below.starts.back() + group.n_rows_below);
    tree->supernodes.push_back({first_unknowns[order[group.first_step]], group.n_columns,
                                static_cast<int>(group.children.size()), tree->n_entries});
    EliminationTree::Supernode &added = tree->supernodes.back();
    const auto rows = tree->matrix_rows.begin() + added.first;
    added.last_row_in_subtree = *std::max_element(rows, rows + added.n_columns);
    for (const int child : group.children)
      added.last_row_in_subtree =
          std::max(added.last_row_in_subtree, tree->supernodes[child].last_row_in_subtree);
    tree->n_entries += packed_size(group.n_columns + group.n_rows_below, group.n_columns);
    tree->largest_front = std::max(tree->largest_front, group.n_columns + group.n_rows_below);
  }
  return tree;
}

std::shared_ptr<const EliminationTree> without_border(const EliminationTree &tree) {
  auto interior = std::make_shared<EliminationTree>();
  interior->supernodes = tree.supernodes;
  interior->matrix_rows.assign(tree.matrix_rows.begin(),
                               tree.matrix_rows.begin() + tree.n_eliminated());
  IndexLists &rows = interior->rows_below;
  for (int s = 0; s < tree.rows_below.size(); ++s) {
    rows.indices.insert(
        rows.indices.end(), tree.rows_below.begin(s),
        std::lower_bound(tree.rows_below.begin(s), tree.rows_below.end(s), tree.n_eliminated()));
    rows.close();
    interior->supernodes[s].offset = interior->n_entries;
    interior->n_entries += packed_size(interior->n_rows(s), tree.supernodes[s].n_columns);
    interior->largest_front = std::max(interior->largest_front, interior->n_rows(s));
  }
  return interior;
}

/// Passing an update to a parent takes as long as so many operations: once, and for each entry.
constexpr double flops_for_an_update = 40'000;
constexpr double flops_for_an_entry = 50;

std::vector<SymbolicFactor::Front> gather_fronts(const EliminationTree &tree) {
  std::vector<SymbolicFactor::Front> fronts;
  for (int s = 0; s < tree.rows_below.size(); ++s) {
    SymbolicFactor::Front front{s, s, tree.supernodes[s].n_columns, tree.supernodes[s].n_children};
    for (; front.n_children > 0; fronts.pop_back()) {
      const SymbolicFactor::Front &child = fronts.back();
      const double apart = tree.rows_below.length(child.last_supernode);
      const double together = front.n_columns + tree.rows_below.length(s);
      const double extra_flops =
          child.n_columns * (together - apart) * (together + apart + child.n_columns);
      if (extra_flops > flops_for_an_update + flops_for_an_entry * apart * apart / 2)
        break;
      front = {child.first_supernode, s, front.n_columns + child.n_columns,
               front.n_children - 1 + child.n_children};
    }
    fronts.push_back(front);
  }
  return fronts;
}

void sort_blocks_into_supernodes(const SparseMatrix &matrix, SymbolicFactor &symbolic) {
  const auto &supernodes = symbolic.tree->supernodes;
  std::vector<int> supernode_of_unknown;
  for (std::size_t s = 0; s < supernodes.size(); ++s)
    supernode_of_unknown.insert(supernode_of_unknown.end(), supernodes[s].n_columns,
                                static_cast<int>(s));
  supernode_of_unknown.resize(symbolic.tree->matrix_rows.size(),
                              static_cast<int>(supernodes.size()));
  const std::vector<int> &first = symbolic.first_unknowns;
  const auto for_each_block = [&](const auto &visit) {
    for (int node = 0; node < static_cast<int>(first.size()); ++node) {
      int place = 0;
      for (const int other : matrix.neighbours()[node]) {
        visit(supernode_of_unknown[std::min(first[node], first[other])],
              SymbolicFactor::Block{node, other, place});
        place += matrix.node_size(other);
      }
    }
  };
  std::vector<int> &starts = symbolic.block_starts;
  starts.assign(supernodes.size() + 2, 0);
  for_each_block([&](int s, const SymbolicFactor::Block &) { ++starts[s + 1]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  symbolic.blocks.resize(starts.back());
  std::vector<int> next = starts;
  for_each_block(
      [&](int s, const SymbolicFactor::Block &block) { symbolic.blocks[next[s]++] = block; });
}

enum class Ordering { minimum_degree, nested_dissection };

std::shared_ptr<const SymbolicFactor> analyse_by(Ordering ordering, const SparseMatrix &matrix,
                                                 int n_nodes, int n_eliminated) {
  const IndexLists graph = node_graph(matrix, n_nodes, n_eliminated);
  std::vector<int> sizes(n_nodes);
  for (int node = 0; node < n_nodes; ++node)
    sizes[node] = matrix.node_size(node);
  std::vector<int> order = ordering == Ordering::nested_dissection
                               ? nested_dissection(graph, n_eliminated, sizes)
                               : minimum_degree(graph, n_eliminated);
  order = postorder(order, parents_of(graph, order, n_eliminated));

  auto symbolic = std::make_shared<SymbolicFactor>();
  symbolic->first_unknowns.resize(n_nodes);
  int next = 0;
  for (const int node : order)
    symbolic->first_unknowns[node] = std::exchange(next, next + sizes[node]);
  SupernodeBuilder builder(graph, order, n_eliminated, sizes);
  symbolic->tree = make_tree(builder.groups, matrix, order, symbolic->first_unknowns);
  symbolic->interior_tree =
      n_eliminated < n_nodes ? without_border(*symbolic->tree) : symbolic->tree;
  symbolic->fronts = gather_fronts(*symbolic->tree);
  sort_blocks_into_supernodes(matrix, *symbolic);
  return symbolic;
}

/// On a small matrix, METIS takes longer than its order saves in one factorization.
bool is_small(const SparseMatrix &matrix, int n_nodes) {
  constexpr int most_nodes = 1500;
  constexpr std::size_t most_columns = 150'000;
  std::size_t n_columns = 0;
  for (int node = 0; node < n_nodes; ++node)
    n_columns += matrix.width(node);
  return n_nodes <= most_nodes && n_columns <= most_columns;
}

/// So many factorizations repay a second analysis.
constexpr std::size_t many_matrices = 3;

auto pattern_of(const SparseMatrix &matrix) {
  return std::tie(matrix.node_starts(), matrix.neighbours().starts, matrix.neighbours().indices);
}
} // namespace

std::shared_ptr<const SymbolicFactor> analyse(const SparseMatrix &matrix, int n_nodes,
                                              int n_eliminated) {
  return analyse_by(is_small(matrix, n_nodes) ? Ordering::minimum_degree
                                              : Ordering::nested_dissection,
                    matrix, n_nodes, n_eliminated);
}

std::shared_ptr<const SymbolicFactor> SharedAnalyses::analyse(const SparseMatrix &matrix,
                                                              int n_nodes, int n_eliminated) {
  std::shared_ptr<const SymbolicFactor> &best = known[{matrix.size(), n_nodes, n_eliminated}];
  if (best)
    return best;
  best = suture::analyse(matrix, n_nodes, n_eliminated);
  if (factorizations == Factorizations::many && is_small(matrix, n_nodes))
    if (auto other = analyse_by(Ordering::nested_dissection, matrix, n_nodes, n_eliminated);
        other->tree->n_entries < best->tree->n_entries)
      best = std::move(other);
  return best;
}

std::vector<std::shared_ptr<SharedAnalyses>>
share_analyses(const std::vector<const SparseMatrix *> &matrices, Factorizations of_each) {
  std::map<decltype(pattern_of(*matrices[0])), std::vector<std::size_t>> by_pattern;
  for (std::size_t k = 0; k < matrices.size(); ++k)
    by_pattern[pattern_of(*matrices[k])].push_back(k);
  std::vector<std::shared_ptr<SharedAnalyses>> shared(matrices.size());
  for (const auto &[pattern, members] : by_pattern)
    if (members.size() > 1 || of_each == Factorizations::many) {
      const auto analyses = std::make_shared<SharedAnalyses>(
          members.size() >= many_matrices ? Factorizations::many : of_each);
      for (const std::size_t k : members)
        shared[k] = analyses;
    }
  return shared;
}

} // namespace suture
