#pragma once

#include "output/report/surface.h"
#include "physics/obstacle_shape.h"

#include <filesystem>

namespace suture {

/// Its distance is NaN where the expression has no value. Only the faces that may touch need one.
Gap gap_if_any(const ObstacleShape &shape, const Point &point);

/// The surface of an obstacle that has moved to `position`, in and around the box of a body: the
/// corners of one segment after another in 2D, and of triangles in 3D.
std::vector<Point> obstacle_surface(const ObstacleShape &shape, const Point &position,
                                    const Bounds &body, int dimension);

/// Writes obstacles.vtu, if there are any. Throws RunError.
void write_obstacles(const std::filesystem::path &folder,
                     const std::vector<Surface::Obstacle> &obstacles, int dimension);

} // namespace suture
