#include "fixtures.h"

#include "app/case_view.h"

#include <numeric>
#include <set>

namespace suture {
namespace {

/// This rank's cells, and their volumes.
struct Cells {
  LocalMesh mesh;
  Vector volumes;
  double outer_area = 0;
};

Cells cells_of(const Case &test, const Communicator &comm = Communicator()) {
  Log log;
  Timings timings;
  const std::string zero =
      zero_vector(test.text().find("Dimension = 2") == std::string::npos ? 3 : 2);
  Cells cells;
  inspect_case(solid(test, 0.3).on("all", "", "Displacement", zero).settings(),
               {comm, log, timings}, [&](const CaseView &view) {
                 cells = {view.body.mesh, view.body.volumes};
                 for (const SelectedFace &face : view.body.boundaries[0].faces)
                   cells.outer_area += view.body.face_geometry(face.cell, face.face).size;
               });
  cells.outer_area = comm.sum(cells.outer_area);
  return cells;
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
  for (const Shape &shape : shapes) {
    std::vector<double> outer_areas;
    for (const bool simplices : {false, true})
      for (const auto &[n_levels, distortion] : {std::pair(0, 0.0), {2, 0.0}, {2, 0.05}}) {
        SCOPED_TRACE(
            fmt::format("{}, simplices {}, level {}", shape.generator, simplices, n_levels));
        const bool has_simplices = shape.generator.find("simplices") != std::string::npos;
        const Cells cells = cells_of(Case(shape.dimension)
                                         .generate(shape.generator, shape.arguments)
                                         .use_element(simplices || has_simplices ? "P2" : "Q2")
                                         .set("Mesh/Refinements", n_levels)
                                         .set("Mesh/Distortion", distortion));
        const double tolerance = !cells.mesh.is_curved ? 1e-12 : n_levels == 0 ? 0.1 : 1e-3;
        const double volume = std::accumulate(cells.volumes.begin(), cells.volumes.end(), 0.0);
        EXPECT_NEAR(Communicator().sum(volume) / shape.volume, 1, tolerance);
        // Cells that do not fit together would show as more outer faces.
        if (n_levels > 0) {
          outer_areas.push_back(cells.outer_area);
          EXPECT_NEAR(cells.outer_area / outer_areas[0], 1, tolerance);
        }
      }
  }
}

TEST(Simplices, AreFiveToAHexahedronUnlessEdgesFormAnOddCycle) {
  const auto n_cells = [](const std::string &arguments) {
    return cells_of(Case(3).generate("cylinder_shell", arguments).use_element("P1"))
        .mesh.n_global_cells;
  };
  EXPECT_EQ(n_cells("1 : 1 : 2 : 8 : 1"), 5 * 8);
  EXPECT_EQ(n_cells("1 : 1 : 2 : 7 : 1"), 24 * 7);
}

TEST(Simplices, HaveTheirDiagonalsWhereTheManualSays) {
  // With n cells along an axis, n times a coordinate is its index.
  for (const int n_levels : {0, 1})
    for (const int dimension : {2, 3}) {
      const LocalMesh mesh =
          cells_of(Case::unit_box(dimension, 3, "P1").set("Mesh/Refinements", n_levels)).mesh;
      const int n = 3 << n_levels;
      for (int cell = 0; cell < mesh.n_cells(); ++cell)
        for (const auto &[ends, middle] : mesh.layout().edges) {
          const Point start = n * mesh.nodes_of(cell)[ends[0]];
          const Point edge = n * mesh.nodes_of(cell)[ends[1]] - start;
          if (length(edge) > 1.1) {
            EXPECT_TRUE(dimension == 2 ? edge[0] * edge[1] < 0
                                       : std::lround(start[0] + start[1] + start[2]) % 2 == 0);
          }
        }
    }
}

double worst_shape(const Cells &cells) {
  double worst = 0;
  for (int cell = 0; cell < cells.mesh.n_cells(); ++cell)
    for (const auto &[ends, middle] : cells.mesh.layout().edges) {
      const Point *nodes = cells.mesh.nodes_of(cell);
      worst =
          std::max(worst, length(nodes[ends[0]] - nodes[ends[1]]) / std::cbrt(cells.volumes[cell]));
    }
  return Communicator().max(worst);
}

TEST(RedRefinement, KeepsTetrahedraInShape) {
  Case test = Case(3)
                  .generate("subdivided_hyper_rectangle_with_simplices",
                            "1,1,1 : 0,0,0 : 1,1.3,2.1 : false")
                  .use_element("P1");
  const double early = worst_shape(cells_of(test.set("Mesh/Refinements", 2)));
  EXPECT_LE(worst_shape(cells_of(test.set("Mesh/Refinements", 4))), early * (1 + 1e-9));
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

/// The cells of all ranks, by subdomain and place.
std::vector<MeshCell> sorted_cells(const LocalMesh &mesh) {
  std::vector<MeshCell> cells = mesh.comm.all_gather(mesh.cells);
  std::sort(cells.begin(), cells.end(), [](const MeshCell &a, const MeshCell &b) {
    return std::tie(a.coarse_id, a.place) < std::tie(b.coarse_id, b.place);
  });
  return cells;
}

TEST(Metis, GivesTheSameEvenPartsOnAnyNumberOfRanks) {
  const std::vector<Case> meshes{
      Case::unit_box(3, 6, "Q1").set("Mesh/Refinements", 1),
      Case::unit_box(3, 1, "P1").set("Mesh/Refinements", 3),
      Case(2).generate("hyper_shell", "0,0 : 1 : 2 : 8 : true").set("Mesh/Refinements", 4),
      Case(2)
          .generate("subdivided_hyper_cube_with_simplices", "2 : 0 : 1 : false")
          .set("Mesh/Refinements", 4)};
  constexpr int n_parts = 32;
  for (Case test : meshes)
    for (const double distortion : {0.0, 0.1}) {
      test.set("Mesh/Distortion", distortion).set("Subdomains/Count", n_parts);
      const auto alone = sorted_cells(cells_of(test, Communicator(MPI_COMM_SELF)).mesh);
      const auto together = sorted_cells(cells_of(test).mesh);
      ASSERT_EQ(alone.size(), together.size());
      std::map<int, double> sizes;
      for (std::size_t i = 0; i < alone.size(); ++i) {
        EXPECT_EQ(together[i].subdomain, alone[i].subdomain);
        expect_near(together[i].centre, alone[i].centre, 1e-14);
        ++sizes[alone[i].subdomain];
      }
      EXPECT_EQ(sizes.size(), n_parts);
      for (const auto &[subdomain, size] : sizes)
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
    return cells_of(Case(dimension)
                        .generate("subdivided_hyper_rectangle", arguments)
                        .set("Subdomains/Partitioner", "boxes")
                        .set("Subdomains/Count", total))
        .mesh.partition_method;
  };
  EXPECT_EQ(cut(2, "8,8 : 0,0 : 1,1 : true", 1), "1 x 1 boxes");
  EXPECT_EQ(cut(2, "8,8 : 0,0 : 1,4 : true", 7), "1 x 7 boxes");
  EXPECT_EQ(cut(2, "8,8 : 0,0 : 4,1 : true", 16), "8 x 2 boxes");
  EXPECT_EQ(cut(3, "4,4,4 : 0,0,0 : 1,1,1 : true", 64), "4 x 4 x 4 boxes");
  EXPECT_EQ(cut(3, "4,4,4 : 0,0,0 : 1,2,3 : true", 6), "1 x 2 x 3 boxes");
}

TEST(Partition, GivesRanksEqualCompactBlocks) {
  const Communicator comm;
  const LocalMesh mesh =
      cells_of(
          Case::unit_box(3, 12, "Q1").set("Mesh/Distortion", 0.2).set("Subdomains/Count", "6,6,6"))
          .mesh;
  std::map<int, int> sizes;
  for (const MeshCell &cell : mesh.cells)
    ++sizes[cell.subdomain];
  EXPECT_THAT(sizes, testing::Each(testing::Pair(testing::_, 8)));
  EXPECT_EQ(sizes.size() * comm.size(), 216);
  Bounds bounds;
  for (const Point &point : mesh.nodes)
    bounds.include(point);
  const Point sides = bounds.extent();
  EXPECT_LE(sides[0] * sides[1] * sides[2] * comm.size(), 1.15);
}

} // namespace
} // namespace suture
