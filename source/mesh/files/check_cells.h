#pragma once

#include "mesh/files/mesh_description.h"

#include <array>
#include <cstdint>
#include <vector>

namespace suture {

enum class CellState : std::uint8_t {
  valid,
  /// A mirror image of a valid cell.
  inverted,
  /// Flat, somewhere or everywhere.
  degenerate,
  /// Turned inside out in a part only.
  tangled
};

/// Judges single cells by the Jacobian determinant at their nodes and at points between them.
/// The verdict depends neither on the unit of length nor on the sizes of other cells.
class CellChecker {
public:
  CellChecker(CellShape shape, int order);

  /// The nodes are in the order of MeshDescription.
  CellState classify(const std::vector<std::array<double, 3>> &nodes) const;

  /// Of the Jacobian determinant, on the cell divided by its size. Rounding errors count as zero.
  struct Range {
    double least = 0;
    double greatest = 0;
    double size = 0;
  };
  Range determinants(const std::vector<std::array<double, 3>> &nodes) const;

private:
  struct Term {
    int node;
    double weight;
  };
  /// For each direction, the shape functions whose derivative does not vanish at a point.
  using Sample = std::array<std::vector<Term>, 3>;

  double determinant(const Sample &sample, const std::array<double, 3> *nodes) const;

  int dimension;
  std::vector<Sample> samples;
};

std::vector<CellState> classify_cells(const MeshDescription &mesh);

/// Throws InputError, with the cell's number, unless every cell is valid.
void check_cells(const MeshDescription &mesh);

/// As check_cells(), but mirrors the node order of inverted cells. Returns how many there were.
int orient_cells(MeshDescription &mesh);
int orient_cells(MeshDescription &mesh, std::vector<CellState> states);

} // namespace suture
