#include "linear/coarse_solver.h"

#include "linear/dense.h"
#include "linear/root_vector.h"

#include <algorithm>
#include <numeric>

namespace suture {

namespace {
std::vector<CoarseElement> gather_elements(const CoarseProblem &problem) {
  std::vector<int> indices;
  Vector values;
  for (const CoarseElement &element : problem.elements) {
    indices.push_back(element.matrix.n_rows());
    indices.insert(indices.end(), element.unknowns.begin(), element.unknowns.end());
    values.insert(values.end(), element.matrix.data(),
                  element.matrix.data() + element.matrix.size());
  }
  indices = problem.comm.gather(indices);
  values = problem.comm.gather(values);

  std::vector<CoarseElement> elements;
  const double *value = values.data();
  for (auto index = indices.begin(); index != indices.end();) {
    const int n = *index++;
    CoarseElement element{{index, index + n}, Matrix(n, n)};
    std::copy_n(value, element.matrix.size(), element.matrix.data());
    index += n;
    value += element.matrix.size();
    elements.push_back(std::move(element));
  }
  return elements;
}

class DirectCoarseSolver : public CoarseSolver {
public:
  DirectCoarseSolver(const CoarseProblem &problem, const FactorizationOptions &options)
      : vector(problem.comm, problem.size(), problem.entries) {
    const std::vector<int> node_sizes = problem.comm.gather(problem.node_sizes);
    std::vector<CoarseElement> elements = gather_elements(problem);
    problem.comm.collectively([&] {
      const SparseMatrix matrix = assemble(node_sizes, elements);
      elements = {};
      factorization = factorize(matrix, matrix.n_nodes(), options);
    });
  }

  void solve(Vector &values) const override {
    vector.transform(values, [&](double *x) { factorization->solve(x); });
  }

private:
  RootVector vector;
  /// Empty on all ranks but the root.
  std::unique_ptr<Factorization> factorization;
};

class DistributedCoarseSolver : public CoarseSolver {
public:
  DistributedCoarseSolver(const CoarseProblem &problem, Definiteness definiteness)
      : vector(problem.comm, problem.size(), problem.entries),
        mumps(problem.comm, problem.size(), entries_of(problem), definiteness) {}

  void solve(Vector &values) const override {
    vector.transform(values, [&](double *x) { mumps.solve(x); });
  }

private:
  static Triplets entries_of(const CoarseProblem &problem) {
    Triplets entries;
    for (const auto &[unknowns, matrix] : problem.elements)
      for (int j = 0; j < matrix.n_columns(); ++j)
        for (int i = j; i < matrix.n_rows(); ++i)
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

SparseMatrix assemble(const std::vector<int> &node_sizes,
                      const std::vector<CoarseElement> &elements) {
  std::vector<int> node_starts{0};
  std::vector<int> node_of_unknown;
  for (const int size : node_sizes)
    if (size > 0) {
      node_of_unknown.insert(node_of_unknown.end(), size, static_cast<int>(node_starts.size()) - 1);
      node_starts.push_back(node_starts.back() + size);
    }
  IndexLists nodes;
  for (const CoarseElement &element : elements) {
    for (const int unknown : element.unknowns)
      nodes.indices.push_back(node_of_unknown[unknown]);
    const auto first = nodes.indices.begin() + nodes.starts.back();
    std::sort(first, nodes.indices.end());
    nodes.indices.erase(std::unique(first, nodes.indices.end()), nodes.indices.end());
    nodes.close();
  }

  SparseMatrix matrix(node_starts, nodes);
  // An element may have only some of a node's unknowns.
  std::vector<int> places(matrix.size());
  for (int e = 0; e < nodes.size(); ++e) {
    int size = 0;
    for (const int node : nodes[e])
      for (int unknown = node_starts[node]; unknown < node_starts[node + 1]; ++unknown)
        places[unknown] = size++;
    const auto &[unknowns, values] = elements[e];
    Matrix on_nodes(size, size);
    for (int j = 0; j < values.n_columns(); ++j)
      for (int i = 0; i < values.n_rows(); ++i)
        on_nodes(places[unknowns[i]], places[unknowns[j]]) += values(i, j);
    matrix.add({nodes.begin(e), nodes.end(e)}, on_nodes);
  }
  return matrix;
}

std::unique_ptr<CoarseSolver> direct_coarse_solver(const CoarseProblem &problem,
                                                   const FactorizationOptions &options) {
  return std::make_unique<DirectCoarseSolver>(problem, options);
}

std::unique_ptr<CoarseSolver> distributed_coarse_solver(const CoarseProblem &problem,
                                                        Definiteness definiteness) {
  return std::make_unique<DistributedCoarseSolver>(problem, definiteness);
}

} // namespace suture
