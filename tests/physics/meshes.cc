#include "fixtures.h"

#include "mesh/partitioned_mesh.h"
#include "physics/cell_values.h"

#include <numeric>
#include <set>

namespace suture {
namespace {

RefinedMesh refine(const Case &test, int order = 2, const Communicator &comm = Communicator()) {
  const Settings settings = solid(test, 0.3).on("all", "", "Slip", "true").settings();
  return MeshSource(settings.mesh, settings.dimension, comm).refine(order);
}

double volume_of(const Mesh &mesh) {
  CellValues values(mesh, *mesh.geometry, QuadratureRule::on_cell(mesh.reference(), 5));
  double volume = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    values.reinit(cell);
    for (int q = 0; q < values.n_points(); ++q)
      volume += values.weight(q);
  }
  return Communicator().sum(volume);
}

/// Every face must have two cells, or else be marked as outer.
void expect_conforming(const RefinedMesh &refined) {
  std::vector<NodeLabel> labels;
  for (int cell = 0; cell < refined.mesh.n_cells(); ++cell)
    for (int face = 0; face < refined.mesh.reference().n_faces(); ++face)
      labels.insert(labels.end(), refined.coarse.is_outer(refined.mesh.cells[cell], face) ? 2 : 1,
                    refined.mesh.face_label(cell, face));
  LabelIndex index;
  std::vector<int> counts;
  for (const NodeLabel label : Communicator().all_gather(labels)) {
    const int number = index.insert(label);
    counts.resize(index.size());
    ++counts[number];
  }
  EXPECT_THAT(counts, testing::Each(2));
}

TEST(Generators, GiveConformingMeshesOfTheRightVolume) {
  struct Shape {
    int dimension;
    std::string generator;
    std::string arguments;
    double volume;
  };
  const std::vector<Shape> shapes{
      {2, "hyper_L", "-1 : 1 : false", 3},
      {2, "hyper_ball", "0,0 : 1 : false", M_PI},
      {2, "hyper_shell", "0,0 : 1 : 2 : 7 : true", 3 * M_PI},
      {2, "hyper_cube_slit", "0 : 2 : false", 4},
      {2, "subdivided_hyper_L", "4,4 : 0,0 : 2,2 : -2,-2", 3},
      {2, "parallelogram", "2,0; 1,1 : true", 2},
      {2, "subdivided_hyper_cube_with_simplices", "3 : 0 : 2 : false", 4},
      {2, "plate_with_a_hole", "0.4 : 1 : 1 : 1 : 1 : 1 : 0,0 : 0 : 1 : 1 : 2 : true",
       16 - 0.16 * M_PI},
      {3, "subdivided_hyper_rectangle", "3,1,2 : 1,1,1 : 0,3,4 : true", 6},
      {3, "subdivided_hyper_rectangle_with_simplices", "2,1,1 : 0,0,0 : 2,1,1 : false", 2},
      {3, "cylinder", "1 : 1", 2 * M_PI},
      {3, "torus", "2 : 0.5 : 12 : 2*pi", M_PI * M_PI},
      {3, "hyper_shell", "0,0,0 : 1 : 2 : 12 : true", 28 * M_PI / 3},
      {3, "cylinder_shell", "1 : 1 : 2 : 7 : 1", 3 * M_PI}};
  for (const Shape &shape : shapes)
    for (const bool simplices : {false, true})
      for (const int n_levels : {0, 2}) {
        SCOPED_TRACE(
            fmt::format("{}, simplices {}, level {}", shape.generator, simplices, n_levels));
        const RefinedMesh refined = refine(Case(shape.dimension)
                                               .generate(shape.generator, shape.arguments)
                                               .set("Mesh/Simplices", simplices)
                                               .set("Mesh/Refinements", n_levels)
                                               .set("Mesh/Distortion", 0.025 * n_levels));
        expect_conforming(refined);
        const double tolerance = !refined.is_curved ? 1e-12 : n_levels == 0 ? 0.1 : 1e-3;
        EXPECT_NEAR(volume_of(refined.mesh) / shape.volume, 1, tolerance);
      }
}

TEST(Simplices, AreFiveToAHexahedronUnlessEdgesFormAnOddCycle) {
  const auto n_cells = [](const std::string &arguments) {
    return refine(Case(3).generate("cylinder_shell", arguments).set("Mesh/Simplices", true))
        .n_cells;
  };
  EXPECT_EQ(n_cells("1 : 1 : 2 : 8 : 1"), 5 * 8);
  EXPECT_EQ(n_cells("1 : 1 : 2 : 7 : 1"), 24 * 7);
}

TEST(Simplices, HaveTheirDiagonalsWhereTheManualSays) {
  // With n cells along an axis, n times a coordinate is its index.
  for (const int n_levels : {0, 1})
    for (const int dimension : {2, 3}) {
      const Mesh mesh =
          refine(Case::unit_box(dimension, 3, "P1").set("Mesh/Refinements", n_levels)).mesh;
      const int n = 3 << n_levels;
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        for (const auto &[first, second] : mesh.reference().edges) {
          const Point start = n * mesh.points[mesh.vertex(cell, first)];
          const Point edge = n * mesh.points[mesh.vertex(cell, second)] - start;
          if (length(edge) > 1.1) {
            EXPECT_TRUE(dimension == 2 ? edge[0] * edge[1] < 0
                                       : std::lround(start[0] + start[1] + start[2]) % 2 == 0);
          }
        }
    }
}

double worst_shape(const Mesh &mesh) {
  CellValues values(mesh, *mesh.geometry, QuadratureRule::on_cell(mesh.reference(), 1));
  double worst = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    values.reinit(cell);
    worst = std::max(worst, std::cbrt(values.weight(0)) / values.smallest_height(0));
  }
  return Communicator().max(worst);
}

TEST(RedRefinement, KeepsTetrahedraInShape) {
  Case test = Case(3).generate("subdivided_hyper_rectangle_with_simplices",
                               "1,1,1 : 0,0,0 : 1,1.3,2.1 : false");
  const double early = worst_shape(refine(test.set("Mesh/Refinements", 2)).mesh);
  EXPECT_LE(worst_shape(refine(test.set("Mesh/Refinements", 4)).mesh), early * (1 + 1e-9));
}

TEST(SubdividedBox, HasTheRegionsOfDealII) {
  // Only the first of these is not built by deal.II.
  const auto solve = [](const std::string &generator, const std::string &arguments, int n_levels) {
    return solid(Case(3).generate(generator, arguments), 0.3)
        .set("Mesh/Refinements", n_levels)
        .on("a", "0", "Displacement", "0; 0; 0")
        .on("b", "3", "Traction", "1; 2; 3")
        .on("c", "1, 4", "Pressure", "x + 2*y")
        .solve()
        .compliance;
  };
  EXPECT_NEAR(solve("subdivided_hyper_rectangle", "2,2,2 : 0,0,0 : 1,2,3 : true", 0) /
                  solve("hyper_rectangle", "0,0,0 : 1,2,3 : true", 1),
              1, 1e-11);
}

struct PlacedCell {
  std::int64_t id;
  std::int64_t key;
  Point centre;
};

std::vector<PlacedCell> placed_cells(const RefinedMesh &refined,
                                     const std::vector<std::int64_t> &keys,
                                     const Communicator &comm) {
  std::vector<PlacedCell> cells;
  cells.reserve(keys.size());
  for (int cell = 0; cell < refined.mesh.n_cells(); ++cell)
    cells.push_back({refined.mesh.cells[cell].id, keys[cell], refined.mesh.vertex_mean(cell)});
  cells = comm.all_gather(cells);
  std::sort(cells.begin(), cells.end(), [](const auto &a, const auto &b) { return a.id < b.id; });
  return cells;
}

TEST(Metis, GivesTheSameEvenPartsOnAnyNumberOfRanksWithAndWithoutChunks) {
  const std::vector<Case> meshes{
      Case::unit_box(3, 6).set("Mesh/Refinements", 1),
      Case::unit_box(3, 1, "P1").set("Mesh/Refinements", 3),
      Case(2).generate("hyper_shell", "0,0 : 1 : 2 : 8 : true").set("Mesh/Refinements", 4),
      Case(2)
          .generate("subdivided_hyper_cube_with_simplices", "2 : 0 : 1 : false")
          .set("Mesh/Refinements", 4)};
  constexpr int n_parts = 32;
  for (Case test : meshes)
    for (const int chunk_size : {500, 250'000}) {
      const auto partition_on = [&](const Communicator &comm) {
        const RefinedMesh refined = refine(test.set("Mesh/Distortion", 0.1), 2, comm);
        return placed_cells(refined,
                            partition_with_metis(refined, n_parts, false, comm, chunk_size), comm);
      };
      const std::vector<PlacedCell> alone = partition_on(Communicator(MPI_COMM_SELF));
      const std::vector<PlacedCell> together = partition_on(Communicator());
      ASSERT_EQ(alone.size(), together.size());
      std::map<std::int64_t, double> sizes;
      for (std::size_t i = 0; i < alone.size(); ++i) {
        EXPECT_EQ(together[i].id, static_cast<std::int64_t>(i));
        EXPECT_EQ(together[i].key, alone[i].key);
        expect_near(together[i].centre, alone[i].centre, 1e-14);
        ++sizes[alone[i].key];
      }
      EXPECT_EQ(sizes.size(), n_parts);
      for (const auto &[key, size] : sizes)
        EXPECT_LE(size * n_parts, 1.15 * static_cast<double>(alone.size()));
    }
}

TEST(Partition, FollowsTheCountAndThePartitioner) {
  const auto sizes = [](const std::string &partitioner, const std::string &count) {
    const Summary summary = solid(Case::unit_box(2, 12, "Q1"), 0.3)
                                .set("Materials/stripes/Where", "sin(3*pi*x) < 0")
                                .on("clamp", "0", "Displacement", "0; 0")
                                .set("Subdomains/Partitioner", partitioner)
                                .set("Subdomains/Count", count)
                                .run();
    return std::pair(summary.n_subdomains, summary.n_pieces);
  };
  EXPECT_EQ(sizes("automatic", "automatic"), std::pair(4, 4));
  EXPECT_EQ(sizes("automatic", "3,2"), std::pair(6, 6));
  EXPECT_EQ(sizes("boxes", "100,1"), std::pair(12, 12));
  EXPECT_EQ(sizes("boxes", "6"), std::pair(6, 6));
  EXPECT_EQ(sizes("METIS", "3,2"), std::pair(6, 6));
  EXPECT_EQ(sizes("METIS", "1"), std::pair(1, 1));
  EXPECT_EQ(sizes("METIS", "7"), std::pair(7, 7));
  EXPECT_EQ(sizes("METIS", "1000"), std::pair(144, 144));
  EXPECT_EQ(sizes("METIS by material", "1"), std::pair(2, 3));
  EXPECT_EQ(sizes("METIS by material", "6"), std::pair(6, 6));
}

TEST(Partition, FactorsATotalOfBoxes) {
  const auto cut = [](int dimension, const std::string &arguments, int total) {
    const RefinedMesh refined =
        refine(Case(dimension).generate("subdivided_hyper_rectangle", arguments));
    return partition_cells(refined, {Partitioner::boxes, {total}, ""}, 8, Communicator()).method;
  };
  EXPECT_EQ(cut(2, "8,8 : 0,0 : 1,1 : true", 1), "1 x 1 boxes");
  EXPECT_EQ(cut(2, "8,8 : 0,0 : 1,4 : true", 7), "1 x 7 boxes");
  EXPECT_EQ(cut(2, "8,8 : 0,0 : 4,1 : true", 16), "8 x 2 boxes");
  EXPECT_EQ(cut(3, "4,4,4 : 0,0,0 : 1,1,1 : true", 64), "4 x 4 x 4 boxes");
  EXPECT_EQ(cut(3, "4,4,4 : 0,0,0 : 1,2,3 : true", 6), "1 x 2 x 3 boxes");
}

TEST(PartitionedMesh, GivesRanksEqualCompactBlocks) {
  const Communicator comm;
  RefinedMesh refined = refine(Case::unit_box(3, 12).set("Mesh/Distortion", 0.2));
  const Partition partition = partition_cells(refined, {}, 8, comm);
  const PartitionedMesh partitioned(std::move(refined), partition, comm);
  EXPECT_THAT(partitioned.subdomain_sizes, AllOf(testing::SizeIs(216), testing::Each(8)));
  EXPECT_EQ(partitioned.n_local_pieces() * comm.size(), 216);
  Bounds bounds;
  for (const Point &point : partitioned.mesh.points)
    bounds.include(point);
  const Point sides = bounds.extent();
  EXPECT_LE(sides[0] * sides[1] * sides[2] * comm.size(), 1.15);
}

} // namespace
} // namespace suture
