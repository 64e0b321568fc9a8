#include "input/reference.h"

#include "input/law_parameters.h"
#include "input/text.h"

#include <fmt/format.h>

#include <map>

namespace suture {

namespace {

struct Chapter {
  /// Empty for the top level.
  std::string subsection;
  std::string introduction;
  /// For subsections that the user names: the name in the documented case.
  std::string example_name;
  std::map<std::string, std::string> example_values;
  /// The documented case shows its parameters in comments only.
  bool is_unused = false;
  Declarations declarations = {};
};

/// The declarations, bound to default values.
class Manual {
public:
  Manual() {
    Declarations &top_level = add({"", "", "", {}});
    declare_top_level(top_level, settings, constants, strain);
    declare_gravity(top_level, vector);
    declare_mesh(add({"Mesh",
                      "A mesh is read from a file or generated.",
                      "",
                      {{"Generator", "subdivided_hyper_rectangle"},
                       {"Arguments", "8,8,8 : 0,0,0 : 1,1,1 : true"}}}),
                 settings.mesh);
    add_materials();
    add_boundaries();
    add_obstacles();
    declare_steps(add({"Steps",
                       "How the load is applied at finite strain or with obstacles. A linear run "
                       "solves for the end time alone.",
                       "",
                       {}}),
                  settings.steps);
    add({"Load cases",
         "Optional: one subsection for each load case, with a name of your own. It may set "
         "Gravity, Body force and Temperature change in Materials/NAME, and the loads and "
         "prescribed values in Boundaries/NAME and Obstacles/NAME. It inherits the rest. All load "
         "cases share one "
         "set-up.",
         "",
         {}});
    declare_subdomains(add({"Subdomains", "Nothing here changes the answer.", "", {}}),
                       settings.subdomains);
    declare_solver(add({"Solver", "Nothing here changes the answer beyond the tolerance.", "", {}}),
                   settings.solver);
    declare_output(add({"Output", "What a run reports.", "", {}}), settings.output, vector);
  }

  std::vector<Chapter> chapters;

private:
  Declarations &add(Chapter chapter) {
    return chapters.emplace_back(std::move(chapter)).declarations;
  }

  void add_materials() {
    Declarations &list =
        add({"Materials",
             "One subsection for each material, with a name of your own. Every cell needs one.",
             "rubber",
             {{"Young's modulus", "1"}, {"Poisson's ratio", "0.5"}, {"Body force", "0; 0; -1"}}});
    declare_material(list, material, viscosity);
    declare_law(list, law);
    declare_material_loads(list, vector, scalar);
  }

  void add_boundaries() {
    Declarations &list = add({"Boundaries",
                              "One subsection for each boundary condition, with a name of your "
                              "own. A surface with no condition is free of traction.",
                              "clamp",
                              {{"Regions", "0"}, {"Displacement", "0; 0; 0"}}});
    declare_boundary(list, boundary);
    declare_boundary_values(list, boundary_values);
  }

  void add_obstacles() {
    Declarations &list = add({"Obstacles",
                              "Optional: one subsection for each rigid body that the model may "
                              "touch, with a name of your own.",
                              "",
                              {},
                              true});
    declare_obstacle(list, obstacle);
    declare_obstacle_motion(list, obstacle_displacement);
  }

  Settings settings;
  Strain strain = Strain::automatic;
  LawValues law;
  ObstacleSettings obstacle;
  std::optional<VectorOfTime> obstacle_displacement;
  Constants constants;
  MaterialSettings material;
  std::optional<Expression> viscosity;
  std::optional<Expression> scalar;
  std::vector<Expression> vector;
  BoundarySettings boundary;
  BoundaryValues boundary_values;
};

void write_parameters(const Chapter &chapter, ParameterWriter &writer) {
  for (const Parameter &parameter : chapter.declarations.parameters()) {
    writer.blank_line();
    writer.comment(parameter.help);
    writer.comment("Takes: " + parameter.pattern);
    if (chapter.is_unused) {
      writer.comment("set " + parameter.name + " = " + parameter.default_value);
      continue;
    }
    const auto example = chapter.example_values.find(parameter.name);
    writer.set(parameter.name,
               example == chapter.example_values.end() ? parameter.default_value : example->second);
  }
}

std::string table_of(const Declarations &declarations) {
  if (declarations.parameters().empty())
    return "";
  std::string table = "\n| Parameter | Takes | Default | Meaning |\n|---|---|---|---|\n";
  for (const Parameter &parameter : declarations.parameters())
    table += fmt::format(
        "| `{}` | {} | {} | {} |\n", parameter.name, replaced(parameter.pattern, " | ", ", "),
        parameter.default_value.empty() ? "" : "`" + parameter.default_value + "`", parameter.help);
  return table;
}

} // namespace

std::string documented_case() {
  const Manual manual;
  ParameterWriter writer;
  writer.comment("A rubber cube, clamped on one side, under its own weight. All but the mesh, the "
                 "material and the boundary condition are defaults.");
  for (const Chapter &chapter : manual.chapters) {
    if (!chapter.subsection.empty()) {
      writer.enter(chapter.subsection);
      writer.comment(chapter.introduction);
    }
    if (!chapter.example_name.empty())
      writer.enter(chapter.example_name);
    write_parameters(chapter, writer);
    if (!chapter.example_name.empty())
      writer.leave();
    if (!chapter.subsection.empty())
      writer.leave();
  }
  return writer.text();
}

std::string parameter_reference() {
  const Manual manual;
  std::string page = "# Parameter reference\n\n"
                     "This page is the output of `suture --print-reference`. The syntax, "
                     "expressions, sweeps and load cases\nare described in "
                     "[Parameter files](parameter-files.md).\n";
  for (const Chapter &chapter : manual.chapters) {
    page += chapter.subsection.empty()
                ? "\n## Top level\n"
                : fmt::format("\n## {}\n\n{}\n", chapter.subsection, chapter.introduction);
    page += table_of(chapter.declarations);
  }
  return page;
}

} // namespace suture
