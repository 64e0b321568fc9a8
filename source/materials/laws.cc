#include "materials/laws.h"

#include "materials/chain_rules.h"
#include "materials/differentiate.h"
#include "materials/laws/arruda_boyce.h"
#include "materials/laws/gent.h"
#include "materials/laws/mooney_rivlin.h"
#include "materials/laws/neo_hooke.h"
#include "materials/laws/ogden.h"
#include "materials/laws/st_venant_kirchhoff.h"
#include "materials/laws/yeoh.h"

namespace suture::hyperelastic {
namespace {

template <typename Law>
class InInvariants final : public InvariantEnergy {
public:
  explicit InInvariants(const Law &energy) : law(energy) {}

private:
  Derivatives<2> of_invariants(double first, double second) const override {
    return differentiate<2>([&](const auto &x) { return law(x[0], x[1]); }, {first, second});
  }

  Law law;
};

template <typename Law>
class InStretches final : public StretchEnergy {
public:
  explicit InStretches(Law energy) : law(std::move(energy)) {}

private:
  Derivatives<1> of_logarithm(double logarithm) const override {
    return differentiate<1>([&](const auto &x) { return law(x[0]); }, {logarithm});
  }

  Law law;
};

template <typename Law>
class InGreenStrain final : public GreenStrainEnergy {
public:
  explicit InGreenStrain(const Law &energy) : law(energy) {}

private:
  Derivatives<6> of_strain(const SixComponents<double> &strain) const override {
    return differentiate<6>(law, strain);
  }

  Law law;
};

template <template <typename> class Form, typename Law>
EnergyPointer make(const Law &law) {
  return std::make_shared<Form<Law>>(law);
}

} // namespace

std::string RubberLaw::coefficient_name(std::size_t index) const {
  return coefficient(index).name +
         (max_terms > 1 ? std::to_string(index / coefficients.size() + 1) : "");
}

const std::vector<RubberLaw> &rubber_laws() {
  using Kind = Coefficient::Kind;
  using C = const Coefficients &;
  static const std::vector<RubberLaw> laws = {
      {"neo-Hooke", {{"C10"}}, [](C c) { return make<InInvariants>(NeoHooke{c[0]}); }},
      {"Mooney-Rivlin",
       {{"C10"}, {"C01"}},
       [](C c) {
         return make<InInvariants>(MooneyRivlin{c[0], c[1]});
       }},
      {"Yeoh",
       {{"C10"}, {"C20"}, {"C30"}},
       [](C c) {
         return make<InInvariants>(Yeoh{c[0], c[1], c[2]});
       }},
      {"Ogden",
       {{"mu"}, {"alpha", Kind::exponent, {-6, -2, 1, 2.5, 5, 10}}},
       [](C c) { return make<InStretches>(Ogden{c}); },
       6},
      {"Arruda-Boyce",
       {{"mu"}, {"lm", Kind::limit, {1.5, 3, 8}}},
       [](C c) {
         return make<InInvariants>(ArrudaBoyce{c[0], c[1]});
       }},
      {"Gent", {{"mu"}, {"Jm", Kind::limit, {3, 10, 30, 100, 300, 3000}}}, [](C c) {
         return make<InInvariants>(Gent{c[0], c[1]});
       }}};
  return laws;
}

EnergyPointer neo_hooke(double shear_modulus) {
  return make<InInvariants>(NeoHooke{shear_modulus / 2});
}

EnergyPointer st_venant_kirchhoff(double mu, double lambda) {
  return make<InGreenStrain>(StVenantKirchhoff{mu, lambda});
}

} // namespace suture::hyperelastic
