#include "mixed_mesh.h"

#include "mesh/files/check_cells.h"
#include "mesh/files/face_table.h"

#include <gmock/gmock.h>

#include <random>

namespace suture::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;
using testing::SizeIs;

Location bend(const Location &x) { return {x[0] + x[1] * x[1] / 8, x[1] + x[2] * x[2] / 16, x[2]}; }

Location unbend(const Location &x) {
  const double y = x[1] - x[2] * x[2] / 16;
  return {x[0] - y * y / 8, y, x[2]};
}

/// Of the straight simplices.
double volume(const MeshDescription &mesh, const std::vector<int> &cells) {
  double sum = 0;
  for (const int cell : cells) {
    std::array<Location, 3> e{{{}, {}, {0, 0, 3}}};
    for (int i = 0; i < mesh.dimension; ++i)
      for (int d = 0; d < 3; ++d)
        e[i][d] = node_of(mesh, cell, i + 1)[d] - node_of(mesh, cell, 0)[d];
    for (int d = 0; d < 3; ++d)
      sum += e[2][d] *
             (e[0][(d + 1) % 3] * e[1][(d + 2) % 3] - e[0][(d + 2) % 3] * e[1][(d + 1) % 3]) / 6;
  }
  return sum;
}

int count_outer_faces(const MeshDescription &mesh) {
  int count = 0;
  mesh_files::FaceTable(mesh).for_each_face(
      [&](const auto *first, const auto *last) { count += last - first == 1 ? 1 : 0; });
  return count;
}

void expect_straight(const MeshDescription &mesh) {
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const auto &[ends, middle] : mesh_files::layout_of(mesh).edges)
      for (int d = 0; d < 3; ++d)
        ASSERT_NEAR(2 * node_of(mesh, cell, middle)[d],
                    node_of(mesh, cell, ends[0])[d] + node_of(mesh, cell, ends[1])[d], 1e-13);
}

/// The bend is quadratic, so the pieces must follow it exactly.
TEST(Splitting, MixedSolidsFillTheSameCurvedBody) {
  for (unsigned seed = 0; seed < 6; ++seed)
    for (const Nodes nodes : {Nodes::corners, Nodes::edges, Nodes::all})
      for (const bool collapsed : {false, true}) {
        SCOPED_TRACE(seed);
        CornerMesh cube = mixed_cube(seed, collapsed);
        if (nodes != Nodes::corners)
          cube.map = bend;
        MeshDescription mesh = read(gmsh_text(cube, nodes, seed));
        EXPECT_EQ(mesh.shape, CellShape::tetrahedron);
        EXPECT_EQ(mesh.order, nodes == Nodes::corners ? 1 : 2);
        EXPECT_THAT(mesh.warnings, IsEmpty());
        EXPECT_EQ(count_outer_faces(mesh), 6 * 9 * 2);
        if (mesh.order == 2) {
          std::transform(mesh.nodes.begin(), mesh.nodes.end(), mesh.nodes.begin(), unbend);
          expect_straight(mesh);
        }
        EXPECT_NEAR(volume(mesh, region(mesh, 1).cells), 9, 1e-12);
        EXPECT_NEAR(volume(mesh, region(mesh, 2).cells), 18, 1e-12);
      }
}

TEST(Splitting, DistortedCellsStillFitTogether) {
  for (unsigned seed = 0; seed < 20; ++seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution<double> shift(-0.27, 0.27);
    CornerMesh cube = mixed_cube(seed, false);
    cube.map = [&](Location x) {
      for (double &coordinate : x)
        coordinate += coordinate == 1 || coordinate == 2 ? shift(random) : 0;
      return x;
    };
    const MeshDescription mesh = read(gmsh_text(cube, Nodes::corners, seed));
    EXPECT_EQ(count_outer_faces(mesh), 108);
    EXPECT_NEAR(volume(mesh, region(mesh, 1).cells) + volume(mesh, region(mesh, 2).cells), 27,
                1e-12);
  }
}

TEST(Splitting, AThinTwistedLayerGetsCurvedPiecesOnItsFaces) {
  CornerMesh layer;
  layer.map = [](const Location &x) { return Location{x[0], x[1], x[2] / 100 + x[0] * x[1] / 4}; };
  layer.cells = {{{-1, 0, 0}, {0, 0, 0}, {0, 1, 0}, {-1, 0, 1}, {0, 0, 1}, {0, 1, 1}}};
  for (const double x : {0, 1, 2, 3})
    layer.add_box({x, 0, 0}, {1, 1, 1});
  const MeshDescription mesh = read(gmsh_text(layer, Nodes::corners));
  EXPECT_EQ(mesh.order, 2);
  for (const auto &[x, y, z] : mesh.nodes)
    if (x >= 0) {
      EXPECT_NEAR(z - x * y / 4, 0.005, 0.005 + 1e-14);
    }
}

TEST(Splitting, QuadrilateralsAmongTrianglesAreCutWhereTheyAreNotConvex) {
  for (const Nodes nodes : {Nodes::corners, Nodes::edges, Nodes::all})
    for (const bool collapsed : {false, true}) {
      CornerMesh plane{2,
                       {{{0, 0, 0}, {1, 0, 0}, {0.25, 0.25, 0}, {0, 1, 0}},
                        {{1, 0, 0}, {0, 1, 0}, {0.25, 0.25, 0}}}};
      if (collapsed)
        plane.cells[1].push_back(plane.cells[1].back());
      plane.add_box({0, -1, 0}, {1, 1, 0});
      const MeshDescription mesh = read(gmsh_text(plane, nodes), 2);
      EXPECT_THAT(mesh.cell_numbers, testing::ElementsAre(1, 1, 2, 3, 3));
      EXPECT_THAT(mesh.notes, Contains(HasSubstr("Split 3 cells into 5 triangles")));
      EXPECT_NEAR(volume(mesh, region(mesh, 1).cells), 1.5, 1e-14);
      EXPECT_EQ(count_outer_faces(mesh), 5);
    }
}

/// A cube, with a prism against its face x = 1 and a pyramid on top.
const std::string house = R"(*Node
1,0,0,0
2,1,0,0
3,1,1,0
4,0,1,0
5,0,0,1
6,1,0,1
7,1,1,1
8,0,1,1
9,2,0,0
10,2,0,1
11,.5,.5,2
*Element, type=C3D8, elset=cube
1,1,2,3,4,5,6,7,8
*Element, type=C3D6, elset=prism
2,2,9,3,6,10,7
*Element, type=C3D5, elset=roof
3,5,6,7,8,11
)";

Location mean_centre(const MeshDescription &mesh, const Region &region) {
  Location mean{};
  for (const Location &centre : face_centres(mesh, region))
    for (int d = 0; d < 3; ++d)
      mean[d] += centre[d] / static_cast<double>(region.faces.size());
  return mean;
}

TEST(Splitting, SidesAndMarksGoOverToThePieces) {
  const double t = 1. / 3;
  for (const auto &[side, centre] : {std::pair{"1, S4", Location{1, .5, .5}},
                                     {"2, S1", {4 * t, t, 0}},
                                     {"2, S2", {4 * t, t, 1}},
                                     {"2, S3", {1.5, 0, .5}},
                                     {"2, S4", {1.5, .5, .5}},
                                     {"2, S5", {1, .5, .5}},
                                     {"3, S1", {.5, .5, 1}},
                                     {"3, S3", {2.5 * t, .5, 4 * t}}}) {
    const MeshDescription mesh = read(house + "*Surface, name=s\n" + side);
    EXPECT_THAT(mean_centre(mesh, region(mesh, "s")), Pointwise(DoubleNear(1e-14), centre)) << side;
  }
  const MeshDescription mesh =
      read(house + "*Element, type=S4, elset=wall\n4,8,5,1,4\n*Surface, name=skin\ncube\n");
  EXPECT_THAT(region(mesh, "wall").faces, SizeIs(2));
  EXPECT_THAT(region(mesh, "skin").faces, SizeIs(8));
  EXPECT_NEAR(volume(mesh, region(mesh, "roof").cells), t, 1e-14);
}

TEST(Splitting, NodeSetsGainNoHalfFaceAndNoDiagonal) {
  const MeshDescription mesh = read(house + "*Nset, nset=bent\n1,2,3\n*Nset, nset=across\n1,7\n"
                                            "*Nset, nset=floor\n1,2,3,4,9\n");
  EXPECT_THAT(region(mesh, "bent").faces, IsEmpty());
  EXPECT_THAT(region(mesh, "bent").edges, SizeIs(2));
  EXPECT_THAT(region(mesh, "across").edges, IsEmpty());
  EXPECT_THAT(region(mesh, "floor").faces, SizeIs(3));
  EXPECT_THAT(region(mesh, "floor").edges, IsEmpty());
}

TEST(Splitting, CellsOfFirstOrderTakeTheMiddleNodesOfTheirNeighbours) {
  const MeshDescription mesh =
      read("*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,.5,0\n6,1.1,.5\n7,.5,1\n8,0,.5\n9,2,0\n10,2,1\n"
           "*Element, type=CPE8\n1,1,2,3,4,5,6,7,8\n*Element, type=CPE4\n2,2,9,10,3\n"
           "*Nset, nset=base\n1,5,2,9\n",
           2);
  EXPECT_EQ(mesh.shape, CellShape::quadrilateral);
  EXPECT_EQ(node_of(mesh, 1, 3), (Location{1.1, 0.5, 0}));
  EXPECT_THAT(region(mesh, "base").faces, SizeIs(2));
}

TEST(Splitting, ACellWithoutValidPiecesIsNamed) {
  EXPECT_THAT(refusal(edited(house, "11,.5,.5,2", "11,.5,.5,1")),
              AllOf(HasSubstr("cell 3 at (0, 0, 1)"), HasSubstr("too distorted")));
}

TEST(Splitting, PyramidsThatWereLeftOutAreMissed) {
  CornerMesh mesh;
  mesh.add_box({0, 0, 0}, {1, 1, 1});
  const std::vector<Location> top(mesh.cells[0].begin() + 4, mesh.cells[0].end());
  for (int i = 0; i < 4; ++i)
    mesh.cells.push_back({top[i], top[(i + 1) % 4], {0.5, 0.5, 1.75}, {0.5, 0.5, 3}});
  EXPECT_THAT(refusal(gmsh_text(mesh, Nodes::corners)), HasSubstr("with no pyramid"));
  mesh.cells.push_back({top[0], top[1], top[2], top[3], {0.5, 0.5, 1.75}});
  EXPECT_THAT(read(gmsh_text(mesh, Nodes::corners)).notes, Contains(HasSubstr("Split 6 cells")));
}

} // namespace
} // namespace suture::test
