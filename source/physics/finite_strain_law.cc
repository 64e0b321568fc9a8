#include "physics/finite_strain_law.h"

#include "input/law_settings.h"
#include "materials/plane_stress.h"
#include "physics/material_law.h"

namespace suture {
namespace {

using hyperelastic::Matrix3;
using hyperelastic::Need;
using hyperelastic::State;

Matrix3 as_matrix(const Tensor2 &tensor) {
  Matrix3 matrix;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      matrix(i, j) = tensor[i][j];
  return matrix;
}

Tensor2 as_tensor(const Matrix3 &matrix) {
  Tensor2 tensor;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      tensor[i][j] = matrix(i, j);
  return tensor;
}

/// Gives the states of materials/ in deal.II's tensors.
class HyperelasticLaw : public MaterialLaw {
public:
  double energy(const Tensor2 &gradient) const final {
    return state_at(as_matrix(gradient), Need::stress).energy;
  }

  Tensor2 stress(const Tensor2 &gradient) const final {
    return as_tensor(state_at(as_matrix(gradient), Need::stress).stress);
  }

  Tensor4 tangent(const Tensor2 &gradient) const final {
    Tensor2 first;
    Tensor4 second;
    linearize(gradient, first, second);
    return second;
  }

  void linearize(const Tensor2 &gradient, Tensor2 &first, Tensor4 &second) const final {
    const State state = state_at(as_matrix(gradient), Need::tangent);
    first = as_tensor(state.stress);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        second[i][j] = as_tensor(state.tangent.rows[3 * i + j]);
  }

private:
  virtual State state_at(const Matrix3 &gradient, Need need) const = 0;
};

class SolidLaw final : public HyperelasticLaw {
public:
  SolidLaw(hyperelastic::EnergyPointer energy, double volume_modulus)
      : solid(std::move(energy)), modulus(volume_modulus) {}

private:
  State state_at(const Matrix3 &gradient, Need need) const override {
    const hyperelastic::Deformation deformation(gradient);
    State state = solid->at(deformation, need);
    add_volume_term(modulus, deformation, need, state);
    return state;
  }

  hyperelastic::EnergyPointer solid;
  double modulus;
};

class SheetLaw final : public HyperelasticLaw {
public:
  SheetLaw(hyperelastic::EnergyPointer energy, double volume_modulus)
      : sheet(std::move(energy), volume_modulus) {}

  double stretch_along_z(const Tensor2 &gradient) const override {
    return 1 + sheet.thickness_strain(as_matrix(gradient));
  }

private:
  State state_at(const Matrix3 &gradient, Need /*need*/) const override {
    return sheet.at(gradient);
  }

  hyperelastic::Sheet sheet;
};

} // namespace

std::shared_ptr<const MaterialLaw> finite_strain_law(const MaterialSettings &settings,
                                                     const CellMaterial &material,
                                                     const Point &centre) {
  hyperelastic::EnergyPointer energy = strain_energy(settings, centre);
  const bool has_own_moduli = settings.law && settings.law->initial;
  const double own_bulk = (has_own_moduli ? *settings.law->initial : initial_moduli(*energy)).bulk;
  // What the energy lacks of the bulk modulus lambda + 2 mu / 3, apart from lambda.
  const double rest = 2 * material.mu / 3 - own_bulk;
  if (material.is_plane_stress)
    return std::make_shared<SheetLaw>(std::move(energy), material.lambda + rest);
  return std::make_shared<SolidLaw>(std::move(energy), material.lambda_in_stiffness() + rest);
}

} // namespace suture
