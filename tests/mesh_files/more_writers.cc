// The formats of other solvers. MED and Exodus files are written by their own libraries.

#include "sample_mesh.h"

#include <exodusII.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <med.h>

#include <fstream>
#include <map>
#include <sstream>

namespace suture::test {
namespace {

NodeRecipe unv_recipe(const CellType &type) {
  // clang-format off
  static const std::map<std::string, NodeRecipe> recipes{
      {"tri6", {{0}, {0, 1}, {1}, {1, 2}, {2}, {0, 2}}},
      {"quad8", {{0}, {0, 1}, {1}, {1, 2}, {2}, {2, 3}, {3}, {0, 3}}},
      {"tet10", {{0}, {0, 1}, {1}, {1, 2}, {2}, {0, 2}, {0, 3}, {1, 3}, {2, 3}, {3}}},
      {"hex20", {{0}, {0, 1}, {1}, {1, 2}, {2}, {2, 3}, {3}, {0, 3}, {0, 4}, {1, 5}, {2, 6}, {3, 7},
                 {4}, {4, 5}, {5}, {5, 6}, {6}, {6, 7}, {7}, {4, 7}}}};
  // clang-format on
  return recipes.count(type.name) > 0 ? recipes.at(type.name) : vtk_recipe(type);
}

/// Also Nastran's, up to 20 nodes.
NodeRecipe exodus_recipe(const CellType &type) {
  NodeRecipe recipe = vtk_recipe(type);
  if (type.n_nodes < 20)
    return recipe;
  recipe.resize(12);
  // clang-format off
  recipe.insert(recipe.end(), {
      {0, 4}, {1, 5}, {2, 6}, {3, 7}, {4, 5}, {5, 6}, {6, 7}, {4, 7}, {0, 1, 2, 3, 4, 5, 6, 7},
      {0, 1, 2, 3}, {4, 5, 6, 7}, {0, 3, 4, 7}, {1, 2, 5, 6}, {0, 1, 4, 5}, {2, 3, 6, 7}});
  // clang-format on
  recipe.resize(type.n_nodes);
  return recipe;
}

NodeRecipe med_recipe(const CellType &type) {
  NodeRecipe recipe = vtk_recipe(type);
  if (type.n_nodes == 27) {
    recipe.resize(20);
    // clang-format off
    recipe.insert(recipe.end(), {{0, 1, 2, 3}, {0, 1, 4, 5}, {1, 2, 5, 6}, {2, 3, 6, 7}, {0, 3, 4, 7},
                                 {4, 5, 6, 7}, {0, 1, 2, 3, 4, 5, 6, 7}});
    // clang-format on
  }
  return recipe;
}

/// Counted from 1.
std::vector<int> numbers_of(const SampleMesh &mesh, const NodeRecipe &recipe, std::size_t first,
                            std::size_t last) {
  std::vector<int> numbers;
  for (std::size_t cell = first; cell < last; ++cell)
    for (const int node : reordered(mesh.type, recipe, mesh.cells[cell]))
      numbers.push_back(node + 1);
  return numbers;
}

std::string content_of(const std::string &path) {
  return (std::ostringstream() << std::ifstream(path, std::ios::binary).rdbuf()).str();
}

} // namespace

std::string as_unv(const SampleMesh &mesh) {
  const std::map<std::string, int> descriptors{{"tri3", 91},  {"tri6", 42},  {"quad4", 44},
                                               {"quad8", 95}, {"tet4", 111}, {"tet10", 118},
                                               {"hex8", 115}, {"hex20", 116}};
  if (descriptors.count(mesh.type.name) == 0)
    return "";
  const auto record = [](const std::vector<std::size_t> &values) {
    return fmt::format("{:10}\n", fmt::join(values, ""));
  };
  std::string text =
      "    -1\n   164\n         1  SI: Meter (newton)         2\n        -1\n    -1\n"
      "    -1\n  2411\n";
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    text +=
        record({node + 1, 1, 1, 11}) + fmt::format("{:25.16E}\n", fmt::join(mesh.nodes[node], ""));
  text += "    -1\n    -1\n  2412\n";
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    text += fmt::format(
        "{:10}\n", fmt::join(std::array{static_cast<int>(cell) + 1, descriptors.at(mesh.type.name),
                                        2, 1, 7, mesh.type.n_nodes},
                             ""));
    int n_written = 0;
    for (const int number : numbers_of(mesh, unv_recipe(mesh.type), cell, cell + 1)) {
      ++n_written;
      text += fmt::format("{:10}{}", number,
                          n_written % 8 == 0 || n_written == mesh.type.n_nodes ? "\n" : "");
    }
  }
  text += "    -1\n    -1\n  2467\n";
  const std::size_t half = mesh.cells.size() / 2;
  for (const std::size_t id : {1, 2}) {
    const std::size_t last = id == 1 ? half : mesh.cells.size();
    text += record({id, 0, 0, 0, 0, 0, 0, last - (id - 1) * half}) + fmt::format("id{}\n", id);
    for (std::size_t cell = (id - 1) * half; cell < last; ++cell)
      text += record({8, cell + 1, 0, 0});
  }
  return text + "    -1\n";
}

std::string as_nastran(const SampleMesh &mesh, int width) {
  const int n_nodes = mesh.type.n_nodes;
  if (n_nodes == 27)
    return "";
  const auto card = [&](const std::string &name, const std::vector<int> &fields) {
    std::string text = fmt::format("{:8}", name + (width == 16 ? "*" : ""));
    for (std::size_t i = 0; i < fields.size(); ++i)
      text += fmt::format("{}{:{}}",
                          i > 0 && i * width % 64 == 0 ? width == 16 ? "\n*       " : "+C\n+C      "
                                                       : "",
                          fields[i], width);
    return text + '\n';
  };
  std::string text = "SOL 101\nCEND\nTITLE = a box, of sorts\nBEGIN BULK\n";
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    std::vector<int> fields = numbers_of(mesh, exodus_recipe(mesh.type), cell, cell + 1);
    fields.insert(fields.begin(), {static_cast<int>(cell) + 1, mesh.id(cell)});
    if (mesh.type.dimension == 3)
      text += card(mesh.type.n_corners == 4 ? "CTETRA" : "CHEXA", fields);
    else
      text +=
          card(fmt::format("C{}{}", mesh.type.n_corners == 3 ? "TRIA" : "QUAD", n_nodes), fields);
  }
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    text += fmt::format("GRID,{},,{:#}\n", node + 1, fmt::join(mesh.nodes[node], ","));
  return text + "ENDDATA\n";
}

std::string as_xdmf(const SampleMesh &mesh) {
  std::string name = mesh.type.dimension == 2
                         ? mesh.type.n_corners == 3 ? "Triangle" : "Quadrilateral"
                     : mesh.type.n_corners == 4 ? "Tetrahedron"
                                                : "Hexahedron";
  if (mesh.type.n_nodes > mesh.type.n_corners)
    name += fmt::format("_{}", mesh.type.n_nodes);
  std::string points;
  std::string cells;
  std::string ids;
  for (const Location &node : mesh.nodes)
    points += fmt::format("{}\n", fmt::join(node, " "));
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    cells += fmt::format("{}\n", fmt::join(mesh.cells[cell], " "));
    ids += fmt::format("{} ", mesh.id(cell));
  }
  return fmt::format(R"(<?xml version="1.0"?>
<!DOCTYPE Xdmf SYSTEM "Xdmf.dtd" []>
<Xdmf Version="3.0"><Domain><Grid Name="box">
<Geometry GeometryType="XYZ"><DataItem Dimensions="{0} 3">
{1}</DataItem></Geometry>
<Topology TopologyType="{2}"><DataItem DataType="Int" Dimensions="{3} {4}">
{5}</DataItem></Topology>
<Attribute Name="zone" Center="Cell"><DataItem DataType="Int" Dimensions="{3}">{6}</DataItem></Attribute>
</Grid></Domain></Xdmf>
)",
                     mesh.nodes.size(), points, name, mesh.cells.size(), mesh.type.n_nodes, cells,
                     ids);
}

std::string as_med(const SampleMesh &mesh) {
  const std::string path = write_file("written.med", "");
  const med_idt file = MEDfileOpen(path.c_str(), MED_ACC_CREAT);
  const int dimension = mesh.type.dimension;
  const std::string axes(dimension * MED_SNAME_SIZE, ' ');
  MEDmeshCr(file, "box", dimension, dimension, MED_UNSTRUCTURED_MESH, "", "", MED_SORT_DTIT,
            MED_CARTESIAN, axes.c_str(), axes.c_str());
  std::vector<double> coordinates;
  for (const Location &node : mesh.nodes)
    coordinates.insert(coordinates.end(), node.begin(), node.begin() + dimension);
  MEDmeshNodeCoordinateWr(file, "box", MED_NO_DT, MED_NO_IT, 0, MED_FULL_INTERLACE,
                          static_cast<med_int>(mesh.nodes.size()), coordinates.data());
  const std::vector<int> numbers = numbers_of(mesh, med_recipe(mesh.type), 0, mesh.cells.size());
  const std::vector<med_int> connectivity(numbers.begin(), numbers.end());
  const med_geometry_type type = 100 * dimension + mesh.type.n_nodes;
  const auto n_cells = static_cast<med_int>(mesh.cells.size());
  MEDmeshElementConnectivityWr(file, "box", MED_NO_DT, MED_NO_IT, 0, MED_CELL, type, MED_NODAL,
                               MED_FULL_INTERLACE, n_cells, connectivity.data());
  std::vector<med_int> families(n_cells);
  for (int cell = 0; cell < n_cells; ++cell)
    families[cell] = -mesh.id(cell);
  MEDmeshEntityFamilyNumberWr(file, "box", MED_NO_DT, MED_NO_IT, MED_CELL, type, n_cells,
                              families.data());
  MEDfamilyCr(file, "box", "FAMILLE_ZERO", 0, 0, "");
  for (const int id : {1, 2})
    MEDfamilyCr(file, "box", fmt::format("family {}", id).c_str(), -id, 1,
                fmt::format("id{:<{}}", id, MED_LNAME_SIZE - 2).c_str());
  MEDfileClose(file);
  return content_of(path);
}

std::string as_exodus(const SampleMesh &mesh, bool as_netcdf4, const ExodusSets &sets) {
  const std::string path = write_file("written.e", "");
  int word_size = 8;
  const int file =
      ex_create(path.c_str(), EX_CLOBBER | (as_netcdf4 ? EX_NETCDF4 : 0), &word_size, &word_size);
  const std::size_t n_cells = mesh.cells.size();
  ex_put_init(file, "box", sets.type.empty() ? mesh.type.dimension : 3, mesh.nodes.size(), n_cells,
              n_cells > 1 ? 2 : 1, sets.nodes.empty() ? 0 : 1, sets.sides.size());
  const std::string type = !sets.type.empty() ? sets.type : mesh.type.name;
  for (int id = mesh.id(0); id <= 2; ++id) {
    const std::size_t first = id == 1 ? 0 : n_cells / 2;
    const std::size_t last = id == 1 ? n_cells / 2 : n_cells;
    ex_put_block(file, EX_ELEM_BLOCK, id, type.c_str(), last - first, mesh.type.n_nodes, 0, 0, 0);
    ex_put_conn(file, EX_ELEM_BLOCK, id,
                numbers_of(mesh, exodus_recipe(mesh.type), first, last).data(), nullptr, nullptr);
    ex_put_name(file, EX_ELEM_BLOCK, id, fmt::format("id{}", id).c_str());
  }
  std::array<std::vector<double>, 3> axes;
  for (const Location &node : mesh.nodes)
    for (int d = 0; d < 3; ++d)
      axes[d].push_back(node[d]);
  ex_put_coord(file, axes[0].data(), axes[1].data(), axes[2].data());
  const int first_cell = 1;
  for (const int side : sets.sides) {
    ex_put_set_param(file, EX_SIDE_SET, 10 + side, 1, 0);
    ex_put_set(file, EX_SIDE_SET, 10 + side, &first_cell, &side);
  }
  if (!sets.nodes.empty()) {
    ex_put_set_param(file, EX_NODE_SET, 11, sets.nodes.size(), 0);
    ex_put_set(file, EX_NODE_SET, 11, sets.nodes.data(), nullptr);
  }
  ex_close(file);
  return content_of(path);
}

} // namespace suture::test
