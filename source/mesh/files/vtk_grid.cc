#include "mesh/files/vtk_grid.h"

#include "mesh/files/node_orders.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture::mesh_files {
namespace {

constexpr int vtk_pixel = 8;
constexpr int vtk_voxel = 11;
constexpr int vtk_lagrange_hexahedron = 72;

ElementKind kind_of(const std::string &path, std::size_t cell, std::int64_t type,
                    std::int64_t n_points) {
  using Kind = ElementKind;
  // Polygons (7), Gmsh's pyramids (14) and Lagrange cells (68 to 73) are told apart by their number
  // of points.
  static const std::vector<std::pair<int, Kind>> kinds{
      {12, Kind::hexahedron8},    {10, Kind::tetrahedron4},   {9, Kind::quadrilateral4},
      {5, Kind::triangle3},       {1, Kind::point},           {3, Kind::line2},
      {7, Kind::triangle3},       {7, Kind::quadrilateral4},  {8, Kind::quadrilateral4},
      {11, Kind::hexahedron8},    {21, Kind::line3},          {22, Kind::triangle6},
      {23, Kind::quadrilateral8}, {24, Kind::tetrahedron10},  {25, Kind::hexahedron20},
      {28, Kind::quadrilateral9}, {29, Kind::hexahedron27},   {68, Kind::line2},
      {68, Kind::line3},          {69, Kind::triangle3},      {69, Kind::triangle6},
      {70, Kind::quadrilateral4}, {70, Kind::quadrilateral9}, {71, Kind::tetrahedron4},
      {71, Kind::tetrahedron10},  {72, Kind::hexahedron8},    {72, Kind::hexahedron27},
      {13, Kind::prism6},         {26, Kind::prism15},        {32, Kind::prism18},
      {73, Kind::prism6},         {73, Kind::prism18},        {14, Kind::pyramid5},
      {27, Kind::pyramid13},      {14, Kind::pyramid13},      {14, Kind::pyramid14}};
  for (const auto &[known, kind] : kinds)
    if (known == type && traits_of(kind).n_nodes == n_points)
      return kind;
  refuse(path, unsupported_element(fmt::format("cell {}: VTK type {} with {}", cell, type,
                                               counted(n_points, "point"))));
}

void bring_into_order(std::int64_t type, ElementKind kind, const RawMesh &mesh,
                      std::array<int, 27> &nodes) {
  reorder_if_gmsh_pyramid(mesh, kind, nodes);
  if (type == vtk_pixel || type == vtk_voxel) {
    std::swap(nodes[2], nodes[3]);
    std::swap(nodes[6], nodes[7]);
  }
  if (type != vtk_lagrange_hexahedron || kind != ElementKind::hexahedron27)
    return;
  // VTK 9 swapped two edges of this cell, and not all writers declare the version that they follow.
  const auto distance_from_edge = [&](int node) {
    const auto &x = mesh.nodes[node];
    const auto &a = mesh.nodes[nodes[2]];
    const auto &b = mesh.nodes[nodes[6]];
    return std::hypot(2 * x[0] - a[0] - b[0], 2 * x[1] - a[1] - b[1], 2 * x[2] - a[2] - b[2]);
  };
  if (distance_from_edge(nodes[19]) < distance_from_edge(nodes[18]))
    std::swap(nodes[18], nodes[19]);
}

void add_cell(const VtkGrid &grid, std::size_t cell, RawMesh &mesh) {
  const std::int64_t start = cell == 0 ? 0 : grid.ends[cell - 1];
  const std::int64_t end = grid.ends[cell];
  if (end < start || end > static_cast<std::int64_t>(grid.connectivity.size()))
    refuse(mesh.source, fmt::format("the offset of cell {} is out of range.", cell));
  const ElementKind kind = kind_of(mesh.source, cell, grid.types[cell], end - start);
  std::array<int, 27> nodes{};
  for (std::int64_t i = start; i < end; ++i) {
    const std::int64_t point = grid.connectivity[i];
    if (point < 0 || point >= static_cast<std::int64_t>(grid.points.size()))
      refuse(mesh.source,
             fmt::format("cell {} has point {}, but there are only {}, numbered from 0.", cell,
                         point, grid.points.size()));
    nodes[i - start] = static_cast<int>(point);
  }
  bring_into_order(grid.types[cell], kind, mesh, nodes);
  mesh.add_element(kind, static_cast<std::int64_t>(cell), nodes.data());
}

std::string letters_of(const std::string &name) {
  std::string letters = upper_case(name);
  letters.erase(
      std::remove_if(letters.begin(), letters.end(), [](char c) { return c < 'A' || c > 'Z'; }),
      letters.end());
  return letters;
}

/// VTK has no standard name for material ids: these are the ones in use, the most telling first.
const VtkGrid::CellArray *find_ids(const std::vector<VtkGrid::CellArray> &arrays) {
  for (const char *name :
       {"MATERIALID", "MATERIALIDS", "MATERIAL", "MATID", "GMSHPHYSICAL", "CELLENTITYIDS", "REGION",
        "REGIONID", "ATTRIBUTE", "MEDITREF", "BLOCKID", "OBJECTID", "NAMETOREAD"})
    for (const VtkGrid::CellArray &array : arrays)
      if (letters_of(array.name) == name)
        return &array;
  const auto might_be_ids = [](const VtkGrid::CellArray &array) {
    return array.is_integer && !starts_with(array.name, "vtk");
  };
  return std::count_if(arrays.begin(), arrays.end(), might_be_ids) == 1
             ? &*std::find_if(arrays.begin(), arrays.end(), might_be_ids)
             : nullptr;
}

void add_groups(const VtkGrid &grid, RawMesh &mesh) {
  if (grid.cell_arrays.empty())
    return;
  const VtkGrid::CellArray *array = find_ids(grid.cell_arrays);
  if (array == nullptr) {
    mesh.notes.emplace_back(
        "Took no regions from the cell data. Name the array of ids MaterialID.");
    return;
  }
  const std::vector<std::int64_t> ids = array->read();
  if (ids.size() != mesh.elements.size())
    refuse(mesh.source,
           fmt::format("the array {} has {} for {}.", excerpt(array->name),
                       counted(static_cast<std::int64_t>(ids.size()), "value"),
                       counted(static_cast<std::int64_t>(mesh.elements.size()), "cell")));
  mesh.group_by_ids(ids);
  mesh.notes.push_back(
      fmt::format("Took the regions from the cell data {}.", excerpt(array->name)));
}

} // namespace

RawMesh to_raw_mesh(const std::string &path, const VtkGrid &grid) {
  if (grid.types.size() != grid.ends.size())
    refuse(path, fmt::format("there are {} cells but {} cell types.", grid.ends.size(),
                             grid.types.size()));
  RawMesh mesh;
  mesh.source = path;
  for (const auto &point : grid.points)
    mesh.add_node(point);
  for (std::size_t cell = 0; cell < grid.types.size(); ++cell)
    add_cell(grid, cell, mesh);
  if (!grid.ends.empty() && grid.ends.back() != static_cast<std::int64_t>(grid.connectivity.size()))
    refuse(path, "the connectivity goes on after the last cell.");
  add_groups(grid, mesh);
  return mesh;
}

} // namespace suture::mesh_files
