// Bodies are merged into clusters wherever the joints between two of them leave no relative motion.
// The few clusters that remain may still hold each other, as the bars of a truss do, which a dense
// null space decides.

#include "tearing/mechanisms.h"

#include "base/disjoint_sets.h"
#include "linear/dense.h"

#include <map>

namespace suture {

namespace {
/// Beyond this many unknowns the dense test is left out, and the clusters count as free.
constexpr int largest_dense_test = 2400;

/// Members are numbered from one, and the ground is member zero.
using Pairs = std::map<std::pair<int, int>, Matrix>;

Pairs pairs_of(const std::vector<Joint> &joints) {
  Pairs pairs;
  for (const Joint &joint : joints)
    if (joint.rows.n_rows() > 0) {
      Matrix &sum = pairs[std::minmax(joint.first + 1, joint.second + 1)];
      sum = compress_rows(join_rows(sum, joint.rows));
    }
  return pairs;
}

Pairs between_clusters(const Pairs &pairs, DisjointSets &clusters) {
  Pairs merged;
  for (const auto &[pair, rows] : pairs) {
    const int a = clusters.find(pair.first);
    const int b = clusters.find(pair.second);
    if (a != b) {
      Matrix &sum = merged[std::minmax(a, b)];
      sum = compress_rows(join_rows(sum, rows));
    }
  }
  return merged;
}

/// Returns the joints that remain between clusters.
Pairs merge_rigid_pairs(Pairs pairs, DisjointSets &clusters) {
  for (bool merged = true; merged;) {
    merged = false;
    for (const auto &[pair, rows] : pairs)
      if (rows.n_rows() >= rows.n_columns() &&
          clusters.find(pair.first) != clusters.find(pair.second) &&
          null_space(rows, geometric_rank_tolerance).n_columns() == 0) {
        clusters.join(pair.first, pair.second);
        merged = true;
      }
    pairs = between_clusters(pairs, clusters);
  }
  return pairs;
}

/// The possible motions of some clusters, which have joints only to each other and to the ground.
std::vector<Matrix> motions_of(const std::vector<int> &group, const Pairs &pairs, int n_modes) {
  const int n = n_modes * static_cast<int>(group.size());
  std::vector<Matrix> motions(group.size(), identity(n_modes));
  if (n > largest_dense_test)
    return motions;
  std::map<int, int> first_column;
  for (const int cluster : group)
    first_column.emplace(cluster, n_modes * static_cast<int>(first_column.size()));
  int n_rows = 0;
  for (const auto &[pair, rows] : pairs)
    n_rows += rows.n_rows();

  Matrix all(n_rows, n);
  int row = 0;
  for (auto [pair, rows] : pairs) {
    set_block(all, row, first_column.at(pair.second), rows);
    scale(rows, -1);
    if (pair.first != 0)
      set_block(all, row, first_column.at(pair.first), rows);
    row += rows.n_rows();
  }
  const Matrix free = null_space(all, geometric_rank_tolerance);
  // A subdomain whose share of a unit motion is below this stands still, but for rounding.
  constexpr double least_share = 1e-6;
  for (std::size_t k = 0; k < group.size(); ++k) {
    motions[k] = Matrix();
    extend_basis(motions[k], block(free, first_column[group[k]], n_modes, 0, free.n_columns()),
                 least_share);
  }
  return motions;
}
} // namespace

std::vector<int> find_rigid_clusters(int n_bodies, const std::vector<Joint> &joints) {
  DisjointSets clusters(n_bodies + 1);
  merge_rigid_pairs(pairs_of(joints), clusters);
  std::map<int, int> numbers;
  std::vector<int> result;
  for (int member = 1; member <= n_bodies; ++member)
    result.push_back(numbers.emplace(clusters.find(member), numbers.size()).first->second);
  return result;
}

Mobility find_mechanisms(int n_bodies, int n_modes, const std::vector<Joint> &joints) {
  DisjointSets clusters(n_bodies + 1);
  const Pairs pairs = merge_rigid_pairs(pairs_of(joints), clusters);

  DisjointSets groups(n_bodies + 1);
  for (const auto &[pair, rows] : pairs)
    if (pair.first != 0)
      groups.join(pair.first, pair.second);
  std::map<int, std::pair<std::vector<int>, Pairs>> by_group;
  for (int member = 1; member <= n_bodies; ++member)
    if (clusters.find(member) == member)
      by_group[groups.find(member)].first.push_back(member);
  for (const auto &entry : pairs)
    by_group[groups.find(entry.first.second)].second.insert(entry);

  Mobility mobility;
  std::vector<int> numbers(n_bodies + 1, Joint::ground);
  for (const auto &[name, group] : by_group) {
    const std::vector<Matrix> motions = motions_of(group.first, group.second, n_modes);
    for (std::size_t k = 0; k < motions.size(); ++k)
      if (motions[k].n_columns() > 0) {
        numbers[group.first[k]] = static_cast<int>(mobility.motions.size());
        mobility.motions.push_back(motions[k]);
      }
  }
  for (int member = 1; member <= n_bodies; ++member)
    mobility.clusters.push_back(numbers[clusters.find(member)]);
  return mobility;
}

} // namespace suture
