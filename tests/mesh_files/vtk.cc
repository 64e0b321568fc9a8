#include "sample_files.h"
#include "sample_mesh.h"

#include <gmock/gmock.h>

namespace suture::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Vtk, IdsAreFoundAmongOtherData) {
  const MeshDescription mesh = read(vtk_cubes);
  EXPECT_THAT(region(mesh, 4).cells, ElementsAre(0));
  EXPECT_THAT(region(mesh, 5).cells, ElementsAre(1));
  EXPECT_THAT(region(mesh, 6).faces, ElementsAre(std::array{0, 1, 2, 3}));
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("\"material_id\"")));
}

TEST(Vtk, VoxelsAreLexicographic) {
  EXPECT_EQ(node_of(read(vtk_cubes), 1, 3), (Location{2, 1, 0}));
}

TEST(Vtk, AnArrayOfAnotherNameCountsOnlyIfItIsTheOneOfIntegers) {
  EXPECT_EQ(
      read(edited(edited(vtk_cubes, "material_id float", "zone int"), "5.0", "5")).regions.size(),
      3);
  const MeshDescription mesh = read(edited(vtk_cubes, "material_id", "quality"));
  EXPECT_THAT(mesh.regions, IsEmpty());
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("no regions")));
}

TEST(Vtk, LagrangeHexahedraMayHaveEitherOrderOfEdges) {
  SampleMesh sample(cell_type("hex27"), 1);
  const MeshDescription expected = read(written_as("vtu", sample));
  sample.type.vtk = 72;
  EXPECT_EQ(read(written_as("vtu", sample)).cell_nodes, expected.cell_nodes);
  std::swap(sample.cells[0][18], sample.cells[0][19]);
  EXPECT_EQ(read(written_as("vtu", sample)).cell_nodes, expected.cell_nodes);
}

TEST(Vtk, FaultsOfLegacyFilesAreNamed) {
  const auto with = [](const char *old_text, const char *new_text) {
    return refusal(edited(vtk_cubes, old_text, new_text));
  };
  EXPECT_THAT(with("UNSTRUCTURED_GRID", "POLYDATA"),
              HasSubstr("line 4: the data set \"POLYDATA\""));
  EXPECT_THAT(with("12 11 9", "12 13 9"), HasSubstr("cell 1: VTK type 13 with 8 points"));
  EXPECT_THAT(with("11 6 10", "11 6 12"), HasSubstr("cell 1 has point 12"));
  EXPECT_THAT(with("4 5.0 6", "4 5.5 6"), HasSubstr("a whole number"));
  EXPECT_THAT(with("CELLS 3 23", "CELLS 3 24"), HasSubstr("announces 24"));
}

TEST(Vtk, FaultsOfXmlFilesAreNamed) {
  const SampleMesh sample(cell_type("hex8"), 2);
  const auto with = [&](const char *format, const char *old_text, const char *new_text) {
    return refusal(edited(written_as(format, sample), old_text, new_text));
  };
  EXPECT_THAT(with("vtu", "'UnstructuredGrid'", "'PUnstructuredGrid'"), HasSubstr("one .vtu file"));
  EXPECT_THAT(with("vtu", "</Piece>", "</Piece><Piece/>"), HasSubstr("several pieces"));
  EXPECT_THAT(with("vtu", "1 0 0", "1 x 0"), HasSubstr("array \"Points\", line 6"));
  EXPECT_THAT(with("vtu", "Points='27'", "Points='26'"), HasSubstr("goes on after"));
  EXPECT_THAT(with("vtu", "</Cells>", ""), HasSubstr("XML"));
  EXPECT_THAT(with("vtu_raw_zlib", "ZLib", "LZ4"), HasSubstr("vtkLZ4DataCompressor"));
  EXPECT_THAT(with("vtu_base64_zlib", "eJ", "eK"), HasSubstr("compressed data are damaged"));
}

} // namespace
} // namespace suture::test
