#include "input/settings.h"

#include "input/implied_method.h"
#include "input/law_parameters.h"
#include "input/model_geometry.h"
#include "input/subsections.h"
#include "input/sweep.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <cctype>

namespace suture {

namespace {

Pattern<Element> element_pattern() {
  return patterns::choice<Element>(
      {"automatic", "Q1", "Q2", "Q2-P0", "Q2-P1disc", "Q2-Q1", "P1", "P2", "P2b-P1disc", "P2-P1"});
}

Pattern<Geometry> geometry_pattern() {
  return patterns::choice<Geometry>({"automatic", "plane strain", "plane stress", "axisymmetric"});
}

bool is_identifier(const std::string &name) {
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 &&
         lowercase(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz_0123456789") ==
             std::string::npos;
}

Constants read_constants(const Value &value) {
  Scope scope;
  for (const std::string &definition : split(value.text, ";")) {
    if (definition.empty())
      continue;
    const std::size_t equals = definition.find('=');
    const std::string name = trimmed(definition.substr(0, equals));
    if (equals == std::string::npos || !is_identifier(name))
      value.refuse(in_quotes(definition) + " is not a definition such as n = 24.");
    if (is_reserved_name(name))
      value.refuse(in_quotes(name) + " already has a meaning in expressions.");
    if (scope.constants.count(name) > 0)
      value.refuse(in_quotes(name) + " is defined twice.");
    const Value right_side{trimmed(definition.substr(equals + 1)), value.origin + "/" + name, "",
                           scope};
    scope.constants.emplace(name, right_side.number());
  }
  return scope.constants;
}

void read_steps(const Section &section, Reading &reading) {
  StepSettings &steps = reading.settings.steps;
  steps.origin = section.origin();
  Declarations list;
  declare_steps(list, steps);
  reading.read(section, list);
}

/// Gravity needs it, and is written before the subsections.
double end_time_of(const Section &top, const Scope &scope) {
  Reading ahead;
  ahead.scope = scope;
  read_steps(top.subsection("Steps"), ahead);
  return ahead.settings.steps.end_time;
}

void read_top_level(const Section &top, const std::vector<std::string> &subsection_names,
                    Reading &reading) {
  Settings &settings = reading.settings;
  Declarations list;
  declare_top_level(list, settings, reading.scope.constants, reading.strain);
  Declarations vectors;
  declare_gravity(vectors, reading.common_loads.gravity);
  Declarations all = list;
  declare_gravity(all, reading.common_loads.gravity);
  top.check_names(all, subsection_names);
  top.read(list, reading.scope, reading.used);
  reading.scope.dimension = settings.dimension;
  reading.scope.is_flow = settings.model == Model::stokes;
  reading.scope.end_time = end_time_of(top, reading.scope);
  top.read(vectors, reading.scope, reading.used);
  if (settings.dimension == 3 && settings.geometry != Geometry::automatic)
    throw InputError(top.find("Geometry")->origin() +
                     ": This is for models in two dimensions. Set Dimension = 2, or remove it.");
  if (settings.dimension == 3 && settings.thickness != 1)
    throw InputError(top.find("Thickness")->origin() +
                     ": Only a plane model has a thickness. Set Dimension = 2, or remove it.");
  if (!reading.scope.is_flow && settings.viscous_form == ViscousForm::laplacian)
    throw InputError(top.find("Viscous form")->origin() +
                     ": The Laplacian form is for Model = Stokes only.");
}

} // namespace

std::string name_of(Element element) { return element_pattern().write(element); }

std::string name_of(Geometry geometry) { return geometry_pattern().write(geometry); }

void declare_steps(Declarations &list, StepSettings &steps) {
  constexpr int max_outputs = 100000;
  list.add("End time", steps.end_time, patterns::number(ranges::positive),
           "A load or prescribed value that names time is taken as written. Every other one grows "
           "linearly up to this time.");
  list.add("Outputs", steps.n_outputs, patterns::integer(1, max_outputs),
           "The number of evenly spaced times at which results are written. The program picks the "
           "steps between them.");
}

void declare_top_level(Declarations &list, Settings &settings, Constants &constants,
                       Strain &strain) {
  list.add("Constants", constants,
           Pattern<Constants>{"definitions such as n = 24; h = 1/n", read_constants},
           "Named numbers for use in every expression and number, and in a generator's arguments. "
           "Each may use those before it.");
  list.add("Dimension", settings.dimension, patterns::integer(2, 3),
           "The dimension of the mesh. In two dimensions, Geometry says what it stands for.");
  list.add("Geometry", settings.geometry, geometry_pattern(),
           "In 2D: a long body, a thin sheet, or a body of revolution with x as the radius and y "
           "as the axis. Automatic follows the element type of an .inp file, and is otherwise "
           "plane strain.");
  list.add("Thickness", settings.thickness, patterns::number(ranges::positive),
           "Of a plane model. Total forces, reactions and energies refer to it.");
  list.add("Model", settings.model, patterns::choice<Model>({"elasticity", "Stokes"}),
           "An elastic solid, or slow incompressible flow.");
  list.add("Strain", strain, patterns::choice<Strain>({"automatic", "small", "finite"}),
           "Finite allows large strains and rotations. Automatic is finite if a material has a "
           "Law. With small, a law gives its initial moduli.");
  list.add(
      "Element", settings.element, element_pattern(),
      "The finite element: Q for quadrilaterals and hexahedra, P for triangles and tetrahedra, "
      "and after the dash the pressure. Automatic is Q2-P1disc or P2b-P1disc, which do not "
      "lock. Elements without a pressure need a Poisson's ratio below 0.5.");
  list.add("Viscous form", settings.viscous_form,
           patterns::choice<ViscousForm>({"symmetric", "Laplacian"}),
           "For Stokes flow: 2 mu eps(u):eps(v), or mu grad(u):grad(v). They differ in what a "
           "traction means, and where the viscosity varies.");
}

void Reading::read(const Section &section, const Declarations &declarations) {
  section.check_names(declarations, {});
  section.read(declarations, scope, used);
}

void Reading::refuse_for_model(const Section &section, const std::string &name,
                               const std::string &instead) const {
  if (section.gives(name))
    throw InputError(fmt::format("{}: This does not apply to Model = {}. Set {}, or change the "
                                 "model.",
                                 section.find(name)->origin(),
                                 scope.is_flow ? "Stokes" : "elasticity", instead));
}

Settings make_settings(const Statements &statements, const std::string &file) {
  if (statements.empty())
    throw InputError(file + ": The file is empty. \"suture --print-parameters\" prints a case to "
                            "start from.");
  const std::pair<const char *, void (*)(const Section &, Reading &)> readers[] = {
      {"Mesh", read_mesh_settings},    {"Materials", read_materials},
      {"Boundaries", read_boundaries}, {"Obstacles", read_obstacles},
      {"Steps", read_steps},           {"Load cases", read_load_cases},
      {"Subdomains", read_subdomains}, {"Solver", read_solver},
      {"Output", read_output}};
  std::vector<std::string> names;
  for (const auto &[name, read] : readers)
    names.emplace_back(name);

  const Section top(statements, file);
  Reading reading;
  reading.settings.file = file;
  read_top_level(top, names, reading);
  for (const auto &[name, read] : readers) {
    reading.used.enter(name);
    read(top.subsection(name), reading);
    reading.used.leave();
  }
  resolve_strain(top, reading);
  check_gravity(top, reading.settings);
  if (reading.settings.geometry != Geometry::automatic)
    adopt_geometry(reading.settings, reading.settings.geometry);
  reading.settings.solver = for_subdomains(reading.settings.solver, reading.settings.subdomains);
  reading.settings.as_parameter_file = reading.used.text();
  return std::move(reading.settings);
}

Settings parse_settings(const std::string &text, const std::vector<std::string> &overrides,
                        const std::string &file) {
  Statements statements = parse_statements(text, file);
  for (const std::string &assignment : overrides)
    apply_override(statements, assignment);
  const Sweep sweep(std::move(statements));
  if (sweep.has_axes())
    throw InputError(file + ": A single run is needed here, not a sweep.");
  return make_settings(sweep.statements_of(0), file);
}

} // namespace suture
