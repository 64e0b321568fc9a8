#include "mixed_mesh.h"

#include <gmock/gmock.h>

#include <cmath>

namespace suture::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// The unit box at x, in n parts along y and z.
void add_block(CornerMesh &mesh, double x, int n, bool as_simplices) {
  const double h = 1. / n;
  for (int j = 0; j < n; ++j)
    for (int k = 0; k < (mesh.dimension == 3 ? n : 1); ++k)
      mesh.add_box({x, j * h, k * h}, {1, h, h}, as_simplices);
}

template <typename Test>
void for_each_kind_of_cell(const Test &test) {
  for (const int dimension : {2, 3})
    for (const bool as_simplices : {false, true})
      for (const Nodes nodes : {Nodes::corners, Nodes::edges, Nodes::all}) {
        SCOPED_TRACE(testing::Message() << dimension << "D, simplices " << as_simplices
                                        << ", nodes " << static_cast<int>(nodes));
        test(CornerMesh{dimension, {}}, as_simplices, nodes);
      }
}

/// On a curved interface the fine side opens a void if it is outside, and overlaps if it is inside.
TEST(Conformity, HangingNodesAreRefusedOnFlatAndCurvedInterfaces) {
  for_each_kind_of_cell([](const CornerMesh &empty, bool as_simplices, Nodes nodes) {
    for (const auto &[n_left, n_right] : {std::pair{1, 2}, {2, 1}, {1, 4}, {4, 2}, {2, 2}})
      for (const double angle : {0., 0.05, 0.6}) {
        CornerMesh mesh = empty;
        add_block(mesh, 0, n_left, as_simplices);
        add_block(mesh, 1, n_right, as_simplices);
        if (angle > 0)
          mesh.map = [&](const Location &x) {
            const double radius = x[0] + 1 / angle;
            return Location{radius * std::cos(angle * x[1]), radius * std::sin(angle * x[1]), x[2]};
          };
        EXPECT_THAT(refusal(gmsh_text(mesh, nodes), mesh.dimension),
                    HasSubstr(n_left == n_right ? "accepted" : "hanging nodes"))
            << n_left << ' ' << n_right << ' ' << angle;
      }
  });
}

TEST(Conformity, StaggeredCellsAreRefused) {
  for_each_kind_of_cell([](CornerMesh mesh, bool as_simplices, Nodes nodes) {
    mesh.add_box({0, 0, 0}, {1, 0.375, 1}, as_simplices);
    mesh.add_box({0, 0.375, 0}, {1, 0.625, 1}, as_simplices);
    mesh.add_box({1, 0, 0}, {1, 0.75, 1}, as_simplices);
    EXPECT_THAT(refusal(gmsh_text(mesh, nodes), mesh.dimension), HasSubstr("hanging nodes"));
  });
}

TEST(Conformity, TetrahedraThatCutAFaceAlongOtherDiagonalsAreRefused) {
  CornerMesh mesh;
  add_block(mesh, 0, 1, true);
  for (auto &cell : mesh.cells)
    for (Location &x : cell)
      x[1] = 1 - x[1];
  add_block(mesh, 1, 1, true);
  for (const double warp : {0., 0.05, -0.05}) {
    mesh.map = [&](const Location &x) { return Location{x[0] + warp * x[1] * x[2], x[1], x[2]}; };
    EXPECT_THAT(refusal(gmsh_text(mesh, Nodes::corners)), HasSubstr("do not match")) << warp;
  }
}

TEST(Conformity, BodiesThatTouchOrOverlapAreNamedAndOthersAreNot) {
  for_each_kind_of_cell([](const CornerMesh &empty, bool as_simplices, Nodes nodes) {
    for (const double gap : {0., -0.25, 1. / 64}) {
      CornerMesh blocks = empty;
      add_block(blocks, 0, 2, as_simplices);
      blocks.add_box({1 + gap, 0.125, blocks.dimension == 3 ? 0.125 : 0}, {2, 0.5, 0.5},
                     as_simplices);
      const MeshDescription mesh = read(gmsh_text(blocks, nodes), blocks.dimension);
      EXPECT_EQ(mesh.n_bodies, 2);
      EXPECT_EQ(mesh.cell_bodies.back(), 1);
      if (gap > 0)
        EXPECT_THAT(mesh.warnings, IsEmpty());
      else
        EXPECT_THAT(mesh.warnings, ElementsAre(AllOf(HasSubstr("1 (region 1) and 2 (region 2)"),
                                                     HasSubstr("BooleanFragments"))));
    }
  });
}

TEST(Conformity, AnInsertThatWasNotCutOutIsFound) {
  CornerMesh mesh;
  for (const double x : {0, 1, 2})
    add_block(mesh, x, 4, false);
  mesh.add_box({1.1, 0.3, 0.3}, {0.1, 0.1, 0.1});
  EXPECT_THAT(read(gmsh_text(mesh, Nodes::corners)).warnings, ElementsAre(HasSubstr("overlap")));
}

TEST(Conformity, ASlitWithTwinNodesStaysOpenWithAWarning) {
  const std::string slit = "*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,0,-1\n6,1,-1\n7,1,0\n"
                           "*Element, type=CPE4\n1,1,2,3,4\n2,5,6,7,1\n";
  EXPECT_THAT(read(slit, 2).warnings, ElementsAre(HasSubstr("has a slit")));
  EXPECT_THAT(read(edited(slit, "7,1,0", "7,0.9,-0.001"), 2).warnings, IsEmpty());
}

TEST(Conformity, AThinLensIsNoVoid) {
  const CornerMesh lens{
      2, {{{0, 0, 0}, {2, -0.125, 0}, {3, 0, 0}}, {{0, 0, 0}, {1, -0.125, 0}, {2, -0.125, 0}}}};
  EXPECT_THAT(read(gmsh_text(lens, Nodes::corners), 2).warnings, IsEmpty());
}

TEST(Conformity, BodiesWithOneCommonCornerAreNoted) {
  const MeshDescription mesh = read("*Node\n1,0,0\n2,1,0\n3,0,1\n4,1,0\n5,2,0\n6,2,1\n"
                                    "*Element, type=CPE3\n1,1,2,3\n2,4,5,6\n",
                                    2);
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("1 node at the same place")));
}

} // namespace
} // namespace suture::test
