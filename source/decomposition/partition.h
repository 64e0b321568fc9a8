#pragma once

// Assigning cells to subdomains, and subdomains to ranks.

#include "base/geometry.h"
#include "input/settings.h"
#include "linear/sparse_matrix.h"

#include <string>
#include <vector>

namespace suture {

/// Some cells, and the faces between them.
struct CellGraph {
  int dimension = 3;
  /// For each cell, the cells behind its faces, in the order of the faces.
  IndexLists neighbours;
  /// For each entry of `neighbours`, the area of that face over the area of the cell's smallest.
  /// It is large across the broad faces of a slender cell, where a cut does most harm.
  std::vector<float> relative_areas;
  /// The smallest box round each cell's vertices. Boxes and lattices are cut by these.
  std::vector<Bounds> boxes;
  std::vector<int> materials;

  int n_cells() const { return static_cast<int>(boxes.size()); }
};

struct Partition {
  /// For each cell. The numbers start at 0 and have no gaps.
  std::vector<int> subdomains;
  int n_subdomains = 0;
  /// "METIS", or "4 x 4 x 2 boxes".
  std::string method;
  bool has_boxes = false;
};

/// The number of cells in the size of subdomain that solves fastest, for an element with so many
/// displacement nodes in a cell.
double target_subdomain_cells(int dimension, bool is_simplex, int nodes_per_cell);

/// An automatic count aims at subdomains of target_cells cells. Throws RunError.
Partition partition_cells(const CellGraph &graph, const SubdomainSettings &settings,
                          double target_cells);

/// The same for the cells of each rank, which stay there. Count is for all ranks together.
/// Collective, unlike the other functions.
Partition partition_own_cells(const CellGraph &graph, SubdomainSettings settings,
                              double target_cells, const Communicator &comm);

/// The rank of each subdomain. Ranks get equal work, and neighbours stay together where possible.
std::vector<int> assign_ranks(const CellGraph &graph, const Partition &partition, int n_ranks);

} // namespace suture
