#pragma once

#include "physics/boundary_selection.h"
#include "physics/foundations.h"
#include "physics/materials.h"
#include "physics/restraints.h"

#include <functional>

namespace suture {

/// A Gauss point of a face.
struct FacePoint {
  Point point{};
  /// The area that it stands for.
  double weight = 0;
  /// The shape function of each node of the cell.
  NodalValues shapes{};
};

/// Integrals over one face of a cell. In 2D they include DiscreteBody::depth().
struct FaceGeometry {
  /// Of 1, and of the outward normal.
  double size = 0;
  Point area{};
  /// For each node of the cell, of its shape function times the normal.
  NodalVectors fluxes{};
  /// The unit normal at each node of the face.
  NodalVectors normals{};
  std::vector<FacePoint> points;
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
  Foundations foundations{};
  /// The result holds until the next call.
  std::function<const FaceGeometry &(int cell, int face)> face_geometry{};

  int dimension() const { return settings.dimension; }
  bool is_laplacian() const { return suture::is_laplacian(settings); }
  bool has_continuous_pressure() const {
    return element.pressure == PressureKind::continuous &&
           settings.geometry != Geometry::plane_stress;
  }
  bool is_axisymmetric() const { return settings.geometry == Geometry::axisymmetric; }
  /// The length that a point of a 2D mesh stands for: the thickness, or a circle. In 3D it is 1.
  double depth(const Point &point) const {
    return is_axisymmetric() ? 2 * M_PI * std::abs(point[0]) : settings.thickness;
  }
  /// The edge of a square or cube that is as large as the cell is in the mesh.
  double cell_size(int cell) const {
    return std::pow(volumes[cell] / depth(mesh.cells[cell].centre), 1.0 / dimension());
  }
  /// Of the quadrature of cell matrices. A box's rule already has a degree to spare for the radius.
  int stiffness_degree() const {
    return element.stiffness_degree(dimension(), mesh.order) +
           (is_axisymmetric() && element.is_for_simplices ? 1 : 0);
  }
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
