#include "linear/graph.h"

#include <suture/errors.h>

#include <camd.h>
#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace suture {

namespace {
using MetisOptions = std::array<idx_t, METIS_NOPTIONS>;

std::vector<idx_t> to_metis(const std::vector<int> &values) {
  return {values.begin(), values.end()};
}

void check(bool succeeded) {
  if (!succeeded)
    throw RunError("Out of memory while ordering or partitioning a graph.");
}
} // namespace

std::vector<int> minimum_degree(const IndexLists &graph, int n_eliminated) {
  std::vector<int> order(graph.size());
  std::array<double, CAMD_CONTROL> control{};
  camd_defaults(control.data());
  control[CAMD_DENSE] = -1; // in a small subdomain of quadratic cells, many rows look dense
  std::vector<int> stages(graph.size(), 1);
  std::fill_n(stages.begin(), n_eliminated, 0);
  if (n_eliminated > 0 && !graph.indices.empty())
    check(camd_order(graph.size(), graph.starts.data(), graph.indices.data(), order.data(),
                     control.data(), nullptr, stages.data()) >= CAMD_OK);
  else
    n_eliminated = 0;
  std::iota(order.begin() + n_eliminated, order.end(), n_eliminated);
  return order;
}

std::vector<int> nested_dissection(const IndexLists &graph, int n_eliminated,
                                   const std::vector<int> &weights) {
  std::vector<idx_t> starts{0};
  std::vector<idx_t> neighbours;
  for (int vertex = 0; vertex < n_eliminated; ++vertex) {
    for (const int other : graph[vertex])
      if (other < n_eliminated)
        neighbours.push_back(other);
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  if (neighbours.empty())
    return minimum_degree(graph, n_eliminated);
  MetisOptions options{};
  METIS_SetDefaultOptions(options.data());
  idx_t n = n_eliminated;
  std::vector<idx_t> order(graph.size());
  std::vector<idx_t> inverse(n);
  std::iota(order.begin(), order.end(), 0);
  check(METIS_NodeND(&n, starts.data(), neighbours.data(), to_metis(weights).data(), options.data(),
                     order.data(), inverse.data()) == METIS_OK);
  return {order.begin(), order.end()};
}

IndexLists node_graph(const SparseMatrix &matrix, int n_nodes, int n_inner_nodes) {
  const auto for_each_edge = [&](const auto &visit) {
    for (int node = 0; node < n_nodes; ++node)
      for (const int *other = matrix.neighbours().begin(node);
           *other < std::min(node, n_inner_nodes); ++other)
        visit(node, *other);
  };
  IndexLists graph;
  graph.starts.assign(n_nodes + 1, 0);
  for_each_edge([&](int node, int other) {
    ++graph.starts[node + 1];
    ++graph.starts[other + 1];
  });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.indices.resize(graph.starts.back());
  std::vector<int> next = graph.starts;
  for_each_edge([&](int node, int other) {
    graph.indices[next[node]++] = other;
    graph.indices[next[other]++] = node;
  });
  return graph;
}

std::vector<int> partition_vertices(const IndexLists &graph, const std::vector<int> &edge_weights,
                                    int n_parts, const std::vector<int> &vertex_weights) {
  std::vector<idx_t> parts(graph.size());
  if (n_parts > 1 && !graph.indices.empty()) {
    idx_t n = graph.size();
    idx_t n_balances = 1;
    idx_t count = n_parts;
    idx_t cut = 0;
    MetisOptions options{};
    METIS_SetDefaultOptions(options.data());
    options[METIS_OPTION_NCUTS] = 4; // these graphs are small, and the best of some cuts is better
    check(METIS_PartGraphRecursive(
              &n, &n_balances, to_metis(graph.starts).data(), to_metis(graph.indices).data(),
              vertex_weights.empty() ? nullptr : to_metis(vertex_weights).data(), nullptr,
              to_metis(edge_weights).data(), &count, nullptr, nullptr, options.data(), &cut,
              parts.data()) == METIS_OK);
  }
  return {parts.begin(), parts.end()};
}

} // namespace suture
