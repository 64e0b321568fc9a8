#pragma once

#include "physics/boundary_selection.h"
#include "physics/materials.h"
#include "physics/restraints.h"

#include <functional>

namespace suture {

/// Integrals over one face of a cell.
struct FaceGeometry {
  /// Of 1, and of the outward normal.
  double size = 0;
  Point area{};
  /// For each node of the cell, of its shape function times the normal.
  NodalVectors fluxes{};
  /// The unit normal at each node of the face.
  NodalVectors normals{};
};

/// The part of a Discretization that can be told without deal.II's headers: what the checks of a
/// model and the output need.
struct DiscreteBody {
  const Settings &settings;
  const LocalMesh &mesh;
  const ElementType &element;
  Communicator comm;

  /// For each of this rank's cells.
  std::vector<CellMaterial> materials{};
  std::vector<double> volumes{};
  Nodes nodes{};
  DofExchange exchange{};
  /// One for each of Settings::boundaries.
  std::vector<BoundarySelection> boundaries{};
  Restraints restraints{};
  /// The result holds until the next call.
  std::function<const FaceGeometry &(int cell, int face)> face_geometry{};

  int dimension() const { return settings.dimension; }
  bool is_laplacian() const { return suture::is_laplacian(settings); }
  bool has_continuous_pressure() const { return element.pressure == PressureKind::continuous; }
  /// Whether this rank counts the node in sums over all ranks.
  bool owns(int node) const { return exchange.is_owned(nodes.dofs[node]); }

  /// The rigid motions: translations, then rotations unless the form is the Laplacian.
  int n_modes() const { return is_laplacian() ? dimension() : 3 * (dimension() - 1); }
  Point mode(int number, const Point &point) const {
    if (number < dimension())
      return unit_vector(number);
    const int axis = dimension() == 2 ? 2 : number - 3;
    return cross(unit_vector(axis), point - mesh.bounds.centre()) / mesh.bounds.diameter();
  }
};

} // namespace suture
