#include "scratch.h"

#include "mesh/files/read_mesh.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>

namespace suture::test {
namespace {

using Distance = std::function<double(const Location &)>;

MeshDescription shipped(const std::string &name, int dimension) {
  MeshDescription mesh = read_mesh(SUTURE_SOURCE_DIR "/meshes/" + name + ".msh", dimension);
  EXPECT_THAT(mesh.notes, testing::IsEmpty()) << name;
  EXPECT_THAT(mesh.warnings, testing::IsEmpty()) << name;
  return mesh;
}

Distance plane(int axis, double level) {
  return [=](const Location &x) { return x[axis] - level; };
}

Distance cylinder(double radius, double x0 = 0, double y0 = 0) {
  return [=](const Location &x) { return std::hypot(x[0] - x0, x[1] - y0) - radius; };
}

/// The faces of the region have just those vertices of the mesh that lie on the surface.
void expect_covers(const MeshDescription &mesh, const std::string &name, const Distance &distance) {
  std::set<int> in_region;
  for (const auto &face : region(mesh, name).faces)
    in_region.insert(face.begin(), std::find(face.begin(), face.end(), -1));
  const int n_vertices = mesh.order == 1 ? mesh.nodes_per_cell : mesh.dimension + 1;
  std::set<int> on_surface;
  for (std::size_t i = 0; i < mesh.cell_nodes.size(); ++i)
    if (static_cast<int>(i % mesh.nodes_per_cell) < n_vertices &&
        std::abs(distance(mesh.nodes[mesh.cell_nodes[i]])) < 1e-9)
      on_surface.insert(mesh.cell_nodes[i]);
  EXPECT_FALSE(in_region.empty()) << mesh.source << ' ' << name;
  EXPECT_EQ(in_region, on_surface) << mesh.source << ' ' << name;
}

void expect_rubber_and_steel(const MeshDescription &mesh,
                             const std::function<bool(const Location &)> &is_rubber) {
  std::vector<int> rubber;
  std::vector<int> steel;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    Location centre{};
    for (int place = 0; place < mesh.nodes_per_cell; ++place)
      for (int d = 0; d < 3; ++d)
        centre[d] += node_of(mesh, cell, place)[d] / mesh.nodes_per_cell;
    (is_rubber(centre) ? rubber : steel).push_back(cell);
  }
  EXPECT_EQ(region(mesh, "rubber").cells, rubber) << mesh.source;
  EXPECT_EQ(region(mesh, "steel").cells, steel) << mesh.source;
}

void check_bearing(const std::string &name, int n_layers, double shim) {
  const MeshDescription mesh = shipped(name, 3);
  const double height = 0.04 + n_layers * (0.012 + shim) - shim;
  expect_covers(mesh, "bottom", plane(2, 0));
  expect_covers(mesh, "top", plane(2, height));
  expect_covers(mesh, "side", cylinder(0.15));
  expect_rubber_and_steel(mesh, [&](const Location &x) {
    return x[2] > 0.02 && x[2] < height - 0.02 && std::fmod(x[2] - 0.02, 0.012 + shim) < 0.012;
  });
}

TEST(ShippedMeshes, Bearings) {
  check_bearing("bearing", 5, 0.003);
  check_bearing("bearing-small", 3, 0.003);
  check_bearing("bearing-thin-shims", 5, 0.0004);
  check_bearing("bearing-thin-shims-small", 3, 0.0004);
}

TEST(ShippedMeshes, Bushings) {
  for (const char *name : {"bushing", "bushing-small"}) {
    const MeshDescription mesh = shipped(name, 3);
    EXPECT_EQ(mesh.order, 2);
    expect_covers(mesh, "bore", cylinder(0.008));
    expect_covers(mesh, "housing", cylinder(0.028));
    expect_rubber_and_steel(mesh,
                            [](const Location &x) { return std::abs(cylinder(0.018)(x)) < 0.006; });
  }
}

TEST(ShippedMeshes, Tubes) {
  for (const MeshDescription &mesh : {shipped("tube-2d", 2), shipped("tube-3d", 3)}) {
    EXPECT_EQ(mesh.order, 2);
    expect_covers(mesh, "inner", cylinder(1));
    expect_covers(mesh, "outer", cylinder(2));
    expect_covers(mesh, "symmetry_x", plane(0, 0));
    expect_covers(mesh, "symmetry_y", plane(1, 0));
    if (mesh.dimension == 3)
      expect_covers(mesh, "ends", [](const Location &x) { return x[2] * (x[2] - 0.5); });
  }
}

TEST(ShippedMeshes, Obstacle) {
  const MeshDescription mesh = shipped("obstacle", 2);
  expect_covers(mesh, "inlet", plane(0, 0));
  expect_covers(mesh, "outlet", plane(0, 2.2));
  expect_covers(mesh, "walls", [](const Location &x) { return x[1] * (x[1] - 0.41); });
  expect_covers(mesh, "cylinder", cylinder(0.05, 0.2, 0.2));
}

TEST(ShippedMeshes, Bracket) {
  const MeshDescription mesh = shipped("bracket", 3);
  expect_covers(mesh, "base", plane(2, 0));
  expect_covers(mesh, "eye",
                [](const Location &x) { return std::hypot(x[1], x[2] - 0.066) - 0.011; });
  expect_covers(mesh, "bolts", [](const Location &x) {
    return cylinder(0.005, x[0] < 0.06 ? 0.035 : 0.082, std::copysign(0.021, x[1]))(x);
  });
}

TEST(ShippedMeshes, GradedOnesSpanThreeDecades) {
  for (const char *name : {"graded", "graded-small"}) {
    const MeshDescription mesh = shipped(name, 3);
    expect_covers(mesh, "bottom", plane(2, -1));
    expect_covers(mesh, "top", plane(2, 1));
    expect_covers(mesh, "notch", [](const Location &x) { return std::min({x[0], x[1], x[2]}); });
    std::set<double> diameters;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      double diameter = 0;
      for (int pair = 0; pair < 16; ++pair) {
        const Location a = node_of(mesh, cell, pair / 4);
        const Location b = node_of(mesh, cell, pair % 4);
        diameter = std::max(diameter, std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]));
      }
      diameters.insert(diameter);
    }
    EXPECT_GT(*diameters.rbegin() / *diameters.begin(), 900) << name;
  }
}

} // namespace
} // namespace suture::test
