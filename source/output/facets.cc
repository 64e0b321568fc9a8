#include "output/facets.h"

#include "mesh/cell_shape.h"

namespace suture {

Facets facets_of(const std::vector<Point> &vertices, int n, const std::vector<Point> &cell_points) {
  Facets facets;
  const auto add_side = [&](int from, int to) {
    const Point step = (vertices[to] - vertices[from]) / n;
    for (int i = 0; i < n; ++i)
      facets.outline.push_back({nearest_of(cell_points, vertices[from] + i * step),
                                nearest_of(cell_points, vertices[from] + (i + 1) * step)});
  };
  add_side(0, 1);
  if (vertices.size() == 2)
    return facets;
  const bool is_triangle = vertices.size() == 3;
  const int last = is_triangle ? 2 : 3;
  add_side(0, 2);
  add_side(1, last);
  if (!is_triangle)
    add_side(2, last);

  const auto at = [&](int i, int j) {
    const Point offset = i * (vertices[1] - vertices[0]) + j * (vertices[2] - vertices[0]);
    return nearest_of(cell_points, vertices[0] + offset / n);
  };
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < (is_triangle ? n - j : n); ++i) {
      facets.triangles.push_back({at(i, j), at(i + 1, j), at(i, j + 1)});
      if (!is_triangle || i + j + 1 < n)
        facets.triangles.push_back({at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)});
    }
  return facets;
}

} // namespace suture
