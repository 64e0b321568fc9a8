#include "physics/obstacle_shape.h"

#include "physics/obstacle_outline.h"
#include <input/samples.h>

#include <random>

namespace suture {
namespace {

ObstacleSettings outlined(const std::vector<Point> &corners, double radius) {
  ObstacleSettings obstacle;
  obstacle.outline = corners;
  obstacle.fillet_radius = radius;
  return obstacle;
}

ObstacleShape level_set(const std::string &distance, int dimension) {
  ObstacleSettings obstacle;
  obstacle.distance = Expression(distance, "test");
  return {obstacle, dimension, 3};
}

/// By brute force, with the sign from the crossings of a ray.
double distance_from(const std::vector<Point> &polygon, const Point &point) {
  double distance = infinity;
  bool is_inside = false;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Point a = polygon[i] - point, side = polygon[(i + 1) % polygon.size()] - polygon[i];
    distance =
        std::min(distance, length(a + std::clamp(-dot(a, side) / dot(side, side), 0., 1.) * side));
    if ((a[1] > 0) != (a[1] + side[1] > 0) && a[0] - a[1] * side[0] / side[1] > 0)
      is_inside = !is_inside;
  }
  return is_inside ? -distance : distance;
}

const std::vector<Point> groove = {{0, 0},   {3, 0}, {6, 0}, {6, 3}, {4, 3},
                                   {4.5, 1}, {2, 1}, {2, 3}, {0, 3}, {0, 0}};

TEST(ObstacleShape, GivesTheDistanceFromAnOutlineAndItsDerivatives) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> coordinate(-1, 7);
  for (const double radius : {0., 0.4}) {
    const ObstacleShape shape(outlined(groove, radius), 2, 1);
    const ObstacleShape reversed(outlined({groove.rbegin(), groove.rend()}, radius), 2, 1);
    const std::vector<Point> polygon = RoundedOutline(outlined(groove, radius)).polygon();
    for (int sample = 0; sample < 2000; ++sample) {
      const Point point{coordinate(random), 0.6 * coordinate(random), 0};
      const Gap gap = shape.at(point);
      ASSERT_NEAR(gap.distance, distance_from(polygon, point), 1e-13 + 2e-3 * radius);
      EXPECT_NEAR(reversed.at(point).distance, gap.distance, 1e-13);
      for (int axis = 0; axis < 2; ++axis) {
        const Gap next = shape.at(point + 1e-8 * unit_vector(axis));
        EXPECT_NEAR((next.distance - gap.distance) / 1e-8, gap.normal[axis], 1e-5);
        EXPECT_LT(length((next.normal - gap.normal) / 1e-8 - gap.curvature[axis]), 1e-3);
      }
    }
    for (const Point &corner : polygon) {
      EXPECT_NEAR(shape.at(corner).distance, 0, 1e-13);
      EXPECT_NEAR(length(shape.at(corner).normal), 1, 1e-13);
    }
  }
}

TEST(ObstacleShape, RoundsASquareToACircle) {
  const ObstacleShape disc(outlined({{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}, 1), 2, 1);
  EXPECT_NEAR(disc.at({3, -4, 0}).distance, 4, 1e-14);
  EXPECT_NEAR(disc.at({0, 0.5, 0}).distance, -0.5, 1e-14);
  EXPECT_NEAR(disc.at({}).distance, -1, 1e-14);
}

TEST(ObstacleShape, RefusesOutlinesThatAreNoShape) {
  const auto refusal = [](const std::vector<Point> &corners, double radius) {
    return refusal_of([&] { return ObstacleShape(outlined(corners, radius), 2, 1); });
  };
  EXPECT_CONTAINS(refusal({{0, 0}, {2, 2}, {2, 0}, {0, 2}}, 0), "touches itself at (1, 1)");
  EXPECT_CONTAINS(refusal({{0, 0}, {3, 0}, {2, 0}, {2, 2}}, 0), "touches itself");
  EXPECT_CONTAINS(refusal({{0, 0}, {1, 1}, {2, 2}}, 0), "no area");
  EXPECT_CONTAINS(refusal({{0, 0}, {4, 0}, {4, 1}, {0, 1}}, 0.6), "0.5 at most");
}

TEST(ObstacleShape, NormalizesAnyLevelSet) {
  const Point normal = normalized({1, 2, -2});
  for (const char *ball : {"sqrt(x^2 + y^2 + z^2) - 2", "1000*(x^2 + y^2 + z^2 - 4)"}) {
    const Gap gap = level_set(ball, 3).at((2 + 1e-5) * normal);
    EXPECT_NEAR(gap.distance, 1e-5, 1e-10);
    EXPECT_LT(length(gap.normal - normal), 1e-10);
    for (int axis = 0; axis < 3; ++axis)
      EXPECT_LT(length(gap.curvature[axis] - 0.5 * (unit_vector(axis) - normal[axis] * normal)),
                1e-5);
    EXPECT_LT(level_set(ball, 3).at({}).distance, -1);
  }
  const Gap crease = level_set("abs(x) - y", 2).at({0, -1, 0});
  EXPECT_EQ(crease.curvature, Triad{});
  EXPECT_EQ(crease.normal, (Point{0, -1, 0}));
}

} // namespace
} // namespace suture
