#include "decomposition/graph_partition.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>

namespace suture {
namespace {

/// The largest body that is left of a block of cubes when some are taken out at random.
CellGraph porous_block(const std::array<int, 3> &sides, double porosity, std::mt19937 &random) {
  using Place = std::array<int, 3>;
  std::map<Place, bool> is_solid;
  for (int k = 0; k < sides[0] * sides[1] * sides[2]; ++k)
    is_solid[{k % sides[0], k / sides[0] % sides[1], k / sides[0] / sides[1]}] =
        std::bernoulli_distribution(1 - porosity)(random);

  CellGraph graph;
  std::vector<Place> cells{{sides[0] / 2, sides[1] / 2, sides[2] / 2}};
  std::map<Place, int> numbers{{cells[0], 0}};
  is_solid[cells[0]] = true;
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    for (int face = 0; face < 6; ++face) {
      Place other = cells[cell];
      other[face / 2] += face % 2 == 0 ? -1 : 1;
      if (!is_solid[other])
        continue;
      if (numbers.emplace(other, cells.size()).second)
        cells.push_back(other);
      graph.neighbours.indices.push_back(numbers[other]);
      graph.relative_areas.push_back(1);
    }
    graph.neighbours.close();
    graph.boxes.emplace_back();
  }
  return graph;
}

double sum_of_squared_interfaces(const CellGraph &graph, const std::vector<int> &parts) {
  std::map<int, double> interfaces;
  for (int cell = 0; cell < graph.n_cells(); ++cell)
    for (const int other : graph.neighbours[cell])
      interfaces[parts[cell]] += parts[other] != parts[cell] ? 1 : 0;
  double sum = 0;
  for (const auto &[part, n_faces] : interfaces)
    sum += n_faces * n_faces;
  return sum;
}

TEST(Annealing, LeavesConnectedPartsWithLessInterfaceThanMetisAlone) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 12; ++trial) {
    SCOPED_TRACE(trial);
    const int thickness = trial % 3 == 0 ? 1 : 4 + static_cast<int>(random() % 9);
    const int side = thickness == 1 ? 45 : 16;
    const CellGraph graph = porous_block({side, side + trial, thickness}, 0.02 * trial, random);
    const int n_parts = graph.n_cells() / (30 + static_cast<int>(random() % 90));
    ASSERT_GT(n_parts, 4);
    const std::vector<int> kinds(graph.n_cells());
    const std::vector<int> parts = partition_graph(graph, kinds, n_parts, Balance::work);

    EXPECT_EQ(parts, partition_graph(graph, kinds, n_parts, Balance::work));
    EXPECT_EQ(connected_sets(graph, parts).size(), n_parts);
    for (int part = 0; part < n_parts; ++part) {
      const auto n_cells = std::count(parts.begin(), parts.end(), part);
      EXPECT_GT(n_cells, 0.3 * graph.n_cells() / n_parts);
      EXPECT_LT(n_cells, 2.5 * graph.n_cells() / n_parts);
    }
    EXPECT_LT(
        sum_of_squared_interfaces(graph, parts),
        sum_of_squared_interfaces(graph, partition_graph(graph, kinds, n_parts, Balance::cells)));
  }
}

} // namespace
} // namespace suture
