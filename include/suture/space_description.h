#pragma once

// What FetiSolver reads from deal.II's objects, as plain data. It is no part of the interface.

#include <mpi.h>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace suture::detail {

using GlobalDof = std::uint64_t;
/// Two dimensions are three with z = 0.
using Coordinates = std::array<double, 3>;

/// The displacement or the pressure. A *node* holds one degree of freedom of each component.
struct FieldDescription {
  int n_components = 1;
  bool is_continuous = false;
  /// For each node of the element and each component, the element's degree of freedom.
  std::vector<int> element_dofs;
  /// Of a continuous field: the element's nodes on the reference cell, and on each real cell.
  std::vector<Coordinates> unit_points;
  std::vector<Coordinates> points;

  int nodes_per_cell() const { return static_cast<int>(element_dofs.size()) / n_components; }
};

/// The locally owned cells, in the order of the active cells.
struct CellsDescription {
  static constexpr int outer_boundary = -1;
  /// The cells behind the face are finer, or another rank's.
  static constexpr int elsewhere = -2;

  int dimension = 3;
  bool are_simplices = false;
  /// For each cell and vertex.
  std::vector<Coordinates> vertices;
  /// For each cell and face, the cell behind it.
  std::vector<int> neighbours;
  /// The cell and face wherever a coarser cell is behind a face.
  std::vector<std::pair<int, int>> hanging_faces;
  std::vector<int> materials;

  int size() const { return static_cast<int>(materials.size()); }
};

/// A line of AffineConstraints.
struct ConstraintDescription {
  int dof = 0;
  std::vector<std::pair<int, double>> masters;
  double inhomogeneity = 0;
};

/// One rank's part of a finite element space. Degrees of freedom go by their places in `dofs`.
struct SpaceDescription {
  MPI_Comm communicator = MPI_COMM_SELF;
  CellsDescription cells;
  FieldDescription displacement;
  FieldDescription pressure;

  /// The owned ones, ascending, and then the others that the cells or their constraints name.
  std::vector<GlobalDof> dofs;
  /// The owners of those others.
  std::vector<int> ghost_owners;
  /// For each cell and each degree of freedom of the element.
  std::vector<int> cell_dofs;
  /// Those of the cells' degrees of freedom.
  std::vector<ConstraintDescription> constraints;

  /// Why this rank's input must be refused, if it must.
  std::string fault;

  int dofs_per_cell() const {
    return static_cast<int>(displacement.element_dofs.size() + pressure.element_dofs.size());
  }
};

} // namespace suture::detail
