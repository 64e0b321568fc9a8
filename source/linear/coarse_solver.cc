#include "linear/coarse_solver.h"

#include "linear/archive.h"
#include "linear/dense.h"
#include "linear/direct_solvers.h"
#include "linear/root_vector.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace suture {

namespace {
std::vector<CoarseElement> gather_elements(CoarseProblem &problem) {
  std::map<int, std::vector<char>> messages;
  if (!problem.comm.is_root())
    for (Writer write(messages[0]); !problem.elements.empty(); problem.elements.pop_back())
      write(problem.elements.back().unknowns, problem.elements.back().matrix);
  for (const auto &[rank, message] : problem.comm.exchange(messages))
    for (Reader read(message); !read.is_done();) {
      auto &[unknowns, matrix] = problem.elements.emplace_back();
      read(unknowns, matrix);
    }
  return std::move(problem.elements);
}

/// Unknowns of an element that are consecutive rows of one node.
struct NodeRun : Run {
  int node;
};

std::vector<NodeRun> runs_in_nodes(IndexLists::List rows, const std::vector<int> &node_of_row) {
  std::vector<NodeRun> runs;
  int k = 0;
  for (const int row : rows) {
    if (k == 0 || row != runs.back().source + runs.back().length ||
        node_of_row[row] != runs.back().node)
      runs.push_back({{k, 0, row}, node_of_row[row]});
    ++runs.back().length;
    ++k;
  }
  return runs;
}

/// The target is stored row by row.
void add_block(const PackedSymmetric &element, const Run &down, const Run &across, double *target,
               std::ptrdiff_t width) {
  if (down.first > across.first) {
    for (int j = 0; j < across.length; ++j) {
      const double *from = element.column(across.first + j) + down.first;
      for (int i = 0; i < down.length; ++i)
        target[i * width + j] += from[i];
    }
    return;
  }
  for (int i = 0; i < down.length; ++i)
    for (int j = 0; j < across.length; ++j)
      target[i * width + j] += element(down.first + i, across.first + j);
}

class RootCoarseSolver : public CoarseSolver {
public:
  RootCoarseSolver(CoarseProblem problem, const FactorizationOptions &options)
      : comm(problem.comm), may_fail(!options.is_multifrontal()),
        vector(comm, problem.size(), problem.entries) {
    const std::vector<int> node_sizes = problem.comm.gather(problem.node_sizes);
    std::vector<CoarseElement> elements = gather_elements(problem);
    problem.comm.collectively([&] {
      const SparseMatrix matrix = assemble(node_sizes, elements);
      elements.clear();
      factorization = factorize(matrix, matrix.n_nodes(), options);
    });
  }

  void solve(Vector &values) const override {
    vector.transform(values, [&](double *x) {
      if (may_fail)
        comm.collectively([&] { factorization->solve(x); });
      else
        factorization->solve(x);
    });
  }

private:
  Communicator comm;
  bool may_fail;
  RootVector vector;
  /// Empty on all ranks but the root.
  std::unique_ptr<Factorization> factorization;
};

class DistributedCoarseSolver : public CoarseSolver {
public:
  DistributedCoarseSolver(const CoarseProblem &problem, Definiteness definiteness)
      : vector(problem.comm, problem.size(), problem.entries),
        mumps(problem.comm, problem.size(), entries_of(problem), definiteness) {
    if (definiteness == Definiteness::positive && mumps.n_negative_pivots() > 0)
      throw_not_positive_definite();
  }

  void solve(Vector &values) const override {
    vector.transform(values, [&](double *x) { mumps.solve(x); });
  }

private:
  static Triplets entries_of(const CoarseProblem &problem) {
    Triplets entries;
    for (const auto &[unknowns, matrix] : problem.elements)
      for (int j = 0; j < matrix.size(); ++j)
        for (int i = j; i < matrix.size(); ++i)
          if (matrix(i, j) != 0 || i == j)
            entries.add(unknowns[i], unknowns[j], matrix(i, j));
    return entries;
  }

  RootVector vector;
  Mumps mumps;
};
} // namespace

int CoarseProblem::size() const {
  const std::int64_t n_owned = std::accumulate(node_sizes.begin(), node_sizes.end(), 0);
  return static_cast<int>(comm.sum(n_owned));
}

std::vector<int> CoarseProblem::touched_unknowns() const {
  std::vector<int> unknowns = entries;
  for (const CoarseElement &element : elements)
    unknowns.insert(unknowns.end(), element.unknowns.begin(), element.unknowns.end());
  std::sort(unknowns.begin(), unknowns.end());
  unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
  return unknowns;
}

SparseMatrix assemble(const std::vector<int> &node_sizes,
                      const std::vector<CoarseElement> &elements,
                      const std::function<int(int)> &row_of) {
  std::vector<int> node_starts{0};
  std::vector<int> node_of_unknown;
  for (const int size : node_sizes)
    if (size > 0) {
      node_of_unknown.insert(node_of_unknown.end(), size, static_cast<int>(node_starts.size()) - 1);
      node_starts.push_back(node_starts.back() + size);
    }
  IndexLists rows;
  IndexLists nodes;
  for (const CoarseElement &element : elements) {
    for (const int unknown : element.unknowns)
      nodes.indices.push_back(
          node_of_unknown[rows.indices.emplace_back(row_of ? row_of(unknown) : unknown)]);
    rows.close();
    const auto first = nodes.indices.begin() + nodes.starts.back();
    std::sort(first, nodes.indices.end());
    nodes.indices.erase(std::unique(first, nodes.indices.end()), nodes.indices.end());
    nodes.close();
  }

  SparseMatrix matrix(node_starts, nodes);
  // For each node, its first column in the panel of the node at hand.
  std::vector<int> places(matrix.n_nodes());
  for (int e = 0; e < rows.size(); ++e) {
    const std::vector<NodeRun> runs = runs_in_nodes(rows[e], node_of_unknown);
    for (const NodeRun &down : runs) {
      int place = 0;
      for (const int other : matrix.neighbours()[down.node])
        places[other] = std::exchange(place, place + matrix.node_size(other));
      const std::ptrdiff_t width = matrix.width(down.node);
      double *const panel =
          matrix.panel(down.node) + (down.source - node_starts[down.node]) * width;
      for (const NodeRun &across : runs)
        if (across.node <= down.node)
          add_block(elements[e].matrix, down, across,
                    panel + places[across.node] + across.source - node_starts[across.node], width);
    }
  }
  return matrix;
}

std::unique_ptr<CoarseSolver> root_coarse_solver(CoarseProblem problem,
                                                 const FactorizationOptions &options) {
  return std::make_unique<RootCoarseSolver>(std::move(problem), options);
}

std::unique_ptr<CoarseSolver> direct_coarse_solver(const CoarseProblem &problem,
                                                   const FactorizationOptions &options) {
  if (problem.size() > 0 && options.solver == DirectSolver::amesos2)
    return amesos2_coarse_solver(problem);
  return options.is_multifrontal() ? condensing_coarse_solver(problem, options)
                                   : root_coarse_solver(problem, options);
}

std::unique_ptr<CoarseSolver> distributed_coarse_solver(const CoarseProblem &problem,
                                                        Definiteness definiteness) {
  return std::make_unique<DistributedCoarseSolver>(problem, definiteness);
}

} // namespace suture
