#pragma once

#include "mesh/local_mesh.h"
#include "physics/element.h"

#include <memory>

namespace suture {

class MaterialLaw;

struct CellMaterial {
  /// Among Settings::materials.
  int number = 0;
  double mu = 1;
  double lambda = 0;
  PressureKind pressure = PressureKind::none;
  std::shared_ptr<const MaterialLaw> law;
  /// What the equations are made of: `law`, unless the viscous form is the Laplacian.
  std::shared_ptr<const MaterialLaw> assembled_law;
  /// A sheet changes its thickness freely, so it cannot lock, and it has no pressure unknowns.
  bool is_plane_stress = false;

  /// In plane stress: the strain across the sheet, over minus the sum of those in it.
  double contraction() const { return std::isinf(lambda) ? 1 : lambda / (lambda + 2 * mu); }
  /// What resists the divergence of the displacement. In plane stress it is always finite.
  double effective_lambda() const { return is_plane_stress ? 2 * mu * contraction() : lambda; }
  /// The part of that which no pressure carries.
  double lambda_in_stiffness() const {
    return pressure == PressureKind::none ? effective_lambda() : 0;
  }
  /// With lambda = 0, the pressure is zero.
  bool has_pressure_unknowns() const { return pressure != PressureKind::none && lambda != 0; }
};

std::shared_ptr<const MaterialLaw> physical_law(const CellMaterial &material);
std::shared_ptr<const MaterialLaw> laplacian_law(const CellMaterial &material);

/// For each cell the last material that selects it, or -1. Throws InputError on this rank alone.
std::vector<int> select_materials(const Settings &settings, const MeshOutline &outline,
                                  const MeshDescription &coarse,
                                  const std::vector<MeshCell> &cells);

/// For each cell. Throws InputError for a cell without a material, a material that selects nothing,
/// a value out of range, and an incompressible cell without a pressure. Collective.
std::vector<CellMaterial> evaluate_materials(const LocalMesh &mesh, const Settings &settings,
                                             const ElementType &element);

} // namespace suture
