#pragma once

#include "physics/discretization.h"

namespace suture {

/// The matrices of one cell at a time, on its free unknowns. All come from the matrix G of the
/// shape functions' derivatives, with a row for each quadrature point times the root of its weight:
/// K is a reshuffle of G^T G, and B^T is -G^T Q with the pressure functions in Q.
class CellMatrices {
public:
  explicit CellMatrices(const Discretization &discretization);

  void reinit(int new_cell);

  /// The places of the cell's free nodes, ascending. Rows follow this order.
  const std::vector<int> &places() const { return sorted_places; }
  const Matrix &stiffness();
  /// With pressures counted from first_pressure.
  PressureCell pressure_cell(int first_pressure);
  /// The change of the cell's volume for a unit value of each unknown.
  const Matrix &flux();
  double aspect_ratio() const;

private:
  /// For cells with a certain number of free nodes.
  struct Workspace {
    Matrix gradients;
    Matrix stiffness;
    Matrix flux;
  };

  Workspace &workspace() { return workspaces[sorted_nodes.size()]; }
  void compute_gradients();
  void close_leaks(Matrix &gradient) const;
  /// Turns rows along the axes into rows along the free directions.
  Matrix along_free_directions(const Matrix &rows) const;

  const Discretization &space;
  CellValues values;
  std::vector<Workspace> workspaces;
  Matrix root_weights;
  Matrix reduced_stiffness;
  Matrix reduced_flux;

  int cell = 0;
  /// As the basis numbers them.
  std::vector<int> sorted_nodes;
  std::vector<int> sorted_places;
  int n_unknowns = 0;
  bool is_partly_held = false;
};

} // namespace suture
