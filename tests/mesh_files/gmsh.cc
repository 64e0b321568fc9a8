#include "sample_files.h"
#include "sample_mesh.h"

#include <gmock/gmock.h>

#include <filesystem>

namespace suture::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Gmsh, GroupsOfEveryDimensionKeepNamesAndNumbers) {
  const MeshDescription mesh = read(gmsh_cubes);
  EXPECT_THAT(region(mesh, "tip").vertices, ElementsAre(10));
  EXPECT_THAT(region(mesh, "rim").edges, ElementsAre(std::array{8, 9}));
  EXPECT_THAT(region(mesh, "left end").faces, ElementsAre(std::array{0, 1, 2, 3}));
  EXPECT_THAT(region(mesh, "rubber").cells, ElementsAre(0));
  EXPECT_EQ(region(mesh, "left end").number, 10);
  EXPECT_THAT(mesh.notes, IsEmpty());
}

TEST(Gmsh, UnnamedGroupKeepsItsNumber) {
  EXPECT_THAT(region(read(gmsh_cubes), 2).cells, ElementsAre(1));
}

TEST(Gmsh, NumbersCountByDimension) {
  const MeshDescription mesh =
      read(edited(edited(gmsh_cubes, "1 15 2 30", "1 15 2 2"), "6 3 2 12", "6 3 2 2"));
  EXPECT_EQ(region(mesh, "volume 2").number, 2);
  EXPECT_EQ(region(mesh, "surface 2").number, 2);
  EXPECT_EQ(region(mesh, "point 2").number, std::nullopt);
  EXPECT_THAT(region(mesh, "point 2").vertices, ElementsAre(10));
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("write Regions = point 2")));
}

TEST(Gmsh, GroupsMayOverlapWithoutRepeatingCells) {
  const MeshDescription mesh = read(gmsh_cubes);
  EXPECT_THAT(mesh.cell_numbers, ElementsAre(7, 9));
  EXPECT_THAT(region(mesh, "all").cells, ElementsAre(0, 1));
  EXPECT_THAT(face_centres(mesh, region(mesh, "ends")),
              ElementsAre(Location{0, 0.5, 0.5}, Location{2, 0.5, 0.5}));

  const std::string blocks = written_as("gmsh4", {cell_type("quad4"), 2});
  const auto overlapping = read(edited(blocks, "1 1 1 1 2 0", "1 1 1 2 2 -1 0"), 2);
  EXPECT_THAT(region(overlapping, 1).cells, ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(region(overlapping, 2).cells, ElementsAre(2, 3));
}

TEST(Gmsh, GroupsEmptiedBySaveAllAreExplained) {
  const std::string file = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                           "$PhysicalNames\n1\n2 1 \"body\"\n$EndPhysicalNames\n"
                           "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
                           "$Elements\n1\n1 2 2 0 1 1 2 3\n$EndElements\n";
  EXPECT_THAT(read(file, 2).notes, Contains(HasSubstr("SaveAll")));
  EXPECT_THAT(read(edited(file, "1 2 2 0 1", "1 2 2 1 1"), 2).notes, IsEmpty());
}

TEST(Gmsh, FacesMayLieInside) {
  const MeshDescription mesh = read(gmsh_cubes);
  EXPECT_THAT(face_centres(mesh, region(mesh, "joint")), ElementsAre(Location{1, 0.5, 0.5}));
}

TEST(Gmsh, TwoBodiesWithoutGroupsStayApartAtASlit) {
  const MeshDescription mesh = read(R"($MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 1 0 0
3 0 1 0
4 1 0 0
5 1 1 0
6 0 1 0
$EndNodes
$Elements
2
1 2 2 0 1 1 2 3
2 2 2 0 2 4 5 6
$EndElements
)",
                                    2);
  EXPECT_THAT(mesh.cell_nodes, ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(mesh.regions, IsEmpty());
  EXPECT_THAT(mesh.warnings, ElementsAre(HasSubstr("Bodies 1 and 2 touch")));
}

TEST(Gmsh, PartitionedMeshIsWhole) {
  const MeshDescription mesh = read(R"($MeshFormat
4.1 0 8
$EndMeshFormat
$Entities
0 0 1 0
1 0 0 0 1 1 0 1 5 0
$EndEntities
$PartitionedEntities
2
0
0 1 2 0
1 2 1 2 1 2 0 0 0 1 1 0 1 5 0
2 2 1 1 1 0 0 0 1 1 0 1 5 0
3 2 1 1 2 0 0 0 1 1 0 1 5 0
$EndPartitionedEntities
$Nodes
1 4 1 4
2 2 1 4
1
2
3
4
0 0 0 0 0
1 0 0 1 0
1 1 0 1 1
0 1 0 0 1
$EndNodes
$Elements
3 3 1 3
1 1 1 1
3 1 3
2 2 2 1
1 1 2 3
2 3 2 1
2 1 3 4
$EndElements
)",
                                    2);
  ASSERT_EQ(mesh.regions.size(), 1);
  EXPECT_THAT(region(mesh, 5).cells, ElementsAre(0, 1));
}

TEST(Gmsh, ScriptsAreNeverRun) {
  const std::string witness = write_file("any", "") + "-written-by-script";
  const std::string script = "Point(1) = {0, 0, 0};\nPrintf(\"ran\") > \"" + witness + "\";\n";
  EXPECT_THAT(refusal(script), HasSubstr("a Gmsh script"));
  const std::string side_file = write_file("sample.opt", script);
  EXPECT_EQ(read(gmsh_cubes).n_cells(), 2);
  EXPECT_FALSE(std::filesystem::exists(witness));
  std::filesystem::remove(side_file);
}

TEST(Gmsh, OtherSectionsArePassedOver) {
  const auto mesh =
      read(gmsh_cubes + "$NodeData\n1\n\"T\"\n$EndNodeData\n$Periodic\n0\n$EndPeriodic");
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("$Periodic")));
}

TEST(Gmsh, FaultsAreNamedWithTheirLine) {
  const auto with = [](const char *old_text, const char *new_text) {
    return refusal(edited(gmsh_cubes, old_text, new_text));
  };
  EXPECT_THAT(with("2.2 0", "4 0"), HasSubstr("line 2: version 4 "));
  EXPECT_THAT(with("5 1 0 0", "5 1,5 0 0"), HasSubstr("line 20: expected a coordinate"));
  EXPECT_THAT(with("5 1 0 0", "5 nan 0 0"), HasSubstr("finite"));
  EXPECT_THAT(with("5 1 0 0", "5 1 0"), HasSubstr("too few"));
  EXPECT_THAT(with("5 1 0 0", "4 1 0 0"), HasSubstr("node 4 is defined twice"));
  EXPECT_THAT(with("12 2 0 1", "13 2 0 1"), HasSubstr("line 35: element 5 has node 12"));
  EXPECT_THAT(with("9 5 2", "9 29 2"), HasSubstr("type 29 (of order 3"));
  EXPECT_THAT(with("$Elements\n10", "$Elements\n9"), HasSubstr("expected $EndElements"));
}

TEST(Gmsh, MembersOfGroupsMustLieOnCells) {
  EXPECT_THAT(refusal(edited(gmsh_cubes, "3 5 6 7 8\n7", "3 1 2 7 8\n7")),
              HasSubstr("element 6 (4-node quadrilateral) of region \"joint\" is not a face"));
  EXPECT_THAT(refusal(edited(gmsh_cubes, "1 9 10\n", "1 9 11\n")), HasSubstr("not an edge"));
  const std::string loose =
      edited(edited(gmsh_cubes, "$Nodes\n12\n", "$Nodes\n13\n99 5 5 5\n"), "30 1 11", "30 1 99");
  EXPECT_THAT(read(loose).notes, Contains(HasSubstr("points of region \"tip\"")));
}

} // namespace
} // namespace suture::test
