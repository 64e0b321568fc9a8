#include "materials/homogeneous.h"

#include <cmath>

namespace suture::hyperelastic {

const char *name_of(Mode mode) {
  constexpr const char *names[] = {"uniaxial", "planar", "biaxial"};
  return names[static_cast<int>(mode)];
}

Triple stretches_in(Mode mode, double stretch) {
  const double second = mode == Mode::uniaxial ? 1 / std::sqrt(stretch)
                        : mode == Mode::planar ? 1
                                               : stretch;
  return {stretch, second, 1 / (stretch * second)};
}

double nominal_stress(const StrainEnergy &energy, Mode mode, double stretch) {
  const Triple stretches = stretches_in(mode, stretch);
  const Matrix3 stress = energy.at(Deformation::of_stretches(stretches), Need::stress).stress;
  return stress(0, 0) - stress(2, 2) * stretches[2] / stretch;
}

bool is_stable(const StrainEnergy &energy, const Triple &stretches) {
  const State state = energy.at(Deformation::of_stretches(stretches));
  const auto by_logarithms = [&](int a, int b) {
    return stretches[a] *
           (stretches[b] * state.tangent(a, a, b, b) + (a == b ? state.stress(a, a) : 0));
  };
  // The third logarithm is minus the sum of the others.
  const auto reduced = [&](int a, int b) {
    return by_logarithms(a, b) - by_logarithms(a, 2) - by_logarithms(2, b) + by_logarithms(2, 2);
  };
  return !(reduced(0, 0) <= 0 || reduced(0, 0) * reduced(1, 1) <= reduced(0, 1) * reduced(1, 0));
}

std::optional<Triple> first_unstable(const StrainEnergy &energy, const Triple &stretches) {
  constexpr int n_steps = 500;
  const double mean = std::cbrt(stretches[0] * stretches[1] * stretches[2]);
  for (int step = 1; step <= n_steps; ++step) {
    Triple here{};
    for (int a = 0; a < 3; ++a)
      here[a] = std::pow(stretches[a] / mean, static_cast<double>(step) / n_steps);
    if (!is_stable(energy, here))
      return here;
  }
  return std::nullopt;
}

} // namespace suture::hyperelastic
