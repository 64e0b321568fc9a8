#pragma once

// Boxes of every kind of cell, and writers for every format. They share no table with the readers.

#include "scratch.h"

#include <functional>
#include <string>
#include <vector>

namespace suture::test {

/// For each node, the corners whose mean it is.
using NodeRecipe = std::vector<std::vector<int>>;

struct CellType {
  std::string name;
  int dimension;
  int n_corners;
  int n_nodes;
  int gmsh;
  int vtk;
  std::string abaqus;
  /// Empty if UCD lacks it.
  std::string ucd;
};

const std::vector<CellType> &cell_types();
const CellType &cell_type(const std::string &name);

/// A box of n cells, each of edge 1, in each direction. Simplices split these cells.
struct SampleMesh {
  SampleMesh(CellType cell_type, int n);

  CellType type;
  std::vector<Location> nodes;
  /// In VTK's order. The first half has id 1, the rest id 2.
  std::vector<std::vector<int>> cells;

  int id(std::size_t cell) const { return cell < cells.size() / 2 ? 1 : 2; }
};

struct Format {
  std::string name;
  /// Gives nothing if the format lacks the type of cell.
  std::function<std::string(const SampleMesh &)> write;
  /// Each reading then starts a process, so that tests try fewer files.
  bool is_read_by_child = false;
};

const std::vector<Format> &formats();
std::string written_as(const std::string &format, const SampleMesh &mesh);

std::string as_unv(const SampleMesh &mesh);
/// With elements in fields of this width.
std::string as_nastran(const SampleMesh &mesh, int width);
std::string as_xdmf(const SampleMesh &mesh);
std::string as_med(const SampleMesh &mesh);

struct ExodusSets {
  /// Side s of the first cell becomes side set 10 + s.
  std::vector<int> sides;
  /// Node set 11.
  std::vector<int> nodes;
  /// If it is given, this element type is written, with three coordinates.
  std::string type;
};
std::string as_exodus(const SampleMesh &mesh, bool as_netcdf4, const ExodusSets &sets);

NodeRecipe vtk_recipe(const CellType &type);
/// From VTK's order to that of the recipe.
std::vector<int> reordered(const CellType &type, const NodeRecipe &recipe,
                           const std::vector<int> &cell);

/// The nodes of a cell in the order of Gmsh or Abaqus.
std::vector<int> in_gmsh_order(const CellType &type, const std::vector<int> &cell);
std::vector<int> in_abaqus_order(const CellType &type, const std::vector<int> &cell);

} // namespace suture::test
