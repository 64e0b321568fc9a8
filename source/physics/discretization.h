#pragma once

#include "physics/pressure_space.h"
#include "physics/restraints.h"
#include "tearing/subdomain_system.h"

namespace suture {

/// Displacement and pressure, or the forces that belong to them: a vector for each of this rank's
/// PieceNodes, and a number for each unknown of its PressureSpace.
struct MixedField {
  std::vector<Point> vectors;
  Vector scalars;
};

struct UnknownCounts {
  std::int64_t displacements = 0;
  std::int64_t free_displacements = 0;
  std::int64_t pressures = 0;
};

/// A case on its partitioned mesh: materials, nodes, restraints and unknowns.
struct Discretization {
  static constexpr int none = -1;

  /// Keeps references to the settings and the mesh. Throws InputError. Collective.
  Discretization(const Settings &case_settings, const PartitionedMesh &partitioned_mesh,
                 const ElementType &element, const Communicator &communicator);
  Discretization(const Discretization &) = delete;
  Discretization &operator=(const Discretization &) = delete;

  const Settings &settings;
  const PartitionedMesh &partitioned;
  const Mesh &mesh;
  const Basis &basis;
  Communicator comm;

  std::vector<CellMaterial> materials;
  PieceNodes nodes;
  std::vector<BoundarySelection> boundaries;
  Restraints restraints;
  PressureSpace pressures;
  /// For each piece, the nodes that have a free direction, in the order of its matrix.
  IndexLists free_nodes;
  /// For each node its place in that order, or `none`.
  std::vector<int> places;

  int dimension() const { return settings.dimension; }
  int n_pieces() const { return nodes.n_pieces(); }
  bool is_laplacian() const {
    return settings.model == Model::stokes && settings.viscous_form == ViscousForm::laplacian;
  }
  CellValues stiffness_values() const {
    return {mesh, basis, stiffness_rule(basis, *mesh.geometry)};
  }

  /// Translations, then rotations unless the form is the Laplacian.
  int n_modes() const { return is_laplacian() ? dimension() : 3 * (dimension() - 1); }
  Point mode(int number, const Point &point) const;

  /// Over all ranks. Collective.
  UnknownCounts count_unknowns() const;

  MixedField zero_field() const {
    return {std::vector<Point>(nodes.size()), Vector(pressures.size())};
  }
  /// The components of a field along the unknowns.
  MixedVector to_unknowns(const MixedField &field) const;
  /// Adds the field that has these unknowns.
  void add_unknowns(const MixedVector &unknowns, MixedField &field) const;
};

} // namespace suture
