#include "sample_mesh.h"

#include <algorithm>
#include <stdexcept>

namespace suture::test {
namespace {

NodeRecipe with_corners(const CellType &type, const NodeRecipe &others) {
  NodeRecipe recipe;
  for (int corner = 0; corner < type.n_corners; ++corner)
    recipe.push_back({corner});
  recipe.insert(recipe.end(), others.begin(), others.end());
  recipe.resize(type.n_nodes);
  return recipe;
}

// clang-format off
NodeRecipe gmsh_recipe(const CellType &type) {
  if (type.n_corners == 8)
    return with_corners(type, {
        {0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7},
        {0, 1, 2, 3}, {0, 1, 4, 5}, {0, 3, 4, 7}, {1, 2, 5, 6}, {2, 3, 6, 7}, {4, 5, 6, 7},
        {0, 1, 2, 3, 4, 5, 6, 7}});
  if (type.dimension == 3)
    return with_corners(type, {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {2, 3}, {1, 3}});
  return vtk_recipe(type);
}

NodeRecipe abaqus_recipe(const CellType &type) {
  NodeRecipe recipe = vtk_recipe(type);
  if (type.n_nodes == 27) {
    recipe.resize(20);
    recipe.insert(recipe.end(), {
        {0, 1, 2, 3, 4, 5, 6, 7},
        {0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 4, 5}, {1, 2, 5, 6}, {2, 3, 6, 7}, {0, 3, 4, 7}});
  }
  return recipe;
}

/// The corners of the cells that fill a unit box.
NodeRecipe pieces_of_box(const CellType &type) {
  if (type.n_corners == 3)
    return {{0, 1, 2}, {0, 2, 3}};
  if (type.dimension == 2)
    return {{0, 1, 2, 3}};
  if (type.n_corners == 8)
    return {{0, 1, 2, 3, 4, 5, 6, 7}};
  return {{0, 1, 2, 6}, {0, 2, 3, 6}, {0, 3, 7, 6}, {0, 7, 4, 6}, {0, 4, 5, 6}, {0, 5, 1, 6}};
}

constexpr std::array<std::array<int, 3>, 8> box_corners{{
    {0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
// clang-format on

} // namespace

// clang-format off
NodeRecipe vtk_recipe(const CellType &type) {
  if (type.n_corners == 8)
    return with_corners(type, {
        {0, 1}, {1, 2}, {2, 3}, {0, 3}, {4, 5}, {5, 6}, {6, 7}, {4, 7}, {0, 4}, {1, 5}, {2, 6}, {3, 7},
        {0, 3, 4, 7}, {1, 2, 5, 6}, {0, 1, 4, 5}, {2, 3, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7},
        {0, 1, 2, 3, 4, 5, 6, 7}});
  if (type.n_corners == 4 && type.dimension == 2)
    return with_corners(type, {{0, 1}, {1, 2}, {2, 3}, {0, 3}, {0, 1, 2, 3}});
  return with_corners(type, {{0, 1}, {1, 2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}});
}

// clang-format on

std::vector<int> reordered(const CellType &type, const NodeRecipe &recipe,
                           const std::vector<int> &cell) {
  const NodeRecipe vtk = vtk_recipe(type);
  std::vector<int> nodes;
  for (const auto &corners : recipe)
    nodes.push_back(cell.at(std::find(vtk.begin(), vtk.end(), corners) - vtk.begin()));
  return nodes;
}

const std::vector<CellType> &cell_types() {
  static const std::vector<CellType> types{
      {"tri3", 2, 3, 3, 2, 5, "CPE3H", "tri"},    {"tri6", 2, 3, 6, 9, 22, "CPE6MH", ""},
      {"quad4", 2, 4, 4, 3, 9, "CPE4RH", "quad"}, {"quad8", 2, 4, 8, 16, 23, "CPE8R", ""},
      {"quad9", 2, 4, 9, 10, 28, "M3D9", ""},     {"tet4", 3, 4, 4, 4, 10, "C3D4", "tet"},
      {"tet10", 3, 4, 10, 11, 24, "C3D10HS", ""}, {"hex8", 3, 8, 8, 5, 12, "C3D8IH", "hex"},
      {"hex20", 3, 8, 20, 17, 25, "C3D20RH", ""}, {"hex27", 3, 8, 27, 12, 29, "C3D27", ""}};
  return types;
}

const CellType &cell_type(const std::string &name) {
  for (const CellType &type : cell_types())
    if (type.name == name)
      return type;
  throw std::out_of_range(name);
}

SampleMesh::SampleMesh(CellType cell_type, int n) : type(std::move(cell_type)) {
  const int width = 2 * n + 1;
  std::vector<int> lattice(static_cast<std::size_t>(width) * width * width, -1);
  const auto node_at = [&](const std::array<int, 3> &halves) {
    int &node = lattice[halves[0] + width * (halves[1] + width * halves[2])];
    if (node < 0) {
      node = static_cast<int>(nodes.size());
      nodes.push_back({halves[0] / 2., halves[1] / 2., halves[2] / 2.});
    }
    return node;
  };
  const NodeRecipe recipe = vtk_recipe(type);
  const NodeRecipe pieces = pieces_of_box(type);
  for (int box = 0; box < n * n * (type.dimension == 3 ? n : 1); ++box)
    for (const auto &piece : pieces) {
      std::vector<int> &cell = cells.emplace_back();
      for (const auto &corners : recipe) {
        std::array<int, 3> halves{2 * (box % n), 2 * (box / n % n), 2 * (box / n / n)};
        for (int d = 0; d < 3; ++d) {
          int sum = 0;
          for (const int corner : corners)
            sum += box_corners[piece[corner]][d];
          halves[d] += 2 * sum / static_cast<int>(corners.size());
        }
        cell.push_back(node_at(halves));
      }
    }
}

std::vector<int> in_gmsh_order(const CellType &type, const std::vector<int> &cell) {
  return type.n_nodes == type.n_corners ? cell : reordered(type, gmsh_recipe(type), cell);
}

std::vector<int> in_abaqus_order(const CellType &type, const std::vector<int> &cell) {
  return type.n_nodes == type.n_corners ? cell : reordered(type, abaqus_recipe(type), cell);
}

} // namespace suture::test
