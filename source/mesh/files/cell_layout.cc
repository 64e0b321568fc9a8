#include "mesh/files/cell_layout.h"

#include <algorithm>
#include <cassert>
#include <tuple>

namespace suture::mesh_files {
namespace {

using Position = std::array<int, 3>;

/// The nodes of the quadratic element in VTK's order, vertices first.
std::vector<Position> raw_positions(CellShape shape) {
  switch (shape) {
  case CellShape::triangle:
    return {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
  case CellShape::quadrilateral:
    return {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {1, 0, 0},
            {2, 1, 0}, {1, 2, 0}, {0, 1, 0}, {1, 1, 0}};
  case CellShape::tetrahedron:
    return {{0, 0, 0}, {2, 0, 0}, {0, 2, 0}, {0, 0, 2}, {1, 0, 0},
            {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}};
  case CellShape::hexahedron:
    break;
  }
  return {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}, {0, 2, 0}, {0, 0, 2}, {2, 0, 2}, {2, 2, 2},
          {0, 2, 2}, {1, 0, 0}, {2, 1, 0}, {1, 2, 0}, {0, 1, 0}, {1, 0, 2}, {2, 1, 2},
          {1, 2, 2}, {0, 1, 2}, {0, 0, 1}, {2, 0, 1}, {2, 2, 1}, {0, 2, 1}, {0, 1, 1},
          {2, 1, 1}, {1, 0, 1}, {1, 2, 1}, {1, 1, 0}, {1, 1, 2}, {1, 1, 1}};
}

bool is_vertex(const Position &p) { return p[0] != 1 && p[1] != 1 && p[2] != 1; }

/// The node at a position, or -1.
int node_at(const CellLayout &layout, const Position &position) {
  const auto found = std::find(layout.positions.begin(), layout.positions.end(), position);
  return found == layout.positions.end() ? -1 : static_cast<int>(found - layout.positions.begin());
}

int node_between(const CellLayout &layout, int first, int second) {
  const Position &a = layout.positions[first];
  const Position &b = layout.positions[second];
  return node_at(layout, {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2});
}

void add_face(CellLayout &layout, const std::vector<int> &raw_vertices) {
  CellLayout::Face face;
  for (const int vertex : raw_vertices)
    face.vertices.push_back(layout.from_raw[vertex]);
  const std::size_t n_vertices = face.vertices.size();
  for (std::size_t i = 0; i < (n_vertices == 2 ? 1 : n_vertices); ++i) {
    const int first = face.vertices[i];
    const int second = face.vertices[(i + 1) % n_vertices];
    const int middle = node_between(layout, first, second);
    if (middle >= 0)
      face.middles.push_back(middle);
    // In 3D two faces run along each edge, in opposite directions.
    if (layout.dimension == 2 || first < second)
      layout.edges.push_back({{first, second}, middle >= 0 ? middle : first});
  }
  if (n_vertices == 4)
    face.centre = node_between(layout, face.vertices[0], face.vertices[2]);
  layout.faces.push_back(face);
}

CellLayout make_layout(CellShape shape, int order) {
  CellLayout layout;
  layout.dimension = shape == CellShape::triangle || shape == CellShape::quadrilateral ? 2 : 3;
  layout.is_simplex = shape == CellShape::triangle || shape == CellShape::tetrahedron;
  std::vector<Position> raw = raw_positions(shape);
  if (order == 1)
    raw.erase(std::find_if_not(raw.begin(), raw.end(), is_vertex), raw.end());
  layout.positions = raw;
  if (!layout.is_simplex)
    std::sort(layout.positions.begin(), layout.positions.end(), [](const auto &a, const auto &b) {
      return std::tie(a[2], a[1], a[0]) < std::tie(b[2], b[1], b[0]);
    });
  for (const Position &position : raw)
    layout.from_raw.push_back(node_at(layout, position));
  for (const Position &position : layout.positions) {
    layout.mirrored.push_back(node_at(layout, {position[1], position[0], position[2]}));
    if (is_vertex(position))
      layout.vertices.push_back(node_at(layout, position));
  }
  for (const auto &side : sides_of(shape))
    add_face(layout, side);
  return layout;
}

} // namespace

const std::vector<std::vector<int>> &sides_of(CellShape shape) {
  static const std::array<std::vector<std::vector<int>>, 4> sides{{
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}},
      {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}},
  }};
  return sides[static_cast<int>(shape)];
}

const CellLayout &layout_of(CellShape shape, int order) {
  assert(order == 1 || order == 2);
  static const auto layouts = [] {
    std::array<std::array<CellLayout, 2>, 4> all;
    for (int s = 0; s < 4; ++s)
      all[s] = {make_layout(static_cast<CellShape>(s), 1),
                make_layout(static_cast<CellShape>(s), 2)};
    return all;
  }();
  return layouts[static_cast<int>(shape)][order - 1];
}

} // namespace suture::mesh_files
