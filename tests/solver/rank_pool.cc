#include "solver/rank_pool.h"
#include "linear/dense.h"

#include <gtest/gtest.h>

#include <random>

namespace suture {
namespace {
/// A chain of nodes, whose values tell the subdomain's number.
SubdomainSystem chain(int number) {
  const int n_nodes = 2 + number;
  std::vector<int> node_starts{0};
  IndexLists links;
  for (int node = 0; node < n_nodes; ++node) {
    node_starts.push_back(node_starts.back() + 1 + node % 3);
    links.indices.insert(links.indices.end(), {node, std::min(node + 1, n_nodes - 1)});
    links.close();
  }
  SubdomainSystem subdomain;
  subdomain.stiffness = SparseMatrix(node_starts, links);
  std::mt19937 random(number);
  std::generate_n(subdomain.stiffness.panel(0), subdomain.stiffness.n_stored(), random);
  subdomain.modes = identity(node_starts.back());
  subdomain.restrained_modes = Matrix(0, 3);
  subdomain.flux.assign(node_starts.back(), number);
  subdomain.shared_nodes = {{NodeLabel(number + 1) << 40U, {number, 99}, 5, 2. * number}};
  subdomain.max_aspect_ratio = 7 + number;
  return subdomain;
}

auto contents(const SubdomainSystem &s) {
  const SharedNode &node = s.shared_nodes.at(0);
  return std::tuple(s.stiffness.node_starts(), s.stiffness.neighbours().indices,
                    Vector(s.stiffness.panel(0), s.stiffness.panel(0) + s.stiffness.n_stored()),
                    Vector(s.modes.data(), s.modes.data() + s.modes.size()),
                    s.restrained_modes.n_columns(), s.flux, static_cast<int>(node.label >> 40U),
                    node.sharers, node.boundary_sides, node.modulus, s.max_aspect_ratio);
}

TEST(RankPool, SubdomainsKeepTheirNumbersAndContents) {
  const Communicator comm;
  std::mt19937 random(1);
  for (int trial = 0; trial < 40; ++trial) {
    DecomposedSystem system;
    system.first_subdomains = {0};
    for (int rank = 0; rank < comm.size(); ++rank)
      system.first_subdomains.push_back(system.first_subdomains.back() +
                                        static_cast<int>(random() % 4));
    const std::vector<int> before = system.first_subdomains;
    for (int number = before[comm.rank()]; number < before[comm.rank() + 1]; ++number)
      system.subdomains.push_back(chain(number));

    const int share = static_cast<int>(random() % 10);
    const RankPool pool(system, comm, share);
    const int first = system.first_subdomains[comm.rank()];
    const int count = static_cast<int>(system.subdomains.size());
    EXPECT_EQ(system.first_subdomains[comm.rank() + 1], first + count);
    EXPECT_EQ(system.first_subdomains.back(), before.back());
    EXPECT_EQ(pool.has_moved(), system.first_subdomains != before);
    EXPECT_LE(count, std::max(share, before[comm.rank() + 1] - before[comm.rank()]));
    EXPECT_TRUE(count == 0 || pool.comm().is_root());
    EXPECT_TRUE(share < before.back() || count == 0 || count == before.back());
    for (int s = 0; s < count; ++s)
      EXPECT_EQ(contents(system.subdomains[s]), contents(chain(first + s)));
  }
}
} // namespace
} // namespace suture
