#include "sample_files.h"
#include "sample_mesh.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <regex>

namespace suture::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Pointwise;
using testing::SizeIs;

auto is_at(const Location &x) { return Pointwise(DoubleNear(1e-14), x); }

TEST(Abaqus, LargeNumbersCommentsAndContinuationLines) {
  EXPECT_THAT(read(abaqus_cubes).cell_numbers, ElementsAre(100001, 2000000000));
}

TEST(Abaqus, SetsGoByNameInAnyCaseAndSpacing) {
  const std::string crlf = std::regex_replace(abaqus_cubes, std::regex("\n"), "\r\n");
  for (const MeshDescription &mesh : {read(abaqus_cubes), read(crlf)}) {
    EXPECT_THAT(region(mesh, "rubber").cells, ElementsAre(0));
    EXPECT_THAT(region(mesh, "steel").cells, ElementsAre(1));
    EXPECT_THAT(region(mesh, "both").cells, ElementsAre(0, 1));
  }
}

TEST(Abaqus, RangesSkipGapsInTheNumbers) {
  const auto mesh = read(abaqus_cubes + "*Elset, elset=odd, generate\n1, 9000000000000000000, 2\n");
  EXPECT_THAT(region(mesh, "odd").cells, ElementsAre(0));
}

TEST(Abaqus, NodeSetsGiveOuterFacesOtherEdgesAndVertices) {
  const auto mesh =
      read(abaqus_cubes + "*Nset, nset=mixed\nleft, 5, 11\n*Nset, nset=joint\n5,6,7,8\n"
                          "*Nset, nset=of steel, elset=steel\n"
                          "*Surface, name=rim, type=node\n9, 1.\n10\n");
  EXPECT_THAT(region(mesh, "mixed").faces, ElementsAre(std::array{0, 1, 2, 3}));
  EXPECT_THAT(region(mesh, "mixed").edges, ElementsAre(std::array{0, 4}));
  EXPECT_THAT(region(mesh, "mixed").vertices, ElementsAre(0, 1, 2, 3, 4, 10));
  EXPECT_THAT(region(mesh, "joint").faces, IsEmpty());
  EXPECT_THAT(region(mesh, "joint").edges, SizeIs(4));
  EXPECT_THAT(region(mesh, "all nodes").faces, SizeIs(10));
  EXPECT_THAT(region(mesh, "all nodes").edges, IsEmpty());
  EXPECT_THAT(region(mesh, "of steel").faces, SizeIs(5));
  EXPECT_THAT(region(mesh, "rim").edges, ElementsAre(std::array{8, 9}));
}

TEST(Abaqus, CurvedFacesNeedTheirMiddleNodesInTheSet) {
  const auto mesh = read(written_as("abaqus", {cell_type("hex20"), 1}) +
                         "*Nset, nset=corners\n1,2,3,4\n*Nset, nset=face\ncorners,9,10,11,12\n");
  EXPECT_THAT(region(mesh, "corners").faces, IsEmpty());
  EXPECT_THAT(region(mesh, "corners").edges, IsEmpty());
  EXPECT_THAT(region(mesh, "face").faces, SizeIs(1));
}

std::vector<Location> centres_of_sides(const char *type, int n_sides) {
  const SampleMesh sample(cell_type(type), 1);
  std::vector<Location> centres;
  for (int side = 1; side <= n_sides; ++side) {
    const auto mesh =
        read(written_as("abaqus", sample) + "*Surface, name=s\n1, S" + std::to_string(side),
             sample.type.dimension);
    centres.push_back(face_centres(mesh, region(mesh, "s")).at(0));
  }
  return centres;
}

TEST(Abaqus, SidesAreNumberedAsAbaqusDoes) {
  EXPECT_THAT(centres_of_sides("hex20", 6),
              ElementsAre(is_at({.5, .5, 0}), is_at({.5, .5, 1}), is_at({.5, 0, .5}),
                          is_at({1, .5, .5}), is_at({.5, 1, .5}), is_at({0, .5, .5})));
  const double t = 1. / 3;
  EXPECT_THAT(centres_of_sides("tet10", 4),
              ElementsAre(is_at({2 * t, t, 0}), is_at({2 * t, t, t}), is_at({1, 2 * t, t}),
                          is_at({2 * t, 2 * t, t})));
  EXPECT_THAT(centres_of_sides("quad4", 4), ElementsAre(is_at({.5, 0, 0}), is_at({1, .5, 0}),
                                                        is_at({.5, 1, 0}), is_at({0, .5, 0})));
  EXPECT_THAT(centres_of_sides("tri3", 3),
              ElementsAre(is_at({.5, 0, 0}), is_at({1, .5, 0}), is_at({.5, .5, 0})));
}

TEST(Abaqus, SurfacesSurviveTheRepairOfOrientation) {
  const auto mesh =
      read(edited(abaqus_cubes, "5, 6, 7, 8,\n9, 10, 11, 12", "9, 10, 11, 12, 5, 6, 7, 8") +
           "*Surface, name=skin\nsteel\n");
  EXPECT_THAT(face_centres(mesh, region(mesh, "right")), ElementsAre(is_at({1, .5, .5})));
  EXPECT_THAT(region(mesh, "skin").faces, SizeIs(5));
}

TEST(Abaqus, InstancesAreMovedThenTurned) {
  const MeshDescription mesh = read(abaqus_assembly);
  ASSERT_EQ(mesh.n_cells(), 2);
  EXPECT_THAT(node_of(mesh, 0, 7), is_at({1, 1, 1}));
  EXPECT_THAT(node_of(mesh, 1, 1), is_at({3, 1, 0}));
  EXPECT_THAT(node_of(mesh, 1, 7), is_at({2, 1, 1}));
}

TEST(Abaqus, SetsOfInstancesHaveLongAndShortNames) {
  const MeshDescription mesh = read(abaqus_assembly);
  EXPECT_THAT(region(mesh, "Second cube.Body").cells, ElementsAre(1));
  EXPECT_THAT(region(mesh, "Body").cells, ElementsAre(0, 1));
  EXPECT_THAT(region(mesh, "tips").vertices, ElementsAre(6, 14));
  EXPECT_THAT(face_centres(mesh, region(mesh, "Top")),
              ElementsAre(is_at({.5, .5, 1}), is_at({2.5, .5, 1})));
  EXPECT_THROW(region(mesh, "_Top_S2"), std::out_of_range);
}

TEST(Abaqus, SetOfTheAssemblyHidesThoseOfParts) {
  const MeshDescription mesh = read(abaqus_assembly);
  EXPECT_THAT(mesh.regions, Contains(testing::Field(&Region::name, "Set-1")).Times(1));
  EXPECT_THAT(region(mesh, "Set-1").vertices, ElementsAre(0, 1, 2, 3));
  EXPECT_THAT(region(mesh, "Cube-1.Set-1").vertices, SizeIs(8));
}

TEST(Abaqus, AnalysisKeywordsGiveOneNoteAndNoCell) {
  const MeshDescription mesh = read(abaqus_assembly);
  EXPECT_EQ(mesh.n_cells(), 2);
  EXPECT_THAT(mesh.notes, ElementsAre(AllOf(HasSubstr("*NODE OUTPUT"), HasSubstr("*MATERIAL"))));
}

TEST(Abaqus, LocalSystemPlacesNodes) {
  const auto mesh = read("*System\n5,0,0, 5,1,0\n5,0,1\n" + abaqus_cubes);
  EXPECT_THAT(mesh.nodes[10], is_at({6, 2, 1}));
  EXPECT_THAT(read("*System\n5,0,0, 5,1,0\n" + abaqus_cubes).nodes[10], is_at({4, 2, 1}));
}

TEST(Abaqus, FortranNumbersAndEmptyFields) {
  EXPECT_THAT(read(edited(abaqus_cubes, "12, 2., 0., 1.", "12, +.2D+01, , 1d0,")).nodes[11],
              is_at({2, 0, 1}));
}

TEST(Abaqus, MarksAreNoted) {
  const auto mesh = read("*Node\n1\n2,1\n3,0,1\n4,.5\n5,.5,.5\n6,0,.5\n*Element, type=CPS6\n"
                         "1,1,2,3,4,5,6\n*Element, type=T3D3, elset=base\n2,1,4,2\n",
                         2);
  EXPECT_THAT(region(mesh, "base").faces, ElementsAre(std::array{0, 1, -1, -1}));
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("without stiffness")));
}

const std::string square = "*Node\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*Element, type=CPE4\n1,1,2,3,4\n";

TEST(Abaqus, ElementTypesStateTheGeometry) {
  using Geometry = StatedGeometry;
  for (const auto &[type, geometry] : {std::pair{"CPE4H", Geometry::plane_strain},
                                       {"cps4r", Geometry::plane_stress},
                                       {"CAX4RH", Geometry::axisymmetric},
                                       {"S4R", Geometry::none}})
    EXPECT_EQ(read(edited(square, "CPE4", type), 2).stated_geometry, geometry) << type;
  EXPECT_EQ(read(abaqus_cubes + "*Element, type=CPS4\n7,1,2,3,4\n").stated_geometry,
            Geometry::none);
  const std::string two = square + "*Node\n5,2,0\n*Element, type=CPS3\n2,2,5,3\n";
  EXPECT_THAT(read(two, 2).warnings, ElementsAre(HasSubstr("(CPE4) and plane stress (CPS3)")));
  EXPECT_THAT(refusal(edited(two, "CPS3", "CAX3"), 2), HasSubstr("with axisymmetric ones (CAX3)"));
}

TEST(Abaqus, TheTypesThatMeshioWritesStateNothing) {
  const std::string heading = "*HEADING\nwritten by meshio v5.3\n";
  EXPECT_EQ(read(heading + edited(square, "CPE4", "CAX4P"), 2).stated_geometry,
            StatedGeometry::none);
  const auto solid = read(heading + written_as("abaqus", {cell_type("tet10"), 1}) +
                          "*ELEMENT, TYPE=R3D3, ELSET=face\n7,1,2,3\n"
                          "*ELEMENT, TYPE=B33H, ELSET=edge\n8,1,2,5\n");
  EXPECT_THAT(region(solid, "face").faces, ElementsAre(std::array{0, 1, 2, -1}));
  EXPECT_THAT(region(solid, "edge").edges, ElementsAre(std::array{0, 1}));
}

TEST(Abaqus, ANormalAfterTheCoordinatesIsNoDecimalComma) {
  for (const char *line :
       {"4,0,1, ,0", "4,0.,1.,0.,0.6,0.8,0.", "4,0,1,0,0,0,1", "4, 0, 1, 0, 0, 0, 0"})
    EXPECT_THAT(read(edited(square, "4,0,1", line), 2).nodes[3], is_at({0, 1, 0})) << line;
  for (const char *line : {"4,0,0,1,0", "4, 0,0, 1,0", "4,0,0,1,5,0,0"})
    EXPECT_THAT(refusal(edited(square, "4,0,1", line), 2), HasSubstr("not a comma")) << line;
}

TEST(Abaqus, AMaterialMayHaveAnyKeywordButNotHideOthers) {
  const std::string text = abaqus_cubes + "*Material, name=m\n*Porous Elastic\n1,2\n*Swelling\n";
  EXPECT_THAT(read(text).notes, Contains(HasSubstr("*POROUS ELASTIC, *SWELLING")));
  EXPECT_THAT(refusal(text + "*Tie\n*Beam Section\n*Tie\n*Nset, nset=a\n1\n*Swelling\n"),
              AllOf(HasSubstr("line 35: *TIE is not"),
                    HasSubstr("holds for *BEAM SECTION (line 36), *SWELLING (line 40).")));
}

TEST(Abaqus, IncludesAreRelativeAndMayHoldDataOnly) {
  write_file("parts/more.inp", "*Elset, elset=included\n*Include, input=members.inp\n");
  write_file("parts/members.inp", "steel\n");
  write_file("parts/node.inp", "13, 9., 9., 9.");
  const auto mesh = read(abaqus_cubes + "*INCLUDE, INPUT=parts\\more.inp\nrubber\n"
                                        "*Node, input=\"parts/node.inp\"\n");
  EXPECT_THAT(region(mesh, "included").cells, ElementsAre(0, 1));
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("1 node of no cell")));
}

TEST(Abaqus, BadIncludesAreRefused) {
  EXPECT_THAT(refusal("*Include, input=absent.inp"), HasSubstr("line 1: there is no file"));
  EXPECT_THAT(refusal("*Include, input=./sample"), HasSubstr("includes itself"));
  for (int level = 0; level < 20; ++level)
    write_file("level" + std::to_string(level),
               "*Include, input=level" + std::to_string(level + 1));
  EXPECT_THAT(refusal("*Include, input=level0"), HasSubstr("nested 16 deep"));
  write_file("faulty.inp", "*Node\n1, x\n");
  EXPECT_THAT(refusal("*Include, input=faulty.inp"), HasSubstr("faulty.inp, line 2"));
}

TEST(Abaqus, WhatChangesTheModelIsRefusedByName) {
  for (const std::string keyword : {"*EQUATION", "*TIE", "*MPC", "*RIGID BODY", "*NGEN",
                                    "*SHELL SECTION", "*CONTACT PAIR", "*UNHEARD OF"})
    EXPECT_THAT(refusal(abaqus_cubes + keyword), HasSubstr("line 31: " + keyword + " is not"));
  EXPECT_THAT(refusal(abaqus_cubes + "*Step\n*Model Change, remove\n"), HasSubstr("*MODEL CHANGE"));
  EXPECT_THAT(refusal(abaqus_cubes + "*Step\n*End Step\n*Ncopy\n"), HasSubstr("*NCOPY"));
  EXPECT_THAT(refusal(abaqus_cubes + "*Surface, name=s, combine=union\n"), HasSubstr("COMBINE"));
  EXPECT_THAT(refusal(abaqus_cubes + "*Element, type=T3D2, elset=bar\n3, 1, 2\n"
                                     "*Solid Section, elset=bar\n"),
              HasSubstr("truss"));
}

TEST(Abaqus, FaultsAreNamedWithTheirLine) {
  const auto with = [](const char *old_text, const char *new_text) {
    return refusal(edited(abaqus_cubes, old_text, new_text));
  };
  EXPECT_THAT(with("C3D8H", "COH3D8"), HasSubstr("line 16: element type \"COH3D8\""));
  EXPECT_THAT(with("C3D8H", "CPEG8H"), HasSubstr("generalized plane strain"));
  EXPECT_THAT(with("C3D8H", "C3D4"), HasSubstr("line 17: element 100001 does not have the 4"));
  EXPECT_THAT(with("C3D8H", "C3D10"), HasSubstr("does not have the 10"));
  EXPECT_THAT(with("12, 2., 0., 1.", "12, 2,0, 0,0, 1,0"), HasSubstr("not a comma"));
  EXPECT_THAT(with("12, 2.", "13, 2."), HasSubstr("line 20: element 2000000000 has node 12"));
  EXPECT_THAT(with("RUBBER,", "ruber,"), HasSubstr("line 25: no element set \"ruber\""));
  EXPECT_THAT(with("steel\n2000000000", "steel\n7"), HasSubstr("has element 7"));
  EXPECT_THAT(with("1, 4, 1\n", "1, 4, 0\n"), HasSubstr("positive step"));
  EXPECT_THAT(refusal(abaqus_assembly.substr(0, abaqus_assembly.find("*End Assembly"))),
              HasSubstr("*ASSEMBLY is never ended"));
}

} // namespace
} // namespace suture::test
