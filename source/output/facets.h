#pragma once

#include "base/geometry.h"
#include "output/report/surface.h"

namespace suture {

/// A face of a cell, or a whole 2D cell, cut along its nodes. Entries are places among the cell's
/// points.
struct Facets {
  std::vector<Surface::Triangle> triangles;
  std::vector<Surface::Segment> outline;
};

/// From two, three or four vertices in deal.II's order, with `n` steps along each side.
Facets facets_of(const std::vector<Point> &vertices, int n, const std::vector<Point> &cell_points);

} // namespace suture
