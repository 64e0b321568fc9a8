#pragma once

// A cell's internal forces and their derivative, which is
//
//   | K   B^T        |      K: grad v : A : grad u, with the tangent A of point_mechanics.h
//   | B  -M / lambda |      B: -q cof F : grad u      M: q p
//
// G holds the shape functions' derivatives, with a row for each point and axis. Each block of K is
// then one product G^T (A G). In an axisymmetric model the hoop strain is a third axis.

#include "linear/matrix.h"
#include "physics/mixed_values.h"
#include <suture/cell_properties.h>

namespace suture {

struct PointMechanics;

/// What is kept of a cell from one linearization to the next.
struct LinearizedCell {
  /// Ordered as the element's degrees of freedom.
  Matrix matrix;
  CellProperties properties;
  /// Cauchy's, as a mean.
  Tensor2 stress;
  /// The mean size of its deviator.
  double shear_stress = 0;
  /// The integral of stress^2 / mu: about the energy of all that has to be balanced.
  double squared_stress = 0;
};

template <int dim>
class CellTangent {
public:
  explicit CellTangent(const Discretization<dim> &discretization);

  /// False if the cell is inside out, or beyond the range of its law.
  bool linearize(int cell, const CellField &field, const NodalValues &thermal_strains,
                 CellField &forces, LinearizedCell &result);

  /// The integral of grad v : grad u over the deformed cell, for one component.
  Matrix laplacian(int cell, const CellField &field);

private:
  /// An entry of the gradient, and the component and the axis of G that it comes from.
  struct Entry {
    int row;
    int axis;
    int component;
  };

  void tabulate(int cell);
  void add_point(int q, const PointMechanics &at, CellField &forces);
  void set_stiffness(Matrix &matrix);
  void set_pressure_blocks(int cell, const CellField &field, CellField &forces,
                           LinearizedCell &result) const;

  const Discretization<dim> &space;
  MixedValues<dim> values;
  int n_nodes;
  int n_axes;
  int n_pressures;
  std::vector<Entry> entries;
  /// G^T, and (A G)^T with a block of rows for each pair of components i <= j.
  Matrix derivatives;
  Matrix stresses;
  Matrix blocks;
  /// cof F : grad u for each unknown and point, and the weighted pressure functions, then 1.
  Matrix divergences;
  Matrix functions;
};

} // namespace suture
