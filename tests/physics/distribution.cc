#include "fixtures.h"

#include "mesh/distribution.h"
#include "mesh/mesher.h"
#include "mesh/subdivided_box.h"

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

/// Each cell of all ranks, as the number of its coarse cell in the file, its level and its centre.
std::vector<std::array<double, 5>> all_cells(const LocalMesh &mesh) {
  std::vector<std::array<double, 5>> cells;
  cells.reserve(mesh.cells.size());
  for (const MeshCell &cell : mesh.cells)
    cells.push_back({static_cast<double>(mesh.coarse.cell_numbers[cell.coarse_cell]),
                     static_cast<double>(cell.level), cell.centre[0], cell.centre[1],
                     cell.centre[2]});
  cells = mesh.comm.all_gather(cells);
  std::sort(cells.begin(), cells.end());
  return cells;
}

class LargeFile : public testing::Test {
protected:
  static std::vector<BlockMesh::Place> bar() {
    std::vector<BlockMesh::Place> blocks;
    blocks.reserve(n_blocks);
    for (int k = 0; k < n_blocks; ++k)
      blocks.push_back({k / 4, k % 2, k / 2 % 2});
    return blocks;
  }

  /// The mesh after the adaptive cycles, which refine it near its origin.
  std::unique_ptr<Mesh<3>> make_mesh(int max_file_cells_on_each_rank) {
    settings.file = file.write();
    PartitionRequest request;
    request.target_cells = 16;
    request.max_file_cells_on_each_rank = max_file_cells_on_each_rank;
    const Context context{comm, log, timings};
    MeshSource source(settings, 3, comm);
    source.describe();
    Mesher<3> mesher(source, settings, 1, request, context);
    std::unique_ptr<Mesh<3>> mesh = mesher.make_mesh();
    for (int cycle = 0; cycle < settings.adaptive_cycles; ++cycle) {
      std::vector<double> errors;
      for (const MeshCell &cell : mesh->cells)
        errors.push_back(length(cell.centre) < 2 ? 1 + length(cell.centre - Point{1, 0.3, 0.1})
                                                 : 0);
      mesh.reset();
      mesher.refine(errors);
      mesh = mesher.make_mesh();
    }
    return mesh;
  }

  static constexpr int n_blocks = 120;
  BlockMesh file{3, bar()};
  MeshSettings settings;
  Communicator comm;
  Log log;
  Timings timings;
};

TEST_F(LargeFile, IsRefinedWithoutACopyOnEachRank) {
  settings.refinements = 1;
  const auto mesh = make_mesh(n_blocks - 1);
  EXPECT_EQ(mesh->n_global_cells, 8 * n_blocks);
  if (comm.size() > 1) {
    EXPECT_LT(mesh->coarse.n_cells(), 0.9 * 8 * n_blocks);
    EXPECT_LT(mesh->triangulation->n_active_cells(), 0.9 * 8 * n_blocks);
    EXPECT_EQ(mesh->triangulation->n_levels(), 1);
  }
}

TEST_F(LargeFile, IsAdaptedLikeASmallOneWithoutACopyOnEachRank) {
  settings.adaptive_cycles = 2;
  const auto mesh = make_mesh(n_blocks - 1);
  EXPECT_GT(mesh->n_global_cells, n_blocks + 14);
  EXPECT_EQ(all_cells(*mesh), all_cells(*make_mesh(n_blocks)));
  // A rank with the refined end has few coarse cells, and the others nearly all.
  if (comm.size() > 1) {
    EXPECT_LT(mesh->coarse.n_cells(), n_blocks);
    EXPECT_LT(comm.sum(std::int64_t{mesh->triangulation->n_cells(0)}), 1.3 * n_blocks);
  }
}

} // namespace
} // namespace suture
