// What is particular to Nastran, UNV, Exodus, MED and XDMF. formats.cc has what they share.

#include "sample_files.h"
#include "sample_mesh.h"

#include "mesh/files/read_mesh.h"
#include <suture/errors.h>

#include <gmock/gmock.h>

#include <filesystem>

namespace suture::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using testing::SizeIs;
using testing::ThrowsMessage;

auto is_at(const Location &x) { return Pointwise(DoubleNear(1e-14), x); }

TEST(Nastran, FieldsOfEveryFormAndLocalSystems) {
  const MeshDescription mesh = read(nastran_tetrahedron);
  EXPECT_THAT(mesh.nodes, ElementsAre(is_at({-1.5e-3, 0, 0}), is_at({1, 0.25, 0}),
                                      is_at({0, 20, 0}), is_at({0, 2, 8})));
  EXPECT_THAT(region(mesh, 7).cells, ElementsAre(0));
  EXPECT_THAT(region(mesh, 8).faces, SizeIs(1));
  EXPECT_THAT(mesh.notes, ElementsAre(AllOf(HasSubstr("MAT1"), HasSubstr("PSOLID"))));
  EXPECT_EQ(read("$ \xE9\n" + nastran_tetrahedron).nodes, mesh.nodes);
  EXPECT_THAT(read(edited(nastran_tetrahedron, "PSOLID", "PSHELL")).warnings, SizeIs(1));
}

TEST(Nastran, IncludesAreFollowedWithinTheLimits) {
  write_file("parts/grids.bdf", nastran_tetrahedron);
  EXPECT_EQ(read("BEGIN BULK\nINCLUDE 'parts/grids.bdf'\nENDDATA\n").n_cells(), 1);
  EXPECT_THAT(refusal("BEGIN BULK\ninclude 'sample'\n"), HasSubstr("includes itself"));
  EXPECT_THAT(refusal("BEGIN BULK\nINCLUDE 'absent'\n"), HasSubstr("line 2: there is no file"));
}

TEST(Nastran, FaultsAreNamedWithTheirLine) {
  const auto with = [](const char *old_text, const char *new_text) {
    return refusal(edited(nastran_tetrahedron, old_text, new_text));
  };
  EXPECT_THAT(with("MAT1", "RBE2,1\nRBE2,2\nCBUSH,3\nMAT1"),
              HasSubstr("\"RBE2\" (line 13), \"CBUSH\" (line 15)."));
  EXPECT_THAT(with("3,4\n", "3,4,,2\n"), HasSubstr("line 11: element 100 lacks nodes"));
  EXPECT_THAT(with("3,4\n", "3,5\n"), HasSubstr("has node 5, which is not defined"));
  EXPECT_THAT(with("CORD2R,6,,", "CORD2R,6,5,"), HasSubstr("refers to itself"));
  EXPECT_THAT(with("CORD2C,5", "CORD2C,9"),
              HasSubstr("line 6: coordinate system 5 is not defined"));
  EXPECT_THAT(with("3.,90.,0.", "3,0,90,0,0,0"), HasSubstr("not commas"));
  for (const char *start : {"BEGIN BULK\n", "$ Created by Gmsh\n"})
    EXPECT_THAT(refusal(start + nastran_tetrahedron), HasSubstr("no ENDDATA"));
}

TEST(Unv, BeamsAndNodesMarkRegions) {
  std::string text = edited(written_as("unv", {cell_type("tri6"), 1}), "  2412\n",
                            "  2412\n9 22 2 1 7 3\n0 1 1\n1 4 2\n");
  text = edited(text, "  2467\n", "  2467\n5 0 0 0 0 0 0 3\nla base\n8 9 0 0 7 3 0 0\n7 1 0 0\n");
  const Region base = region(read(text, 2), "la base");
  EXPECT_THAT(base.faces, ElementsAre(std::array{0, 1, -1, -1}));
  EXPECT_THAT(base.vertices, ElementsAre(2));
  EXPECT_THAT(refusal(edited(text, "9 22", "9 161"), 2), HasSubstr("element type 161"));
  EXPECT_THAT(refusal(edited(text, "8 9 0", "8 77 0"), 2), HasSubstr("has element 77"));
  EXPECT_THAT(refusal(edited(text, "0 3\nla", "0 40000000000\nla"), 2), HasSubstr("cannot hold"));
}

std::vector<Location> centres_of_sides(const char *type, const ExodusSets &sets) {
  const SampleMesh sample(cell_type(type), 1);
  const MeshDescription mesh = read(as_exodus(sample, false, sets), sample.type.dimension);
  std::vector<Location> centres;
  centres.reserve(sets.sides.size());
  for (const int side : sets.sides)
    centres.push_back(face_centres(mesh, region(mesh, 10 + side)).at(0));
  return centres;
}

TEST(Exodus, SidesAreNumberedAsExodusDoes) {
  EXPECT_THAT(centres_of_sides("hex8", {{1, 2, 3, 4, 5, 6}, {}, ""}),
              ElementsAre(is_at({.5, 0, .5}), is_at({1, .5, .5}), is_at({.5, 1, .5}),
                          is_at({0, .5, .5}), is_at({.5, .5, 0}), is_at({.5, .5, 1})));
  const double t = 1. / 3;
  EXPECT_THAT(centres_of_sides("tet4", {{1, 2, 3, 4}, {}, ""}),
              ElementsAre(is_at({2 * t, t, t}), is_at({1, 2 * t, t}), is_at({2 * t, 2 * t, t}),
                          is_at({2 * t, t, 0})));
  EXPECT_THAT(centres_of_sides("quad4", {{1, 4}, {}, ""}),
              ElementsAre(is_at({.5, 0, 0}), is_at({0, .5, 0})));
  EXPECT_THAT(centres_of_sides("quad4", {{3, 6}, {}, "SHELL4"}),
              ElementsAre(is_at({.5, 0, 0}), is_at({0, .5, 0})));
}

TEST(Exodus, ASideSetKeepsTheNumberThatANodeSetShares) {
  const MeshDescription mesh =
      read(as_exodus({cell_type("hex8"), 1}, true, {{1}, {1, 2, 3, 4}, ""}));
  EXPECT_THAT(face_centres(mesh, region(mesh, 11)), ElementsAre(is_at({.5, 0, .5})));
  EXPECT_THAT(face_centres(mesh, region(mesh, "node set 11")), ElementsAre(is_at({.5, .5, 0})));
}

TEST(Exodus, ClaimedSizesAreCheckedFirst) {
  const std::string content = written_as("exodus", {cell_type("hex8"), 2});
  const std::size_t count = content.find("num_nodes") + 12;
  ASSERT_EQ(content[count + 3], 27);
  for (const char first_byte : {'\x01', '\x7F'})
    EXPECT_THAT(refusal(std::string(content).replace(count, 1, 1, first_byte)),
                HasSubstr("damaged"));
}

TEST(Xdmf, MixedCellsReferencesAndGridsOfMarks) {
  const MeshDescription mesh = read(xdmf_square, 2);
  EXPECT_EQ(mesh.n_cells(), 3);
  EXPECT_THAT(region(mesh, 4).cells, SizeIs(2));
  EXPECT_THAT(face_centres(mesh, region(mesh, 9)), ElementsAre(is_at({1.5, 0, 0})));
  EXPECT_THAT(region(mesh, 3).faces, SizeIs(1));
}

TEST(Xdmf, DataMayLieInABinaryFile) {
  write_file("marks.bin", std::string("..\0\0\0\x09\0\0\0\x03", 10));
  const std::string text =
      edited(xdmf_square, "'2'>9 3", "'2' Format='Binary' Endian='Big' Seek='2'>marks.bin");
  EXPECT_EQ(region(read(text, 2), 9).faces, region(read(xdmf_square, 2), 9).faces);
}

TEST(Xdmf, FaultsAreNamedWithTheirLine) {
  const auto with = [](const char *old_text, const char *new_text) {
    return refusal(edited(xdmf_square, old_text, new_text), 2);
  };
  EXPECT_THAT(refusal("<Xdmf Version='3.0'><Domain/></Xdmf>"), HasSubstr("holds no grid"));
  EXPECT_THAT(with("'5 2'", "'6 2'"),
              HasSubstr("line 2: this DataItem announces 12 values, but has 10"));
  EXPECT_THAT(with("'5 2'", "'40000000000 2'"), HasSubstr("beyond the limit"));
  EXPECT_THAT(with("'2'>9 3", "'2' Format='HDF'>absent.h5:/a"), HasSubstr("absent.h5 is missing"));
  EXPECT_THAT(with("<xi:include", "<xi:include href='other.xmf'"), HasSubstr("within this file"));
  EXPECT_THAT(with("5 0 1 2 3", "3 0 1 2 3"), HasSubstr("cell type 3 is not supported"));
}

TEST(OtherFormats, AreNamedWithTheWayToConvertThem) {
  EXPECT_THAT(refusal("MeshVersionFormatted 2\n"),
              AllOf(HasSubstr("Medit"), HasSubstr("meshio convert")));
  EXPECT_THAT(refusal("*KEYWORD\n*NODE\n"), HasSubstr("LS-DYNA"));
  EXPECT_THAT(refusal("<?xml version='1.0'?><svg/>"), HasSubstr("neither VTK's nor XDMF"));
  for (const std::string &content : {std::string("/PREP7\n"), std::string("\1\2\0\0\3", 5)})
    EXPECT_THAT([&] { read_mesh(write_file("part.CDB", content), 3); },
                ThrowsMessage<InputError>(HasSubstr("an Ansys archive. Export")));
}

TEST(Limits, HoldForEveryFormat) {
  for (const char *format : {"unv", "nastran", "med", "exodus", "xdmf"}) {
    const std::string path = write_file("huge", written_as(format, {cell_type("tri3"), 1}));
    std::filesystem::resize_file(path, std::uintmax_t{9} << 30U); // sparse
    EXPECT_THAT([&] { read_mesh(path, 2); },
                ThrowsMessage<InputError>(HasSubstr("limit of 8 GiB")));
  }
}

} // namespace
} // namespace suture::test
