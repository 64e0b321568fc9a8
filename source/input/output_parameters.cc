// The subsection Output.

#include "input/subsections.h"
#include "input/text.h"
#include <suture/errors.h>

#include <filesystem>

namespace suture {

namespace {

namespace fs = std::filesystem;

std::string default_directory(const std::string &case_file) {
  const std::string name = fs::path(case_file).stem();
  return "output/" + (name.find_first_not_of('.') == std::string::npos ? "case" : name);
}

/// As the subsection Boundaries spells it.
std::string rigid_boundary_named(const std::string &name, const std::string &origin,
                                 const std::vector<BoundarySettings> &boundaries) {
  std::vector<std::string> names;
  for (const BoundarySettings &boundary : boundaries) {
    names.push_back(boundary.name);
    if (key_of(boundary.name) != key_of(name))
      continue;
    if (!boundary.rigid)
      throw InputError(origin +
                       ": Only a rigid boundary has a stiffness matrix. Set Rigid = true in " +
                       boundary.origin + ".");
    return boundary.name;
  }
  throw InputError(origin + ": There is no boundary " + in_quotes(name) + ". " +
                   suggestion(name, names));
}

} // namespace

void declare_output(Declarations &list, OutputSettings &output,
                    std::vector<Expression> &exact_velocity) {
  list.add("Directory", output.directory,
           Pattern<std::string>{"a path",
                                [](const Value &value) { return resolve_path(value.text, ""); },
                                [](const std::string &path) {
                                  return path.empty() ? path : fs::absolute(path).string();
                                }},
           "Where results go, from the working directory. Empty means output/ and the name of the "
           "case.");
  list.add("Fields", output.fields, patterns::boolean(),
           "Whether to write the files for ParaView.");
  list.add("Format", output.format, patterns::choice<FieldFormat>({"pvtu", "vtu", "xdmf"}),
           "Of the files for ParaView: pvtu has a piece for each rank and is the smallest, vtu is "
           "one file, and xdmf keeps its data in one HDF5 file.");
  list.add("Probes", output.probes, patterns::points(),
           "Points at which the solution is reported.");
  list.add("Stiffness matrix", output.stiffness_matrix, patterns::text("a name"),
           "A rigid boundary whose stiffness about its reference point is reported: 6 x 6, or "
           "3 x 3 in 2D.");
  list.add("Exact displacement", output.exact_displacement, patterns::vector(),
           "A known solution, against which error norms are reported.");
  list.add("Exact velocity", exact_velocity, patterns::vector(),
           "Takes the place of Exact displacement in Stokes flow.");
  list.add("Exact pressure", output.exact_pressure, patterns::expression(),
           "The known pressure, which is positive in compression.");
}

void read_output(const Section &section, Reading &reading) {
  OutputSettings &output = reading.settings.output;
  output.origin = section.origin();
  std::vector<Expression> exact_velocity;
  Declarations list;
  declare_output(list, output, exact_velocity);
  Section completed = section;
  completed.supply("Directory", default_directory(reading.settings.file));
  reading.read(completed, list);
  if (output.directory.empty())
    section.refuse("The Directory has no name.");
  if (!output.stiffness_matrix.empty())
    output.stiffness_matrix =
        rigid_boundary_named(output.stiffness_matrix, section.find("Stiffness matrix")->origin(),
                             reading.settings.boundaries);
  if (reading.scope.is_flow) {
    reading.refuse_for_model(section, "Exact displacement", "Exact velocity");
    output.exact_displacement = exact_velocity;
  } else
    reading.refuse_for_model(section, "Exact velocity", "Exact displacement");
}

} // namespace suture
