#pragma once

#include "mesh/coarse_mesh.h"
#include "physics/element.h"

namespace suture {

/// Sets each cell's material: the last one that selects it. Throws InputError for a cell without
/// one, and for a material that selects nothing. Collective.
void assign_materials(Mesh &mesh, const CoarseMesh &coarse, const Settings &settings,
                      const Communicator &comm);

struct CellMaterial {
  double mu = 1;
  double lambda = 0;
  PressureKind pressure = PressureKind::none;

  /// The part of lambda that no pressure carries.
  double lambda_in_stiffness() const { return pressure == PressureKind::none ? lambda : 0; }
};

/// For each cell. Throws InputError for a value out of range, and for an incompressible cell
/// without a pressure. Collective.
std::vector<CellMaterial> evaluate_materials(const Mesh &mesh, const Settings &settings,
                                             const ElementType &element, const Communicator &comm);

} // namespace suture
