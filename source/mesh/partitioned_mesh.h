#pragma once

#include "mesh/partition.h"

#include <functional>

namespace suture {

/// The numbers from `first` up to `last`, for a loop.
struct Interval {
  struct Iterator {
    int number;
    int operator*() const { return number; }
    void operator++() { ++number; }
    bool operator!=(const Iterator &other) const { return number != other.number; }
  };

  int first = 0;
  int last = 0;

  int size() const { return last - first; }
  Iterator begin() const { return {first}; }
  Iterator end() const { return {last}; }
};

/// The fine mesh with every subdomain on one rank, and split into its *pieces*: the sets of cells
/// that are connected through faces. Pieces are numbered through all ranks in rank order.
struct PartitionedMesh {
  static constexpr int none = -1;

  /// Distributes the subdomains evenly, with neighbours on the same rank where possible.
  /// Collective.
  PartitionedMesh(RefinedMesh refined, const Partition &partition, const Communicator &comm);

  CoarseMesh coarse;
  /// The cells of a piece are consecutive.
  Mesh mesh;
  /// Of all ranks.
  std::int64_t n_cells;
  int n_levels;
  bool is_curved;
  Bounds bounds;

  /// The number of cells of each subdomain of all ranks.
  std::vector<std::int64_t> subdomain_sizes;
  /// For each rank its first piece, then the total.
  std::vector<int> first_pieces;
  /// For each of this rank's pieces its first cell, then the total.
  std::vector<int> piece_starts{0};

  int n_local_pieces() const { return static_cast<int>(piece_starts.size()) - 1; }
  Interval cells_of(int piece) const { return {piece_starts[piece], piece_starts[piece + 1]}; }
  /// The cell of the same piece behind a face, or `none`.
  int neighbour(int cell, int face) const {
    return neighbours[static_cast<std::size_t>(cell) * mesh.reference().n_faces() + face];
  }

private:
  void find_pieces();

  std::vector<int> neighbours;
};

/// Sets of cells that may span ranks.
struct CellSets {
  static constexpr int none = -1;

  int n_sets = 0;
  /// For each of this rank's cells. Sets are numbered in the order of their first cells' ids.
  std::vector<int> of_cell;
};

using CellFilter = std::function<bool(int cell)>;
using FaceFilter = std::function<bool(int cell, int face)>;

/// Groups the member cells that are connected through open faces. Collective.
CellSets connect_through_faces(const PartitionedMesh &partitioned, const CellFilter &is_member,
                               const FaceFilter &is_open, const Communicator &comm);

/// Groups the member cells that are connected through vertices. Collective.
CellSets connect_through_vertices(const PartitionedMesh &partitioned, const CellFilter &is_member,
                                  const Communicator &comm);

/// "the part between (0, 0) and (1, 2)", for messages. Collective.
std::string set_text(const Mesh &mesh, const CellSets &sets, int set, const Communicator &comm);

} // namespace suture
