#include "sample_files.h"
#include "sample_mesh.h"

#include "mesh/files/read_mesh.h"
#include <suture/errors.h>

#include <gmock/gmock.h>

#include <filesystem>
#include <regex>

namespace suture::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Where mesh_description.h says that a node of a straight cell lies.
Location promised_location(const MeshDescription &mesh, int cell, int place) {
  Location x = node_of(mesh, cell, 0);
  if (mesh.shape == CellShape::triangle || mesh.shape == CellShape::tetrahedron) {
    constexpr std::array<std::array<int, 2>, 6> edges{
        {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
    const int edge = place - mesh.dimension - 1;
    const auto [a, b] = edge < 0 ? std::array{place, place} : edges[edge];
    for (int d = 0; d < 3; ++d)
      x[d] = (node_of(mesh, cell, a)[d] + node_of(mesh, cell, b)[d]) / 2;
    return x;
  }
  for (int d = 0; d < 3; ++d, place /= mesh.order + 1)
    x[d] += static_cast<double>(place % (mesh.order + 1)) / mesh.order;
  return x;
}

TEST(Formats, NodesAreInThePromisedOrder) {
  for (const CellType &type : cell_types()) {
    const MeshDescription mesh = read(written_as("vtk2", {type, 2}), type.dimension);
    const int width = 2 * mesh.order + 1;
    EXPECT_EQ(mesh.order, type.n_nodes == type.n_corners ? 1 : 2) << type.name;
    EXPECT_EQ(mesh.nodes.size(), width * width * (type.dimension == 3 ? width : 1)) << type.name;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int place = 0; place < mesh.nodes_per_cell; ++place)
        ASSERT_EQ(node_of(mesh, cell, place), promised_location(mesh, cell, place)) << type.name;
  }
}

TEST(Formats, AllGiveTheSameDescription) {
  for (const CellType &type : cell_types()) {
    SampleMesh sample(type, 2);
    for (Location &x : sample.nodes)
      x = {x[0] + x[1] * x[1] / 7, x[1] - x[0] * x[2] / 11, x[2] * (1 + x[0] / 13)};
    const MeshDescription expected = read(written_as("vtk2", sample), type.dimension);
    for (const Format &format : formats()) {
      SCOPED_TRACE(type.name + " as " + format.name);
      const std::string content = format.write(sample);
      if (content.empty())
        continue;
      const MeshDescription mesh = read(content, type.dimension);
      EXPECT_EQ(mesh.shape, expected.shape);
      EXPECT_EQ(mesh.nodes, expected.nodes);
      EXPECT_EQ(mesh.cell_nodes, expected.cell_nodes);
      ASSERT_EQ(mesh.regions.size(), 2);
      for (const int id : {1, 2}) {
        const Region found = format.name == "abaqus" || format.name == "med"
                                 ? region(mesh, "id" + std::to_string(id))
                                 : region(mesh, id);
        EXPECT_EQ(found.cells.size(), sample.cells.size() / 2);
        for (const int cell : found.cells)
          EXPECT_EQ(sample.id(cell), id);
      }
    }
  }
}

/// Serendipity cells reproduce quadratic maps, so both meshes have the same geometry.
TEST(Formats, SerendipityCellsAreCompletedOnTheirCurvedGeometry) {
  const auto bent = [](const char *type) {
    SampleMesh sample(cell_type(type), 2);
    for (Location &x : sample.nodes)
      x = {x[0] + x[1] * x[1] / 8, x[1] + x[2] * x[2] / 16 - x[0] * x[0] / 32, x[2]};
    return read(written_as("abaqus", sample), sample.type.dimension);
  };
  for (const auto &[partial, full] : {std::pair{"quad8", "quad9"}, {"hex20", "hex27"}}) {
    const MeshDescription completed = bent(partial);
    const MeshDescription expected = bent(full);
    ASSERT_EQ(completed.nodes.size(), expected.nodes.size());
    for (int cell = 0; cell < expected.n_cells(); ++cell)
      for (int place = 0; place < expected.nodes_per_cell; ++place)
        EXPECT_EQ(node_of(completed, cell, place), node_of(expected, cell, place));
  }
}

std::string as_utf16(const std::string &ascii, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : ascii)
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST(Formats, TextMayBeSavedInAnyWay) {
  const SampleMesh sample(cell_type("tet4"), 1);
  for (const char *format :
       {"gmsh2", "gmsh4", "abaqus", "ucd", "vtk2", "vtk5", "vtu", "unv", "nastran", "xdmf"}) {
    const std::string text = written_as(format, sample);
    const MeshDescription expected = read(text);
    const std::string crlf = std::regex_replace(text, std::regex("\n"), "\r\n");
    for (const std::string &variant :
         {"\xEF\xBB\xBF" + text, crlf, std::regex_replace(text, std::regex("\n"), "\r"),
          as_utf16(crlf, false), as_utf16(text, true), "\n \n" + text + "\n\n",
          text.substr(0, text.size() - 1)}) {
      const MeshDescription mesh = read(variant);
      EXPECT_EQ(mesh.nodes, expected.nodes) << format;
      EXPECT_EQ(mesh.cell_nodes, expected.cell_nodes) << format;
      ASSERT_EQ(mesh.regions.size(), 2) << format;
      EXPECT_EQ(mesh.regions[1].name, expected.regions[1].name) << format;
      EXPECT_EQ(mesh.regions[1].cells, expected.regions[1].cells) << format;
    }
  }
  const auto in_windows_1252 = read(edited(gmsh_cubes, "rubber", "Gummi wei\xDF"));
  EXPECT_EQ(region(in_windows_1252, 1).name, "Gummi wei\u00DF");
  EXPECT_EQ(read("** \x8D\x7C\x81\x42 is Shift JIS\n" + abaqus_cubes).n_cells(), 2);
}

TEST(Formats, OtherFilesAreNamed) {
  EXPECT_THAT(refusal(""), HasSubstr("is empty"));
  EXPECT_THAT(refusal("ISO-10303-21;\n"), HasSubstr("STEP"));
  EXPECT_THAT(refusal("\x1F\x8B\x08"), HasSubstr("gzip"));
  EXPECT_THAT(refusal("KNOT 1\n"), AllOf(HasSubstr("sample: "), HasSubstr("\"KNOT 1\"")));
  const std::filesystem::path folder = std::filesystem::path(write_file("any", "")).parent_path();
  EXPECT_THAT([&] { read_mesh(folder / "absent.msh", 3); },
              ThrowsMessage<InputError>(HasSubstr("absent.msh: the mesh file does not exist")));
  EXPECT_THAT([&] { read_mesh(folder, 3); }, ThrowsMessage<InputError>(HasSubstr("folder")));
}

TEST(Formats, ClaimedSizesAreCheckedFirst) {
  const SampleMesh sample(cell_type("hex8"), 2);
  const std::string huge = "40000000000000";
  EXPECT_THAT(refusal(edited(gmsh_cubes, "$Nodes\n12", "$Nodes\n" + huge)), HasSubstr(huge));
  EXPECT_THAT(refusal(edited(vtk_cubes, "POINTS 12", "POINTS " + huge)), HasSubstr(huge));
  EXPECT_THAT(refusal(edited(written_as("ucd", sample), "27 8", "27 " + huge)), HasSubstr(huge));
  const std::string vtu = written_as("vtu_raw_zlib", sample);
  EXPECT_THAT(refusal(edited(vtu, "Cells='8'", "Cells='" + huge + "'")), HasSubstr("limit"));
  EXPECT_THAT(refusal(edited(vtu, "Cells='8'", "Cells='40000000'")), HasSubstr("does not have"));
}

TEST(Ucd, ReadsFacesAndRefusesOtherCells) {
  const std::string text = "4 2 0 0 0\n10 0 0 0\n20 1 0 0\n30 0 1 0\n40 0 0 1\n"
                           "1 5 tet 10 20 30 40\n2 6 tri 10 20 30\n";
  EXPECT_THAT(region(read(text), 6).faces, testing::ElementsAre(std::array{0, 1, 2, -1}));
  EXPECT_THAT(refusal(edited(text, "tet", "tet2")), HasSubstr("line 6: cell type \"tet2\""));
  EXPECT_THAT(refusal(edited(text, "4 2", "4 1")), HasSubstr("goes on after the 1 cell"));
}

} // namespace
} // namespace suture::test
