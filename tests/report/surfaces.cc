#include "output/report/simplification.h"
#include "output/report/surface_gathering.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace suture {
namespace {

using Position = std::array<double, 3>;

float field_at(const Position &p) { return static_cast<float>(p[0] + 2 * p[1] + 3 * p[2]); }

/// A box with n x n squares on each face, or one of `n_shares` strips of each face. Its top is
/// marked.
Surface box(const Position &sides, int n, int share = 0, int n_shares = 1) {
  Surface surface;
  surface.material_names = {"steel"};
  surface.point_fields = {{"field", {}}};
  surface.marks = {{"top", {}, {}, {}}};
  const auto add_point = [&](int normal, int level, int i, int j) {
    std::array<int, 3> index{};
    index[normal] = level;
    index[(normal + 1) % 3] = i;
    index[(normal + 2) % 3] = j;
    const Position position{sides[0] * index[0] / n, sides[1] * index[1] / n,
                            sides[2] * index[2] / n};
    const int id = (index[0] * (n + 1) + index[1]) * (n + 1) + index[2];
    surface.points.push_back({static_cast<std::uint64_t>(id), 0, position});
    surface.point_fields[0].values.push_back(field_at(position));
    return static_cast<int>(surface.points.size()) - 1;
  };
  for (int face = 0; face < 6; ++face)
    for (int i = n * share / n_shares; i < n * (share + 1) / n_shares; ++i)
      for (int j = 0; j < n; ++j) {
        std::array<int, 4> c{};
        for (int k = 0; k < 4; ++k)
          c[k] = add_point(face / 2, n * (face % 2), i + k % 2, j + k / 2);
        if (face % 2 == 0)
          std::swap(c[1], c[2]);
        for (const Surface::Triangle &corners :
             {Surface::Triangle{c[0], c[1], c[3]}, {c[0], c[3], c[2]}}) {
          if (face == 5)
            surface.marks[0].triangles.push_back(static_cast<int>(surface.triangles.size()));
          surface.triangles.push_back(corners);
        }
      }
  return joined({surface});
}

/// The integral of z over the triangle's shadow on the plane z = 0.
double volume_under(const Surface &surface, const Surface::Triangle &corners) {
  const Position &a = surface.points[corners[0]].position;
  const Position &b = surface.points[corners[1]].position;
  const Position &c = surface.points[corners[2]].position;
  return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) * (a[2] + b[2] + c[2]) / 6;
}

void expect_box(const Surface &surface, const Position &sides, std::size_t max_triangles) {
  EXPECT_LE(surface.triangles.size(), max_triangles);
  EXPECT_GE(surface.triangles.size(), max_triangles / 4);
  // Euler's formula holds only if the surface is still closed.
  EXPECT_EQ(2 * surface.points.size(), surface.triangles.size() + 4);
  double volume = 0;
  for (const Surface::Triangle &corners : surface.triangles)
    volume += volume_under(surface, corners);
  double volume_under_mark = 0;
  for (const int t : surface.marks[0].triangles)
    volume_under_mark += volume_under(surface, surface.triangles[t]);
  EXPECT_NEAR(volume / (sides[0] * sides[1] * sides[2]), 1, 1e-12);
  EXPECT_NEAR(volume_under_mark / volume, 1, 1e-12);
  for (std::size_t k = 0; k < surface.points.size(); ++k)
    ASSERT_EQ(surface.point_fields[0].values[k], field_at(surface.points[k].position));
}

TEST(Simplification, KeepsEdgesThinWallsMarksAndValues) {
  for (const Position &sides : {Position{1, 2, 1.5}, Position{1, 1, 1e-3}}) {
    const Surface coarse = simplified(box(sides, 40), 1500);
    EXPECT_TRUE(coarse.is_simplified);
    expect_box(coarse, sides, 1500);
  }
}

TEST(Simplification, LeavesASmallSurfaceAlone) {
  const Surface surface = simplified(box({1, 1, 1}, 3), 108);
  EXPECT_FALSE(surface.is_simplified);
  EXPECT_EQ(surface.triangles.size(), 108U);
}

TEST(Simplification, MeetsItsLimitWhenEveryEdgeIsSharp) {
  Surface rough = box({1, 1, 1}, 30);
  std::mt19937 random(7);
  std::uniform_real_distribution<double> noise(-0.03, 0.03);
  for (Surface::Point &point : rough.points)
    for (double &coordinate : point.position)
      coordinate += noise(random);
  rough.marks.push_back({"speck", {5}, {}, {}});
  const Surface coarse = simplified(rough, 500);
  EXPECT_LE(coarse.triangles.size(), 500U);
  EXPECT_GE(coarse.triangles.size(), 200U);
  EXPECT_EQ(coarse.marks[1].triangles.size() + coarse.marks[1].points.size(), 1U);
}

TEST(Gathering, LeavesNoSeamsBetweenRanks) {
  const Communicator comm;
  const Position sides{1, 2, 1.5};
  for (const std::size_t max_triangles : {1200, 20000}) {
    const Surface whole = gathered(box(sides, 40, comm.rank(), comm.size()), max_triangles, comm);
    if (comm.is_root())
      expect_box(whole, sides, max_triangles);
    else
      EXPECT_TRUE(whole.points.empty());
  }
}

} // namespace
} // namespace suture
