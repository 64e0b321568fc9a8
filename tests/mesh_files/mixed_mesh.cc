#include "mixed_mesh.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

namespace suture::test {
namespace {

struct Shape {
  /// Gmsh's types for each value of Nodes.
  std::array<int, 3> types;
  NodeRecipe edges;
  NodeRecipe centres;
};

const Shape &shape_with(int dimension, int n_corners) {
  // clang-format off
  static const std::map<std::pair<int, int>, Shape> shapes{
      {{2, 3}, {{2, 9, 9}, {{0, 1}, {1, 2}, {0, 2}}, {}}},
      {{2, 4}, {{3, 16, 10}, {{0, 1}, {1, 2}, {2, 3}, {0, 3}}, {{0, 1, 2, 3}}}},
      {{3, 4}, {{4, 11, 11}, {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {2, 3}, {1, 3}}, {}}},
      {{3, 5}, {{7, 19, 14}, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}},
                {{0, 1, 2, 3}}}},
      {{3, 6}, {{6, 18, 13}, {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}},
                {{0, 1, 3, 4}, {0, 2, 3, 5}, {1, 2, 4, 5}}}},
      {{3, 8}, {{5, 17, 12}, {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5},
                              {4, 7}, {5, 6}, {6, 7}},
                {{0, 1, 2, 3}, {0, 1, 4, 5}, {0, 3, 4, 7}, {1, 2, 5, 6}, {2, 3, 6, 7}, {4, 5, 6, 7},
                 {0, 1, 2, 3, 4, 5, 6, 7}}}}};
  // clang-format on
  return shapes.at({dimension, n_corners});
}

NodeRecipe gmsh_recipe(int dimension, int n_corners, Nodes nodes) {
  const Shape &shape = shape_with(dimension, n_corners);
  NodeRecipe recipe;
  for (int corner = 0; corner < n_corners; ++corner)
    recipe.push_back({corner});
  if (nodes != Nodes::corners)
    recipe.insert(recipe.end(), shape.edges.begin(), shape.edges.end());
  if (nodes == Nodes::all)
    recipe.insert(recipe.end(), shape.centres.begin(), shape.centres.end());
  return recipe;
}

std::vector<Location> picked(const std::vector<Location> &corners, const std::vector<int> &places) {
  std::vector<Location> result(places.size());
  std::transform(places.begin(), places.end(), result.begin(), [&](int i) { return corners[i]; });
  return result;
}

Location mean(const std::vector<Location> &points) {
  Location x{};
  for (const Location &point : points)
    for (int d = 0; d < 3; ++d)
      x[d] += point[d] / static_cast<double>(points.size());
  return x;
}

std::vector<Location> box_corners(const Location &low, const Location &size) {
  std::vector<Location> corners(8);
  for (int i = 0; i < 8; ++i)
    corners[i] = {low[0] + (i % 4 == 1 || i % 4 == 2 ? size[0] : 0),
                  low[1] + (i % 4 >= 2 ? size[1] : 0), low[2] + (i >= 4 ? size[2] : 0)};
  return corners;
}

} // namespace

void CornerMesh::add_box(const Location &corner, const Location &size, bool as_simplices) {
  NodeRecipe pieces =
      dimension == 2 ? NodeRecipe{{0, 1, 2, 3}} : NodeRecipe{{0, 1, 2, 3, 4, 5, 6, 7}};
  if (as_simplices && dimension == 2)
    pieces = {{0, 1, 2}, {0, 2, 3}};
  else if (as_simplices)
    pieces = {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}};
  for (const auto &piece : pieces)
    cells.push_back(picked(box_corners(corner, size), piece));
}

std::string gmsh_text(const CornerMesh &mesh, Nodes nodes, unsigned seed) {
  std::map<Location, int> numbers;
  std::string elements;
  for (std::size_t i = 0; i < mesh.cells.size(); ++i) {
    const std::vector<Location> &cell = mesh.cells[i];
    const auto n_corners = static_cast<int>(cell.size());
    elements += fmt::format("{} {} 2 {} 1", i + 1,
                            shape_with(mesh.dimension, n_corners).types[static_cast<int>(nodes)],
                            mean(cell)[0] < 1 ? 1 : 2);
    for (const auto &corners : gmsh_recipe(mesh.dimension, n_corners, nodes))
      elements += fmt::format(
          " {}", numbers.emplace(mean(picked(cell, corners)), numbers.size() + 1).first->second);
    elements += '\n';
  }
  std::vector<std::string> lines;
  lines.reserve(numbers.size());
  for (const auto &[x, number] : numbers)
    lines.push_back(fmt::format("{} {}\n", number, fmt::join(mesh.map(x), " ")));
  std::shuffle(lines.begin(), lines.end(), std::mt19937(seed));
  return fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n{}$EndNodes\n"
                     "$Elements\n{}\n{}$EndElements\n",
                     lines.size(), fmt::join(lines, ""), mesh.cells.size(), elements);
}

CornerMesh mixed_cube(unsigned seed, bool collapsed) {
  std::mt19937 random(seed);
  CornerMesh mesh;
  const std::map<std::size_t, std::vector<int>> as_hexahedron{{4, {0, 1, 2, 2, 3, 3, 3, 3}},
                                                              {5, {0, 1, 2, 3, 4, 4, 4, 4}},
                                                              {6, {0, 1, 2, 2, 3, 4, 5, 5}},
                                                              {8, {0, 1, 2, 3, 4, 5, 6, 7}}};
  for (const double x : {0, 1, 2})
    for (const double y : {0, 1, 2}) {
      const bool of_prisms = random() % 3 == 0;
      for (const double z : {0, 1, 2}) {
        std::vector<Location> corners = box_corners({x, y, z}, {1, 1, 1});
        corners.push_back(mean(corners));
        NodeRecipe pieces{{0, 1, 2, 3, 4, 5, 6, 7}};
        if (of_prisms)
          pieces = {{0, 1, 2, 4, 5, 6}, {2, 3, 0, 6, 7, 4}};
        else if (random() % 2 == 0) {
          pieces = {
              {4, 7, 6, 5, 8}, {0, 4, 5, 1, 8}, {1, 5, 6, 2, 8}, {2, 6, 7, 3, 8}, {3, 7, 4, 0, 8}};
          if (z == 0)
            pieces.insert(pieces.end(), {{0, 1, 2, 8}, {0, 2, 3, 8}});
          else
            pieces.push_back({0, 1, 2, 3, 8});
        }
        for (const auto &piece : pieces) {
          const std::vector<Location> cell = picked(corners, piece);
          mesh.cells.push_back(collapsed ? picked(cell, as_hexahedron.at(cell.size())) : cell);
        }
      }
    }
  return mesh;
}

} // namespace suture::test
