// The subsection Materials.

#include "input/law_parameters.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>

namespace suture {

namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

LameParameters from_shear_and_ratio(double mu, double nu) {
  return {mu, nu == 0.5 ? infinity : 2 * mu * nu / (1 - 2 * nu)};
}

LameParameters from_shear_and_bulk(double mu, double bulk) { return {mu, bulk - 2 * mu / 3}; }

LameParameters from_law(const hyperelastic::InitialModuli &own, const MaterialSettings &material,
                        const Point &at) {
  const double by_default = material.law->formula ? 0 : infinity;
  const double added = material.bulk_modulus ? (*material.bulk_modulus)(at) : by_default;
  const LameParameters lame = from_shear_and_bulk(own.shear, own.bulk + added);
  // A lambda that is only rounding must not call for a pressure.
  return {lame.mu, std::abs(lame.lambda) < 1e-13 * lame.mu ? 0 : lame.lambda};
}

/// Moduli that contradict each other give a shear or bulk modulus that is not positive.
LameParameters convert(const MaterialSettings &material, const Point &at) {
  if (material.law && material.law->initial)
    return from_law(*material.law->initial, material, at);
  const auto &youngs = material.youngs_modulus;
  const auto &shear = material.shear_modulus;
  const auto &bulk = material.bulk_modulus;
  if (material.poissons_ratio) {
    const double nu = (*material.poissons_ratio)(at);
    if (bulk)
      return from_shear_and_ratio(3 * (*bulk)(at) * (1 - 2 * nu) / (2 * (1 + nu)), nu);
    return from_shear_and_ratio(shear ? (*shear)(at) : youngs.value()(at) / (2 * (1 + nu)), nu);
  }
  if (!youngs)
    return from_shear_and_bulk(shear.value()(at), bulk.value()(at));
  const double e = (*youngs)(at);
  if (bulk)
    return from_shear_and_bulk(e / (3 - e / (3 * (*bulk)(at))), (*bulk)(at));
  const double mu = shear.value()(at);
  const double nu = e / (2 * mu) - 1;
  // E = 3 mu means an incompressible material, however the quotient was rounded.
  return from_shear_and_ratio(mu, std::abs(nu - 0.5) < 1e-15 ? 0.5 : nu);
}

void check_solid(const Section &section, const MaterialSettings &material, const Reading &reading) {
  reading.refuse_for_model(section, "Viscosity", "Young's modulus and Poisson's ratio");
  const int n_moduli = (material.youngs_modulus ? 1 : 0) + (material.shear_modulus ? 1 : 0) +
                       (material.bulk_modulus ? 1 : 0);
  if (n_moduli + (material.poissons_ratio ? 1 : 0) > 2)
    section.refuse("Give only two of Young's modulus, Poisson's ratio, Shear modulus and Bulk "
                   "modulus.");
}

void complete_fluid(const Section &section, MaterialSettings &material,
                    const std::optional<Expression> &viscosity, const Reading &reading) {
  for (const char *name : {"Young's modulus", "Poisson's ratio", "Shear modulus", "Bulk modulus"})
    reading.refuse_for_model(section, name, "Viscosity");
  if (section.gives("Thermal expansion"))
    section.refuse("Thermal expansion does not apply to Model = Stokes. Remove it.");
  material.shear_modulus = viscosity;
  material.poissons_ratio = 0.5;
}

int count_moduli(const Section &section) {
  int n_moduli = has_own_stiffness(section) ? 2 : 0;
  for (const char *name : {"Young's modulus", "Shear modulus", "Bulk modulus", "Viscosity"})
    n_moduli += section.gives(name) ? 1 : 0;
  return n_moduli;
}

/// Supplies the defaults that depend on what else is given.
Section with_defaults(const Section &section, bool is_flow) {
  Section completed = section;
  const int n_moduli = count_moduli(section);
  if (n_moduli == 0)
    completed.supply(is_flow ? "Viscosity" : "Young's modulus", "1");
  if (n_moduli < 2 && !is_flow)
    completed.supply("Poisson's ratio", "0.3");
  return completed;
}

bool is_uniform(const MaterialSettings &material) {
  for (const auto *quantity : {&material.youngs_modulus, &material.poissons_ratio,
                               &material.shear_modulus, &material.bulk_modulus})
    if (*quantity && !(*quantity)->is_constant())
      return false;
  return true;
}

void read_material(const Section &section, Reading &reading) {
  MaterialSettings &material = reading.settings.materials.emplace_back();
  material.name = section.name();
  material.origin = section.origin();
  std::optional<Expression> viscosity;
  Declarations list;
  declare_material(list, material, viscosity);
  LawValues law;
  declare_law(list, law);
  declare_material_loads(list, reading.common_loads.body_forces.emplace_back(),
                         reading.common_loads.temperature_changes.emplace_back());
  reading.read(with_defaults(section, reading.scope.is_flow), list);
  complete_law(section, law, material, reading);
  if (reading.scope.is_flow)
    complete_fluid(section, material, viscosity, reading);
  else
    check_solid(section, material, reading);
  if (is_uniform(material))
    material.lame_parameters({});
  check_material_loads(section, material, reading);
}

/// A modulus of 1 suits a study without units. Beside one that is given, it was likely forgotten.
void warn_of_default_moduli(const std::vector<Section> &materials, Reading &reading) {
  const auto given = std::find_if(materials.begin(), materials.end(),
                                  [](const Section &other) { return count_moduli(other) > 0; });
  for (const Section &material : materials)
    if (given != materials.end() && count_moduli(material) == 0)
      reading.settings.warnings.push_back(
          fmt::format("{}: Its {} is not given, so it is 1, while {} has a value of its own. Give "
                      "one here too.",
                      material.origin(), reading.scope.is_flow ? "Viscosity" : "Young's modulus",
                      in_quotes(given->name())));
}

} // namespace

LameParameters MaterialSettings::lame_parameters(const Point &centre) const {
  const LameParameters lame = convert(*this, centre);
  if (std::isnormal(lame.mu) && lame.mu > 0 && lame.lambda + 2 * lame.mu / 3 > 0)
    return lame;
  const std::string place =
      is_uniform(*this) ? "" : fmt::format(" at ({:g})", fmt::join(centre, ", "));
  const char *const cause =
      bulk_modulus && poissons_ratio
          ? "With a Bulk modulus, Poisson's ratio must be below 0.5 and the modulus finite. For an "
            "incompressible material give Young's modulus or Shear modulus."
          : "They must give a Poisson's ratio above -1 and at most 0.5.";
  throw InputError(fmt::format("{}: The moduli describe no material{}. {}", origin, place, cause));
}

void declare_material(Declarations &list, MaterialSettings &material,
                      std::optional<Expression> &viscosity) {
  list.add("Regions", material.regions, patterns::regions(),
           "The mesh's regions of cells that are of this material. Empty means every cell.");
  list.add("Where", material.where, patterns::condition(),
           "Narrows the material to the cells whose centre satisfies this. A later material "
           "overrides an earlier one.");
  list.add("Young's modulus", material.youngs_modulus, patterns::expression(ranges::positive),
           "Any two of this, Poisson's ratio, Shear modulus and Bulk modulus define a solid. All "
           "are evaluated at cell centres. It is 1 if no modulus is given.");
  list.add("Poisson's ratio", material.poissons_ratio, patterns::expression(ranges::poissons_ratio),
           "0.5 is exactly incompressible. It is 0.3 unless two moduli are given.");
  list.add("Shear modulus", material.shear_modulus, patterns::expression(ranges::positive),
           "The Lame parameter mu.");
  list.add("Bulk modulus", material.bulk_modulus,
           patterns::expression({[](double bulk) { return bulk > 0; }, "positive or inf"}),
           "lambda + 2 mu / 3, in plane strain too. The value inf is exactly incompressible.");
  list.add(
      "Viscosity", viscosity, patterns::expression(ranges::positive),
      "The dynamic viscosity of Stokes flow, evaluated at cell centres. It is 1 if not given.");
  list.add("Density", material.density, patterns::expression(ranges::not_negative),
           "Mass for each unit of volume, on which Gravity acts.");
  list.add("Thermal expansion", material.thermal_expansion, patterns::expression(),
           "The linear coefficient: the free strain for each degree of Temperature change.");
  list.add("Element", material.element,
           patterns::choice<Element>({"automatic", "Q2", "Q2-P0"},
                                     {Element::automatic, Element::q2, Element::q2_p0}),
           "An element for this material's cells, in place of the case's.");
}

void declare_gravity(Declarations &list, std::vector<Expression> &gravity) {
  list.add("Gravity", gravity, patterns::of_time(patterns::vector()),
           "An acceleration. Its product with each material's Density adds to the Body force.");
}

void declare_material_loads(Declarations &list, std::vector<Expression> &body_force,
                            std::optional<Expression> &temperature_change) {
  list.add("Body force", body_force, patterns::of_time(patterns::vector()),
           "Force for each unit of volume.");
  list.add("Temperature change", temperature_change, patterns::of_time(patterns::expression()),
           "The rise above the temperature at which the material is free of stress.");
}

void check_material_loads(const Section &section, const MaterialSettings &material,
                          const Reading &reading) {
  if (!section.gives("Temperature change"))
    return;
  if (reading.scope.is_flow)
    section.refuse("Temperature change does not apply to Model = Stokes. Remove it.");
  if (!material.thermal_expansion)
    throw InputError(fmt::format("{}: It has no effect, since the material has no Thermal "
                                 "expansion. Give one, which may be 0.",
                                 section.find("Temperature change")->origin()));
}

void check_gravity(const Section &section, const Settings &settings) {
  for (const MaterialSettings &material : settings.materials)
    if (section.gives("Gravity") && !material.density)
      throw InputError(fmt::format("{}: The material {} has no Density for it to act on. Give one, "
                                   "which may be 0.",
                                   section.find("Gravity")->origin(), in_quotes(material.name)));
}

void read_materials(const Section &section, Reading &reading) {
  section.check_only_subsections();
  if (section.subsections().empty())
    section.refuse("There is no material. Add a subsection for one, with a name of your own.");
  for (const Section &material : section.subsections()) {
    reading.used.enter(material.name());
    read_material(material, reading);
    reading.used.leave();
  }
  warn_of_default_moduli(section.subsections(), reading);
}

} // namespace suture
