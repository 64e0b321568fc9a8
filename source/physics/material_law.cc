#include "physics/material_law.h"

#include "physics/materials.h"

namespace suture {

std::shared_ptr<const MaterialLaw> physical_law(const CellMaterial &material) {
  if (material.is_plane_stress)
    return std::make_shared<PlaneStressLaw>(material.mu, material.contraction());
  return std::make_shared<HookesLaw>(material.mu, material.lambda_in_stiffness());
}

std::shared_ptr<const MaterialLaw> laplacian_law(const CellMaterial &material) {
  return std::make_shared<LaplacianLaw>(material.mu);
}

} // namespace suture
