#pragma once

#include <deal.II/base/tensor.h>

namespace suture {

/// Tensors always have three dimensions. A plane model fills in its part of the gradient.
using Tensor2 = dealii::Tensor<2, 3>;
using Tensor4 = dealii::Tensor<4, 3>;

/// The tensor less a multiple of the identity, such as a pressure or a thermal strain.
inline Tensor2 less_isotropic(Tensor2 tensor, double part) {
  for (int i = 0; i < 3; ++i)
    tensor[i][i] -= part;
  return tensor;
}

/// A material at one point, as a function of the displacement gradient H. Where the element has a
/// pressure, the law is the part of the energy that the pressure does not carry.
class MaterialLaw {
public:
  virtual ~MaterialLaw() = default;

  /// For each unit of undeformed volume.
  virtual double energy(const Tensor2 &gradient) const = 0;
  /// dW/dH: the first Piola-Kirchhoff stress, which is Cauchy's at small strain.
  virtual Tensor2 stress(const Tensor2 &gradient) const = 0;
  /// d2W/dH2.
  virtual Tensor4 tangent(const Tensor2 &gradient) const = 0;
  /// The stress and the tangent, at the cost of one where they share their work.
  virtual void linearize(const Tensor2 &gradient, Tensor2 &first, Tensor4 &second) const {
    first = stress(gradient);
    second = tangent(gradient);
  }
  /// F_zz at finite strain. In plane stress the law decides it, and not the gradient.
  virtual double stretch_along_z(const Tensor2 &gradient) const { return 1 + gradient[2][2]; }
};

/// A law whose energy is quadratic, so that its stress says everything.
class LinearLaw : public MaterialLaw {
public:
  double energy(const Tensor2 &gradient) const final {
    return 0.5 * dealii::scalar_product(stress(gradient), gradient);
  }

  Tensor4 tangent(const Tensor2 & /*gradient*/) const final {
    Tensor4 moduli;
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j) {
        Tensor2 unit;
        unit[i][j] = 1;
        moduli[i][j] = stress(unit);
      }
    return moduli;
  }
};

/// W = mu eps : eps + lambda / 2 (tr eps)^2. With a velocity, it is a Newtonian fluid.
class HookesLaw final : public LinearLaw {
public:
  HookesLaw(double shear_modulus, double lames_lambda) : mu(shear_modulus), lambda(lames_lambda) {}

  Tensor2 stress(const Tensor2 &gradient) const override {
    Tensor2 result = mu * (gradient + dealii::transpose(gradient));
    for (int i = 0; i < 3; ++i)
      result[i][i] += lambda * dealii::trace(gradient);
    return result;
  }

private:
  double mu;
  double lambda;
};

/// Hooke's law in a sheet. Its thickness follows from the strains in the plane, and the stress has
/// the hydrostatic part that frees its faces. That needs no lambda, which may be infinite.
class PlaneStressLaw final : public LinearLaw {
public:
  /// `thickness_ratio` is CellMaterial::contraction().
  PlaneStressLaw(double shear_modulus, double thickness_ratio)
      : shear(shear_modulus, 0), contraction(thickness_ratio) {}

  Tensor2 stress(const Tensor2 &gradient) const override {
    Tensor2 whole = gradient;
    whole[2][2] = -contraction * (gradient[0][0] + gradient[1][1]);
    const Tensor2 result = shear.stress(whole);
    return less_isotropic(result, result[2][2]);
  }

private:
  HookesLaw shear;
  double contraction;
};

/// W = mu / 2 H : H. It gives Stokes flow inside a fluid of one viscosity, but not its stress.
class LaplacianLaw final : public LinearLaw {
public:
  explicit LaplacianLaw(double viscosity) : mu(viscosity) {}

  Tensor2 stress(const Tensor2 &gradient) const override { return mu * gradient; }

private:
  double mu;
};

} // namespace suture
