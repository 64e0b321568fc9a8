#include "materials/custom_energy.h"

#include "materials/chain_rules.h"
#include "materials/differentiate.h"

#include <cmath>

namespace suture::hyperelastic {
namespace {

using Number = Differentiable<6>;
using Scalar = Differentiable<1>;

Number product(const Number &a, const Number &b) { return a * b; }
double value_of(const Number &a) { return a.val().val(); }

/// f(a). In nested numbers Sacado would evaluate f anew for each of the 49 components.
Number compose(const Derivatives<1> &f, const Number &a) {
  Number result = f.first[0] * a;
  result.val().val() = f.value;
  for (int i = 0; i < 6; ++i)
    result.fastAccessDx(i) += f.second[0][0] * a.val().dx(i) * (a.val() - value_of(a));
  return result;
}

/// Sacado's pow gives x^2 no second derivative at 0, which is where every strain starts.
Number power(const Number &base, double exponent) {
  const double x = value_of(base);
  const auto term = [&](double factor, double order) {
    return factor == 0 ? 0 : factor * std::pow(x, exponent - order);
  };
  return compose({term(1, 0), {term(exponent, 1)}, {{{term(exponent * (exponent - 1), 2)}}}}, base);
}

Scalar elementary(Operation operation, const Scalar &x) {
  switch (operation) {
  case Operation::exp:
    return exp(x);
  case Operation::log:
    return log(x);
  case Operation::sqrt:
    return sqrt(x);
  case Operation::sin:
    return sin(x);
  case Operation::cos:
    return cos(x);
  case Operation::atan:
    return atan(x);
  case Operation::acos:
    return acos(x);
  default:
    return tanh(x);
  }
}

Number function_of(Operation operation, const Number &a) {
  return compose(
      differentiate<1>([&](const auto &x) { return elementary(operation, x[0]); }, {value_of(a)}),
      a);
}

/// The variables of a formula, from Green's strain.
class Variables {
public:
  Variables(const SixComponents<Number> &strain, const Triple &direction, Argument argument)
      : e(strain), fibre(direction), is_isochoric(argument == Argument::isochoric) {
    if (!is_isochoric)
      return;
    const Number scale = power(determinant(), -1. / 3);
    for (int n = 0; n < 6; ++n) {
      e[n] = product(scale, e[n]);
      if (n < 3)
        e[n] += 0.5 * (scale - 1.0);
    }
  }

  Number operator()(Variable variable) const {
    switch (variable) {
    case Variable::i1:
      return 3.0 + 2.0 * trace();
    case Variable::i2:
      return 3.0 + 4.0 * (trace() + minor(0) + minor(1) + minor(2));
    case Variable::j:
      return is_isochoric ? Number(1.0) : power(determinant(), 0.5);
    case Variable::i4:
      return squared_fibre_stretch();
    default:
      return e[static_cast<int>(variable)];
    }
  }

private:
  Number trace() const { return e[0] + e[1] + e[2]; }
  /// Of E, without the row and column i.
  Number minor(int i) const {
    return product(e[(i + 1) % 3], e[(i + 2) % 3]) - product(e[3 + i], e[3 + i]);
  }

  /// Of C, which is twice E + I / 2.
  Number determinant() const {
    const std::array<Number, 3> diagonal = {e[0] + 0.5, e[1] + 0.5, e[2] + 0.5};
    Number sum = 2.0 * product(product(e[3], e[4]), e[5]);
    sum += product(product(diagonal[0], diagonal[1]), diagonal[2]);
    for (int i = 0; i < 3; ++i)
      sum -= product(diagonal[i], product(e[3 + i], e[3 + i]));
    return 8.0 * sum;
  }

  Number squared_fibre_stretch() const {
    Number sum = 1.0;
    for (int i = 0; i < 3; ++i)
      sum +=
          2 * fibre[i] * fibre[i] * e[i] + 4 * fibre[(i + 1) % 3] * fibre[(i + 2) % 3] * e[3 + i];
    return sum;
  }

  SixComponents<Number> e;
  Triple fibre;
  bool is_isochoric;
};

bool is_constant(const Number &a) {
  for (int i = 0; i < 6; ++i)
    for (int j = 0; j < 6; ++j)
      if (a.val().dx(i) != 0 || a.dx(i).dx(j) != 0)
        return false;
  return true;
}

Number execute(const Instruction &step, const std::vector<Number> &results,
               const Variables &variables) {
  const Number &a = results[step.operands[0]];
  const Number &b = results[step.operands[1]];
  switch (step.operation) {
  case Operation::constant:
    return step.constant;
  case Operation::variable:
    return variables(step.variable);
  case Operation::add:
    return a + b;
  case Operation::subtract:
    return a - b;
  case Operation::multiply:
    return product(a, b);
  case Operation::divide:
    return product(a, power(b, -1));
  case Operation::power:
    return is_constant(b) ? power(a, value_of(b))
                          : function_of(Operation::exp, product(b, function_of(Operation::log, a)));
  case Operation::less:
    return value_of(a) < value_of(b) ? 1.0 : 0.0;
  case Operation::less_or_equal:
    return value_of(a) <= value_of(b) ? 1.0 : 0.0;
  case Operation::choose:
    return value_of(a) != 0 ? b : results[step.operands[2]];
  default:
    return function_of(step.operation, a);
  }
}

class CustomEnergy final : public GreenStrainEnergy {
public:
  CustomEnergy(std::shared_ptr<const Formula> energy, const Triple &direction, Argument taken)
      : formula(std::move(energy)), fibre(direction), argument(taken) {
    at_rest = CustomEnergy::of_strain({}).value;
  }

private:
  Derivatives<6> of_strain(const SixComponents<double> &strain) const override {
    return differentiate<6>(
        [&](const SixComponents<Number> &e) {
          const Variables variables(e, fibre, argument);
          const std::vector<Instruction> &steps = formula->instructions;
          thread_local std::vector<Number> results;
          results.resize(std::max(results.size(), steps.size()));
          for (std::size_t n = 0; n < steps.size(); ++n)
            results[n] = execute(steps[n], results, variables);
          return Number(results[steps.size() - 1] - at_rest);
        },
        strain);
  }

  std::shared_ptr<const Formula> formula;
  Triple fibre;
  Argument argument;
  double at_rest = 0;
};

} // namespace

EnergyPointer custom_energy(const std::shared_ptr<const Formula> &formula, const Triple &fibre,
                            Argument argument) {
  return std::make_shared<CustomEnergy>(formula, fibre, argument);
}

} // namespace suture::hyperelastic
