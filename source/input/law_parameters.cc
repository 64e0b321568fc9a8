#include "input/law_parameters.h"

#include "input/formula_syntax.h"
#include "input/law_warnings.h"
#include "input/material_fit.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace suture {
namespace {

using namespace hyperelastic;

constexpr const char *neo_hooke_name = "neo-Hooke";
constexpr const char *st_venant_name = "St Venant-Kirchhoff";
constexpr const char *custom_name = "custom";

/// Beside the shear modulus, a stress or modulus below this comes from rounding in typed constants.
constexpr double negligible = 1e-5;

using Names = std::vector<const char *>;
/// For each Mode.
constexpr const char *data_names[] = {"Uniaxial data", "Planar data", "Biaxial data"};
const Names coefficient_sources = {"Coefficients", data_names[0], data_names[1], data_names[2]};
const Names custom_parameters = {"Energy", "Fibre direction"};
const Names shear_constants = {"Young's modulus", "Poisson's ratio", "Shear modulus"};

int count_given(const Section &section, const Names &names) {
  return static_cast<int>(std::count_if(names.begin(), names.end(),
                                        [&](const char *name) { return section.gives(name); }));
}

void refuse_any(const Section &section, const Names &names, const std::string &cause) {
  for (const char *name : names)
    if (section.gives(name))
      throw InputError(section.find(name)->origin() + ": " + cause);
}

Pattern<std::string> law_pattern() {
  std::vector<std::string> names;
  for (const RubberLaw &law : rubber_laws())
    names.push_back(law.name);
  names.insert(names.end(), {st_venant_name, custom_name});
  return {patterns::describe_choice(names),
          [=](const Value &value) { return names[value.choice(names)]; }};
}

std::vector<Expression> read_direction(const Value &value) {
  // The fibres of a body of revolution may run round it.
  Scope scope = value.scope;
  if (const auto items = split(value.text, ";"); items.size() > 2 && !items[2].empty())
    scope.dimension = 3;
  return patterns::vector().read({value.text, value.origin, value.folder, scope});
}

std::string expected_coefficients(const RubberLaw &law) {
  const std::size_t n_terms_shown = law.max_terms > 1 ? 2 : 1;
  std::vector<std::string> names;
  names.reserve(n_terms_shown * law.coefficients.size());
  for (std::size_t i = 0; i < n_terms_shown * law.coefficients.size(); ++i)
    names.push_back(law.coefficient_name(i));
  return join(names, "; ") +
         (law.max_terms > 1 ? fmt::format("; ... for 1 to {} terms", law.max_terms) : "");
}

void check_coefficients(const RubberLaw &law, const Coefficients &values,
                        const std::string &origin) {
  const std::size_t in_term = law.coefficients.size();
  if (values.size() % in_term != 0 || values.size() > law.max_terms * in_term)
    throw InputError(fmt::format(
        "{}: {} takes {}, but {} given.", origin, law.name, expected_coefficients(law),
        values.size() == 1 ? "1 number is" : fmt::format("{} numbers are", values.size())));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const Coefficient::Kind kind = law.coefficient(i).kind;
    if (kind == Coefficient::Kind::exponent && values[i] == 0)
      throw InputError(fmt::format("{}: {} must not be 0. Leave out a term that is not needed.",
                                   origin, law.coefficient_name(i)));
    if (kind == Coefficient::Kind::limit && values[i] <= 0)
      throw InputError(fmt::format("{}: {} must be positive.", origin, law.coefficient_name(i)));
  }
}

std::map<Mode, DataFile> data_files_of(const Section &section, const LawValues &values) {
  std::map<Mode, DataFile> files;
  for (const Mode mode : all_modes)
    if (const auto i = static_cast<std::size_t>(mode); section.gives(data_names[i]))
      files[mode] = {values.data_files[i], section.find(data_names[i])->origin()};
  return files;
}

void complete_rubber(const Section &section, const LawValues &values, LawSettings &law) {
  const RubberLaw &rubber = *std::find_if(rubber_laws().begin(), rubber_laws().end(),
                                          [&](const RubberLaw &r) { return r.name == law.name; });
  if (count_given(section, coefficient_sources) == 0) {
    const int n_constants = count_given(section, shear_constants) + //
                            count_given(section, {"Bulk modulus"});
    if (law.name == neo_hooke_name && n_constants >= 2)
      return;
    section.refuse(fmt::format("{} needs its Coefficients ({}), or test data to fit them to{}.",
                               law.name, expected_coefficients(rubber),
                               law.name == neo_hooke_name ? ", or two elastic constants" : ""));
  }
  refuse_any(section, shear_constants,
             fmt::format("{} takes its stiffness from its coefficients. Remove this. To make the "
                         "material compressible, give a Bulk modulus.",
                         law.name));
  law.rubber = &rubber;
  law.coefficients = values.coefficients;
  if (!values.coefficients.empty())
    check_coefficients(rubber, values.coefficients, section.find("Coefficients")->origin());
  if (const auto files = data_files_of(section, values); !files.empty()) {
    law.fit = std::make_shared<MaterialFit>(
        fit_to_files(rubber, files, values.coefficients, section.origin()));
    law.coefficients = law.fit->coefficients;
  }
  law.initial = initial_moduli(*rubber.energy(law.coefficients));
  law.initial->bulk = 0;
  if (!std::isnormal(law.initial->shear) || law.initial->shear < 0)
    section.refuse(fmt::format("The {}coefficients give an initial shear modulus of {:g}, but it "
                               "must be positive.",
                               law.fit ? "fitted " : "", law.initial->shear));
}

Argument argument_of(const MaterialSettings &material, const Point &centre) {
  return material.bulk_modulus && std::isinf((*material.bulk_modulus)(centre)) ? Argument::isochoric
                                                                               : Argument::whole;
}

void check_rest(const Section &section, const InitialModuli &initial, Reading &reading) {
  const std::string origin = section.find("Energy")->origin();
  if (!std::isfinite(initial.shear + initial.bulk))
    throw InputError(origin + ": It has no value or no second derivative at rest, where I1 = I2 = "
                              "3, J = I4 = 1, and the strains are 0.");
  const double scale = std::abs(initial.bulk) + std::abs(initial.shear);
  if (initial.shear <= 1e-13 * scale)
    throw InputError(origin + ": It does not resist shear at rest. Its initial shear modulus must "
                              "be positive.");
  const double tolerance = negligible * initial.shear;
  if (!section.gives("Bulk modulus") &&
      (initial.bulk < tolerance || std::abs(trace(initial.stress)) > negligible * scale))
    throw InputError(origin + ": It does not hold the volume at rest. Add a term in J, or give a "
                              "Bulk modulus, which is inf for J = 1.");
  double stress = 0;
  for (const double entry : initial.stress.entries)
    stress = std::max(stress, std::abs(entry));
  if (stress > tolerance)
    reading.settings.warnings.push_back(
        fmt::format("{}: It gives a stress of {:.3g} at rest, so the body deforms without a load. "
                    "If you meant the isochoric invariants, write I1*J^(-2/3) and I2*J^(-4/3).",
                    origin, stress));
}

void complete_custom(const Section &section, const LawValues &values,
                     const MaterialSettings &material, LawSettings &law, Reading &reading) {
  if (!values.formula)
    section.refuse("Law = custom needs an Energy.");
  refuse_any(section, coefficient_sources,
             "A custom law has no coefficients. Remove this, and name the numbers of its Energy in "
             "Constants.");
  refuse_any(section, shear_constants,
             "A custom law takes its stiffness from its Energy. Remove this.");
  const bool has_fibres = values.formula->uses(Variable::i4);
  if (has_fibres && values.fibre_direction.empty())
    section.refuse("The Energy names I4, so it needs a Fibre direction.");
  if (!has_fibres)
    refuse_any(section, {"Fibre direction"},
               "It has no effect, since the Energy does not name I4.");
  if (material.bulk_modulus && !material.bulk_modulus->is_constant())
    refuse_any(section, {"Bulk modulus"}, "For a custom law it must not depend on x, y or z.");
  law.formula = values.formula;
  law.fibre_direction = values.fibre_direction;
  // Averages over all directions do not depend on that of the fibres.
  const auto at_rest = [&](Argument argument) {
    return initial_moduli(*custom_energy(law.formula, {1, 0, 0}, argument));
  };
  law.initial = at_rest(argument_of(material, {}));
  law.initial->shear = at_rest(Argument::isochoric).shear;
  check_rest(section, *law.initial, reading);
}

Triple unit_fibre(const MaterialSettings &material, const Point &centre) {
  const std::vector<Expression> &components = material.law->fibre_direction;
  if (components.empty())
    return {1, 0, 0};
  Triple fibre{};
  for (std::size_t d = 0; d < components.size(); ++d)
    fibre[d] = components[d](centre);
  const double length = std::hypot(fibre[0], fibre[1], fibre[2]);
  if (!std::isnormal(length))
    throw InputError(fmt::format("{}: The Fibre direction is zero{}.", material.origin,
                                 material.law->varies_by_direction()
                                     ? fmt::format(" at ({:g})", fmt::join(centre, ", "))
                                     : ""));
  return {fibre[0] / length, fibre[1] / length, fibre[2] / length};
}

} // namespace

bool LawSettings::varies_by_direction() const {
  return std::any_of(fibre_direction.begin(), fibre_direction.end(),
                     [](const Expression &component) { return !component.is_constant(); });
}

EnergyPointer strain_energy(const MaterialSettings &material, const Point &centre) {
  const LawSettings *law = material.law.get();
  if (law != nullptr && law->rubber != nullptr)
    return law->rubber->energy(law->coefficients);
  if (law != nullptr && law->formula)
    return custom_energy(law->formula, unit_fibre(material, centre), argument_of(material, centre));
  const LameParameters lame = material.lame_parameters(centre);
  if (law != nullptr && law->name == st_venant_name)
    return st_venant_kirchhoff(lame.mu, std::isinf(lame.lambda) ? 0 : lame.lambda);
  return neo_hooke(lame.mu);
}

void declare_law(Declarations &list, LawValues &values) {
  list.add("Law", values.name, law_pattern(),
           "The energy at finite strain. Without one, a material is neo-Hookean with its shear and "
           "bulk moduli. St Venant-Kirchhoff takes the elastic constants.");
  list.add("Coefficients", values.coefficients, patterns::numbers(),
           "Those of the Law, as in Abaqus: C10 for neo-Hooke, C10; C01 for Mooney-Rivlin, C10; "
           "C20; C30 for Yeoh, mu1; alpha1; ... for Ogden, mu; lm for Arruda-Boyce, and mu; Jm for "
           "Gent. The material is incompressible unless it has a Bulk modulus.");
  list.add(data_names[0], values.data_files[0], patterns::input_path(),
           "A CSV file of nominal stress against stretch or nominal strain, to which the Law is "
           "fitted. Coefficients, if given too, are only where the fit starts.");
  list.add(data_names[1], values.data_files[1], patterns::input_path(),
           "The same for a wide strip, which is also called pure shear.");
  list.add(data_names[2], values.data_files[2], patterns::input_path(),
           "The same for a sheet that is stretched equally in both directions.");
  list.add("Energy", values.formula,
           Pattern<std::shared_ptr<const Formula>>{
               "an expression in I1, I2, J, I4 and E11 to E33",
               [](const Value &value) { return std::make_shared<Formula>(read_formula(value)); }},
           "For Law = custom: the whole energy for each unit of undeformed volume, unless a Bulk "
           "modulus K adds K/2 (J - 1)^2.");
  list.add("Fibre direction", values.fibre_direction,
           Pattern<std::vector<Expression>>{patterns::vector().description, read_direction},
           "In the undeformed body, evaluated at cell centres. I4 is the squared stretch along it. "
           "In 2D it may have a third component.");
}

bool has_own_stiffness(const Section &section) {
  return section.gives("Energy") || count_given(section, coefficient_sources) > 0 ||
         (section.gives("Law") && key_of(unquoted(section.find("Law")->value)) == custom_name);
}

void complete_law(const Section &section, const LawValues &values, MaterialSettings &material,
                  Reading &reading) {
  if (reading.scope.is_flow)
    for (const Names &names : {Names{"Law"}, coefficient_sources, custom_parameters})
      refuse_any(section, names,
                 "This does not apply to Model = Stokes. Remove it, or change the model.");
  if (values.name != custom_name)
    refuse_any(section, custom_parameters, "This is for Law = custom. Set that, or remove this.");
  if (values.name.empty()) {
    refuse_any(section, coefficient_sources, "The material has no Law for this. Give one.");
    return;
  }
  const auto law = std::make_shared<LawSettings>();
  law->name = values.name;
  material.law = law;
  if (values.name == custom_name)
    complete_custom(section, values, material, *law, reading);
  else if (values.name == st_venant_name)
    refuse_any(section, coefficient_sources,
               "St Venant-Kirchhoff takes elastic constants, such as Young's modulus and Poisson's "
               "ratio. Remove this.");
  else
    complete_rubber(section, values, *law);
  if (!law->varies_by_direction())
    unit_fibre(material, {});
  for (const std::string &warning : law_warnings(material))
    reading.settings.warnings.push_back(warning);
}

void resolve_strain(const Section &top, Reading &reading) {
  Settings &settings = reading.settings;
  if (reading.strain == Strain::finite && reading.scope.is_flow)
    refuse_any(top, {"Strain"},
               "Finite strain does not apply to Model = Stokes. Remove it, or change the model.");
  settings.finite_strain = reading.strain == Strain::finite;
  for (const MaterialSettings &material : settings.materials) {
    if (!material.law)
      continue;
    settings.finite_strain = reading.strain != Strain::small;
    const std::optional<InitialModuli> &initial = material.law->initial;
    if (!settings.finite_strain && material.law->formula && initial &&
        initial->anisotropy > negligible * initial->shear)
      throw InputError(material.origin +
                       ": Its Energy is anisotropic or has a stress at rest, which Strain = small "
                       "cannot represent. Set Strain = finite.");
  }
}

} // namespace suture
