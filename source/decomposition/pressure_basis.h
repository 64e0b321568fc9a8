#pragma once

#include "decomposition/cell_matrix.h"
#include <suture/cell_properties.h>

namespace suture::decomposition {

/// A cell's pressure rows in the form that the solver asks for.
struct CellPressure {
  PressureCell rows;
  /// Of each function.
  Vector integrals;
  /// A column for each of the solver's functions, in terms of the caller's. Empty if they are the
  /// same, as those of a continuous pressure always are.
  Matrix basis;
};

/// Takes B from the matrix, and M and lambda so that -M / lambda is the matrix's pressure block.
/// Throws InputError.
CellPressure cell_pressure(const CellMatrix &matrix, const CellProperties &properties,
                           const CellRestriction &displacement, const CellRestriction &pressure,
                           const MixedSpace &space, int cell);

/// The bases of all cells that have their own.
class PressureBases {
public:
  void add(int piece, int first_pressure, Matrix basis) {
    cells.push_back({piece, first_pressure, std::move(basis)});
  }
  /// From the caller's functions to the solver's.
  void transform_load(std::vector<Vector> &load) const { apply(true, load); }
  /// From the solver's functions to the caller's.
  void transform_solution(std::vector<Vector> &pressure) const { apply(false, pressure); }

private:
  struct Cell {
    int piece;
    int first_pressure;
    Matrix basis;
  };

  void apply(bool transposed, std::vector<Vector> &values) const;

  std::vector<Cell> cells;
};

} // namespace suture::decomposition
