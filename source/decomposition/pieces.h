#pragma once

#include "decomposition/graph_partition.h"

#include <numeric>

namespace suture::decomposition {

/// This rank's subdomains, split into their *pieces*: the sets of cells that are connected through
/// faces. Each becomes a SubdomainSystem. They are numbered through all ranks in rank order.
struct Pieces {
  /// Collective.
  Pieces(const CellGraph &graph, const std::vector<int> &subdomains, const Communicator &comm)
      : cells(connected_sets(graph, subdomains)), of_cell(graph.n_cells()),
        first_of_ranks(comm.all_gather(std::vector<int>{size()})) {
    first_of_ranks.insert(first_of_ranks.begin(), 0);
    std::partial_sum(first_of_ranks.begin(), first_of_ranks.end(), first_of_ranks.begin());
    first = first_of_ranks[comm.rank()];
    std::int64_t n_own = 0;
    for (int piece = 0; piece < size(); ++piece) {
      for (const int cell : cells[piece])
        of_cell[cell] = piece;
      if (piece == 0 || subdomains[*cells.begin(piece)] != subdomains[*cells.begin(piece - 1)])
        ++n_own;
    }
    n_all_subdomains = static_cast<int>(comm.sum(n_own));
  }

  int size() const { return cells.size(); }

  /// Of each piece, ascending.
  IndexLists cells;
  std::vector<int> of_cell;
  /// For each rank its first piece, then the total.
  std::vector<int> first_of_ranks;
  /// This rank's.
  int first = 0;
  int n_all_subdomains = 0;
};

} // namespace suture::decomposition
