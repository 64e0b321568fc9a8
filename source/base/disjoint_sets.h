#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace suture {

/// Union-find. A set is named by its smallest member.
class DisjointSets {
public:
  explicit DisjointSets(int n) : parents(n) { std::iota(parents.begin(), parents.end(), 0); }

  int find(int member) {
    while (parents[member] != member)
      member = parents[member] = parents[parents[member]];
    return member;
  }

  void join(int a, int b) {
    a = find(a);
    b = find(b);
    parents[std::max(a, b)] = std::min(a, b);
  }

  /// For each member, the place of its set among the sets in ascending order.
  std::vector<int> numbering() {
    std::vector<int> numbers(parents.size());
    int n_sets = 0;
    for (int member = 0; member < static_cast<int>(parents.size()); ++member)
      numbers[member] = find(member) == member ? n_sets++ : numbers[find(member)];
    return numbers;
  }

private:
  std::vector<int> parents;
};

} // namespace suture
