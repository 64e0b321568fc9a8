#include "mesh/distribution.h"
#include "mesh/subdivided_box.h"

#include <gtest/gtest.h>

#include <set>

namespace suture {
namespace {

TEST(Distribution, OfALargeMeshLeavesTheSubdomainsToTheRanks) {
  const Communicator comm;
  const MeshDescription whole =
      SubdividedBox::parse("subdivided_hyper_cube", "9 : 0 : 1 : true", 3).value().describe();
  PartitionRequest request;
  request.settings.partitioner = Partitioner::metis;
  request.target_cells = 27;
  request.max_cells_on_root = 100;
  Log log;
  Timings timings;
  const auto [part, method] = distribute(comm.is_root() ? FineMesh{whole, whole.nodes} : FineMesh{},
                                         request, {comm, log, timings});
  EXPECT_NE(method.find("on each rank"), std::string::npos);

  const auto n_own = std::count(part.ranks.begin(), part.ranks.end(), comm.rank());
  EXPECT_NEAR(static_cast<double>(n_own * comm.size()), whole.n_cells(), 0.1 * whole.n_cells());
  EXPECT_TRUE(std::is_sorted(part.subdomains.begin(), part.subdomains.begin() + n_own));
  for (int cell = 0; cell < part.description.n_cells(); ++cell)
    EXPECT_EQ(part.description.nodes[*mesh_files::nodes_of(part.description, cell)],
              whole.nodes[*mesh_files::nodes_of(whole, part.ids[cell])]);

  const std::vector<int> ids =
      comm.all_gather(std::vector(part.ids.begin(), part.ids.begin() + n_own));
  EXPECT_EQ(std::set(ids.begin(), ids.end()).size(), whole.n_cells());
  // No two ranks have a subdomain in common.
  const std::set own(part.subdomains.begin(), part.subdomains.begin() + n_own);
  const std::vector<int> all = comm.all_gather(std::vector(own.begin(), own.end()));
  EXPECT_EQ(std::set(all.begin(), all.end()).size(), all.size());
  EXPECT_NEAR(static_cast<double>(all.size()), 27, 3);
}

} // namespace
} // namespace suture
