#pragma once

#include "physics/cell_values.h"
#include "physics/materials.h"
#include "physics/restraints.h"

namespace suture {

/// A number for each pressure function of a cell.
using CellPressures = std::array<double, ReferenceCell::max_vertices>;

/// The pressure unknowns on this rank. Each piece has its own copy of one that it shares, and a
/// piece's unknowns are consecutive, the shared ones last.
class PressureSpace {
public:
  /// Keeps a reference to the materials. Collective.
  PressureSpace(const PartitionedMesh &partitioned, const PieceNodes &nodes,
                const Restraints &restraints, const std::vector<CellMaterial> &cell_materials,
                const Communicator &comm);

  /// The same on all ranks.
  bool is_continuous = false;
  IndexLists of_cells;
  /// For each of this rank's pieces its first unknown, then the total.
  std::vector<int> piece_starts{0};
  /// The integral of each unknown's function over its piece.
  Vector integrals;

  /// Of a continuous pressure: the node of each unknown, and for each node the pieces that have a
  /// pressure there, as PieceNodes::sharers.
  std::vector<int> nodes_of_unknowns;
  IndexLists sharers;

  int size() const { return piece_starts.back(); }
  /// A cell's pressure functions at a point of `values`, which are those of this cell.
  CellPressures shapes(int cell, const CellValues &values, int q) const;
  /// How many of a cell's functions, from the first, sum to the constant 1.
  int n_summing_to_one(int cell) const { return is_continuous ? of_cells.length(cell) : 1; }

private:
  /// The functions slopes[k] . (x - centre). They are orthogonal to each other and to 1, and their
  /// mean square is 1. Being linear in real coordinates, they keep their order on distorted cells.
  struct LinearFunctions {
    LinearFunctions() = default;
    LinearFunctions(const CellValues &values, int dimension);

    Point centre{};
    Triad slopes{};
  };

  void number_by_cell(const PartitionedMesh &partitioned);
  void number_by_vertex(const PartitionedMesh &partitioned, const PieceNodes &nodes,
                        const std::vector<bool> &is_coupled, const Communicator &comm);
  void integrate(const Mesh &mesh, const Basis &basis);

  const std::vector<CellMaterial> &materials;
  std::vector<LinearFunctions> linear_functions;
  /// For a continuous pressure, the vertices of each cell that have no unknown. Their shape
  /// functions are shared equally among the others.
  std::vector<std::uint8_t> merged_vertices;
  int n_vertices;
};

} // namespace suture
