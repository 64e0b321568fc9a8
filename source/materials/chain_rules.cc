#include "materials/chain_rules.h"

#include <cmath>

namespace suture::hyperelastic {
namespace {

/// Stretches closer than this count as equal. Here the rounding of a difference quotient and the
/// error of its limit, the square of this, are both 1e-10 or less.
constexpr double equal_stretches = 1e-5;

/// The place of each component among SixComponents.
constexpr int place[3][3] = {{0, 5, 4}, {5, 1, 3}, {4, 3, 2}};

/// The isochoric invariants with their derivatives by F.
class IsochoricInvariants {
public:
  explicit IsochoricInvariants(const Deformation &deformation)
      : f(deformation.gradient), inverse(deformation.inverse_transpose),
        c(Matrix3::identity() + 2 * deformation.strain) {
    const double scale_change = std::expm1(-2. / 3 * std::log1p(deformation.volume_change));
    scale = 1 + scale_change;
    excess = 2 * deformation.strain + scale_change * c;
    // Since det(I + excess) = 1, the first invariant of the excess is minus the sum of the others.
    // At small strain only that form is free of cancellation.
    const auto [trace, minors, determinant] = invariants(excess);
    first = trace < 1 ? -minors - determinant : trace;
    second = 2 * first + minors;
  }

  Matrix3 gradient_of_first() const { return inverse * (2 * deviator(excess)); }
  Matrix3 gradient_of_second() const {
    return inverse * (2 * deviator(cofactors(scale * c) * excess));
  }

  void add_hessian_of_first(double factor, Moduli &moduli) const {
    add_scaling(factor, 2. / 3, 3 + first, 2 * scale * f, moduli);
    moduli.add_right_product(2 * factor * scale * Matrix3::identity());
  }

  void add_hessian_of_second(double factor, Moduli &moduli) const {
    const Matrix3 rest = hyperelastic::trace(c) * Matrix3::identity() - c;
    add_scaling(factor, 4. / 3, 3 + second, 2 * scale * scale * (f * rest), moduli);
    const double weight = 2 * factor * scale * scale;
    moduli.add_outer(2 * weight * f, f);
    moduli.add_crossed(-weight, f);
    moduli.add_right_product(weight * rest);
    moduli.add_left_product(-weight * (f * transposed(f)));
  }

  /// Less 3.
  double first = 0;
  double second = 0;

private:
  /// The terms of the Hessian of J^-power I in which J is differentiated.
  void add_scaling(double factor, double power, double scaled_invariant,
                   const Matrix3 &scaled_gradient, Moduli &moduli) const {
    const Matrix3 half =
        factor * power * (power / 2 * scaled_invariant * inverse - scaled_gradient);
    moduli.add_outer(half, inverse);
    moduli.add_outer(inverse, half);
    moduli.add_crossed(factor * power * scaled_invariant, inverse);
  }

  const Matrix3 &f;
  const Matrix3 &inverse;
  Matrix3 c;
  /// J^(-2/3).
  double scale = 1;
  /// J^(-2/3) C - I.
  Matrix3 excess;
};

/// By the principal stretches, from the derivatives of each term by its isochoric logarithm.
Derivatives<3> by_stretches(const std::array<Derivatives<1>, 3> &terms, const Triple &stretches) {
  Derivatives<3> sum;
  double mean_first = 0;
  double mean_second = 0;
  for (const Derivatives<1> &term : terms) {
    sum.value += term.value;
    mean_first += term.first[0] / 3;
    mean_second += term.second[0][0] / 3;
  }
  for (int a = 0; a < 3; ++a) {
    const double kirchhoff = terms[a].first[0] - mean_first;
    sum.first[a] = kirchhoff / stretches[a];
    for (int b = 0; b < 3; ++b)
      sum.second[a][b] = ((mean_second - terms[a].second[0][0] - terms[b].second[0][0]) / 3 +
                          (a == b ? terms[a].second[0][0] - kirchhoff : 0)) /
                         (stretches[a] * stretches[b]);
  }
  return sum;
}

/// (W_a - W_b) / (l_a - l_b), or its limit.
double shear_quotient(const Derivatives<3> &w, const Triple &stretches, int a, int b) {
  const double gap = stretches[a] - stretches[b];
  if (std::abs(gap) > equal_stretches * stretches[a])
    return (w.first[a] - w.first[b]) / gap;
  return (w.second[a][a] + w.second[b][b]) / 2 - w.second[a][b];
}

/// A component off the diagonal stands for two, which share its derivative.
double share(int i, int j) { return i == j ? 1 : 0.5; }

} // namespace

State InvariantEnergy::evaluate(const Deformation &deformation, Need need) const {
  const IsochoricInvariants invariants(deformation);
  const Derivatives<2> w = of_invariants(invariants.first, invariants.second);
  const bool has_second = w.first[1] != 0 || w.second[0][1] != 0 || w.second[1][1] != 0;
  const Matrix3 first = invariants.gradient_of_first();
  const Matrix3 second = has_second ? invariants.gradient_of_second() : Matrix3{};
  State state;
  state.energy = w.value;
  state.stress = w.first[0] * first + w.first[1] * second;
  if (need == Need::stress)
    return state;
  invariants.add_hessian_of_first(w.first[0], state.tangent);
  state.tangent.add_outer(first, w.second[0][0] * first + w.second[0][1] * second);
  if (has_second) {
    invariants.add_hessian_of_second(w.first[1], state.tangent);
    state.tangent.add_outer(second, w.second[1][0] * first + w.second[1][1] * second);
  }
  return state;
}

State StretchEnergy::evaluate(const Deformation &deformation, Need need) const {
  const Eigensystem principal = eigensystem(deformation.strain);
  const double mean_logarithm = std::log1p(deformation.volume_change) / 3;
  Triple stretches{};
  std::array<Derivatives<1>, 3> terms;
  for (int a = 0; a < 3; ++a) {
    stretches[a] = std::sqrt(1 + 2 * principal.values[a]);
    terms[a] = of_logarithm(std::log1p(2 * principal.values[a]) / 2 - mean_logarithm);
  }
  const Derivatives<3> w = by_stretches(terms, stretches);

  const Matrix3 turned = deformation.gradient * principal.vectors *
                         Matrix3::diagonal({1 / stretches[0], 1 / stretches[1], 1 / stretches[2]});
  const auto dyad = [&](int a, int b) {
    return outer(column(turned, a), column(principal.vectors, b));
  };
  const std::array<Matrix3, 3> axes = {dyad(0, 0), dyad(1, 1), dyad(2, 2)};
  const auto along_axes = [&](const Triple &factors) {
    return factors[0] * axes[0] + factors[1] * axes[1] + factors[2] * axes[2];
  };
  State state;
  state.energy = w.value;
  state.stress = along_axes(w.first);
  if (need == Need::stress)
    return state;
  for (int a = 0; a < 3; ++a) {
    const int b = (a + 1) % 3;
    const Matrix3 shear = dyad(a, b) + dyad(b, a);
    const Matrix3 spin = dyad(a, b) - dyad(b, a);
    const double spin_quotient = (w.first[a] + w.first[b]) / (stretches[a] + stretches[b]);
    state.tangent.add_outer(axes[a], along_axes(w.second[a]));
    state.tangent.add_outer(shear_quotient(w, stretches, a, b) / 2 * shear, shear);
    state.tangent.add_outer(spin_quotient / 2 * spin, spin);
  }
  return state;
}

State GreenStrainEnergy::evaluate(const Deformation &deformation, Need need) const {
  const Matrix3 &e = deformation.strain;
  const Matrix3 &f = deformation.gradient;
  const Derivatives<6> w = of_strain({e(0, 0), e(1, 1), e(2, 2), e(1, 2), e(0, 2), e(0, 1)});
  const auto as_tensor = [](const SixComponents<double> &derivatives) {
    Matrix3 tensor;
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        tensor(i, j) = share(i, j) * derivatives[place[i][j]];
    return tensor;
  };
  const Matrix3 second_piola = as_tensor(w.first);
  State state;
  state.energy = w.value;
  state.stress = f * second_piola;
  if (need == Need::stress)
    return state;
  SixComponents<Matrix3> stress_by_strain;
  for (int n = 0; n < 6; ++n)
    stress_by_strain[n] = f * as_tensor(w.second[n]);
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      for (int m = 0; m < 3; ++m)
        state.tangent.rows[3 * i + j] += f(i, m) * share(m, j) * stress_by_strain[place[m][j]];
  state.tangent.add_right_product(second_piola);
  return state;
}

} // namespace suture::hyperelastic
