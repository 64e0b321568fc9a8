#include "sample_mesh.h"

#include "mesh/files/check_cells.h"
#include <suture/errors.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <random>

namespace suture::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

MeshDescription describe(const SampleMesh &sample) {
  return read(written_as("gmsh2", sample), sample.type.dimension);
}

std::string refusal_of(const SampleMesh &sample) {
  return refusal(written_as("gmsh2", sample), sample.type.dimension);
}

Location &node_at(SampleMesh &sample, const Location &x) {
  return sample.nodes.at(std::find(sample.nodes.begin(), sample.nodes.end(), x) -
                         sample.nodes.begin());
}

/// Of the edges at the first vertex.
double orientation(const MeshDescription &mesh, int cell) {
  const bool is_simplex = mesh.shape == CellShape::triangle || mesh.shape == CellShape::tetrahedron;
  std::array<Location, 3> e{{{}, {}, {0, 0, 1}}};
  for (int axis = 0, stride = 1; axis < mesh.dimension; ++axis, stride *= mesh.order + 1)
    for (int d = 0; d < 3; ++d)
      e[axis][d] =
          node_of(mesh, cell, is_simplex ? axis + 1 : stride)[d] - node_of(mesh, cell, 0)[d];
  double determinant = 0;
  for (int d = 0; d < 3; ++d)
    determinant +=
        e[0][d] * (e[1][(d + 1) % 3] * e[2][(d + 2) % 3] - e[1][(d + 2) % 3] * e[2][(d + 1) % 3]);
  return determinant;
}

TEST(Checks, InvertedCellsAreRepaired) {
  for (const CellType &type : cell_types()) {
    SampleMesh sample(type, 2);
    for (Location &x : sample.nodes)
      x[0] = -x[0];
    const MeshDescription mesh = describe(sample);
    EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr(std::to_string(sample.cells.size()) + " cells")));
    EXPECT_NO_THROW(check_cells(mesh));
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      EXPECT_GT(orientation(mesh, cell), 0) << type.name;
  }
}

TEST(Checks, VerdictsDependOnNoUnitOrPlace) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> shift(-0.03, 0.03);
  for (const CellType &type : cell_types())
    for (const double unit : {1e-120, 1e-9, 1., 1e9, 1e120}) {
      SampleMesh slender(type, 2);
      SampleMesh flat = slender;
      for (Location &x : slender.nodes)
        for (int d = 0; d < type.dimension; ++d)
          x[d] = unit * (1000 + (x[d] + shift(random)) * (d == 0 ? 1 : 1e-3));
      for (Location &x : flat.nodes)
        x = {unit * (1e6 + x[0] + 0.7 * x[1]), unit * (1e6 + (x[0] + 0.7 * x[1]) / 3), unit * x[2]};
      EXPECT_THAT(describe(slender).notes, IsEmpty()) << type.name << ' ' << unit;
      EXPECT_THAT(refusal_of(flat), AllOf(HasSubstr("cell 1 at"), HasSubstr("degenerate")));
    }
}

TEST(Checks, BadCellsAreNamedByTheirNumberInTheFile) {
  SampleMesh dented(cell_type("hex8"), 2);
  node_at(dented, {2, 2, 2}) = {1.2, 1.2, 1.2};
  EXPECT_THAT(refusal_of(dented), HasSubstr("cell 8 at (1, 1, 1) is tangled"));

  SampleMesh folded(cell_type("quad4"), 2);
  folded.cells[3][2] = folded.cells[3][0];
  EXPECT_THAT(refusal_of(folded), AllOf(HasSubstr("cell 4 "), HasSubstr("same node twice")));
}

/// The Jacobian vanishes at a vertex when the middle node of an edge is a quarter along it.
TEST(Checks, TangledCurvedCellsAreStraightenedNoFurtherThanNeeded) {
  for (const char *type : {"tri6", "quad8", "quad9", "tet10", "hex20", "hex27"})
    for (const double x : {0.26, 0.25, 0.24, -3.})
      for (const double mirror : {1, -1}) {
        SCOPED_TRACE(type + std::to_string(x));
        SampleMesh sample(cell_type(type), 2);
        const auto moved = &node_at(sample, {0.5, 0, 0}) - sample.nodes.data();
        sample.nodes[moved][0] = x;
        for (Location &node : sample.nodes)
          node[1] *= mirror;
        const MeshDescription mesh = describe(sample);
        EXPECT_NO_THROW(check_cells(mesh));
        EXPECT_THAT(mesh.notes,
                    testing::Contains(HasSubstr("Straightened")).Times(x > 0.25 ? 0 : 1));
        if (x > 0) {
          EXPECT_NEAR(mesh.nodes[moved][0], x, x > 0.25 ? 0 : 0.07);
        }
        sample.nodes[moved] = mesh.nodes[moved];
        EXPECT_TRUE(std::equal(sample.nodes.begin(), sample.nodes.end(), mesh.nodes.begin()));
      }
}

TEST(Checks, StraighteningMendsTheNeighboursThatItTangles) {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> shift(-0.45, 0.45);
  for (const char *type : {"tri6", "quad9", "tet10", "hex20"})
    for (int trial = 0; trial < 20; ++trial) {
      SampleMesh sample(cell_type(type), 4);
      const std::vector<int> &cell = sample.cells[sample.cells.size() / 3];
      for (int place = sample.type.n_corners; place < sample.type.n_nodes; ++place)
        for (int d = 0; d < sample.type.dimension; ++d)
          sample.nodes[cell[place]][d] += shift(random);
      EXPECT_NO_THROW(check_cells(describe(sample))) << type << ' ' << trial;
    }
}

TEST(Checks, AWrongOrderOfMiddleNodesIsNotStraightenedAway) {
  SampleMesh sample(cell_type("tet10"), 2);
  for (std::vector<int> &cell : sample.cells)
    std::swap(cell[8], cell[9]);
  EXPECT_THAT(refusal_of(sample), HasSubstr("48 curved cells of 48 are tangled"));
}

TEST(Checks, AFoldIsNotTakenForAnInvertedCell) {
  SampleMesh sample(cell_type("tri3"), 1);
  node_at(sample, {0, 1, 0}) = {0.8, 0.2, 0};
  EXPECT_THAT(refusal_of(sample), HasSubstr("cells 1 and 2 overlap"));
}

TEST(Checks, DuplicateCellsAreRefused) {
  for (const CellType &type : cell_types()) {
    SampleMesh sample(type, 2);
    sample.cells.push_back(sample.cells[0]);
    EXPECT_THAT(refusal_of(sample), HasSubstr("cells 1 and " + std::to_string(sample.cells.size()) +
                                              " are duplicates"));
  }
}

TEST(Checks, ThreeCellsAtAFaceAreRefused) {
  SampleMesh sample(cell_type("tri3"), 1);
  sample.nodes.push_back({-1, 2, 0});
  sample.cells.push_back({0, 2, 4});
  EXPECT_THAT(refusal_of(sample), HasSubstr("cells 1, 2 and 3 share one face"));
}

TEST(Checks, NeighboursMustShareTheirMiddleNodes) {
  SampleMesh sample(cell_type("tri6"), 1);
  sample.nodes.push_back({0.45, 0.55, 0});
  sample.cells[1][3] = static_cast<int>(sample.nodes.size()) - 1;
  EXPECT_THAT(refusal_of(sample), HasSubstr("not the nodes between them"));
}

TEST(Checks, UnusedNodesAreLeftOut) {
  SampleMesh sample(cell_type("quad4"), 1);
  sample.nodes.insert(sample.nodes.begin(), {7, 7, 7});
  sample.cells[0] = {1, 2, 3, 4};
  const MeshDescription mesh = describe(sample);
  EXPECT_THAT(mesh.cell_nodes, ElementsAre(0, 1, 3, 2));
  EXPECT_THAT(mesh.notes, ElementsAre(HasSubstr("1 node of no cell")));
}

TEST(Checks, APlaneMeshMayBeRaisedButNotTilted) {
  SampleMesh sample(cell_type("tri3"), 2);
  for (Location &x : sample.nodes)
    x[2] = 5;
  EXPECT_EQ(describe(sample).nodes.back()[2], 0);
  for (Location &x : sample.nodes)
    x = {x[0] * 1e-9, x[1] * 1e-9, x[0] * 1e-11};
  EXPECT_THAT(refusal_of(sample), HasSubstr("parallel to the x-y plane"));
}

TEST(Checks, TheDimensionMustMatch) {
  EXPECT_THAT(refusal(written_as("gmsh4", {cell_type("tet4"), 1}), 2), HasSubstr("Dimension = 3"));
  EXPECT_THAT(refusal(written_as("gmsh4", {cell_type("tri3"), 1}), 3), HasSubstr("Dimension = 2"));
  EXPECT_THAT(refusal("*Node\n1\n2,1\n*Element, type=T3D2\n1,1,2\n"), HasSubstr("no cells"));
}

TEST(Checks, AMeshCanBeCheckedAfterItHasMoved) {
  MeshDescription mesh = describe({cell_type("tet10"), 1});
  for (Location &x : mesh.nodes)
    x[1] = -x[1];
  EXPECT_THAT([&] { check_cells(mesh); },
              testing::ThrowsMessage<InputError>(HasSubstr("inside out. In all, 6 cells")));
  EXPECT_EQ(orient_cells(mesh), 6);
  EXPECT_EQ(orient_cells(mesh), 0);
}

} // namespace
} // namespace suture::test
