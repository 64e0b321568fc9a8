// The subsections Mesh and Subdomains.

#include "input/subsections.h"
#include "input/text.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace suture {

namespace {

constexpr int max_subdomains = 100000000;

/// A count such as 0.1*30 must come out whole, and an angle such as 2*pi no larger than it is.
std::string plain_number(double number) {
  const double whole = std::round(number);
  return fmt::format("{}", std::abs(number - whole) <= 1e-14 * std::abs(whole) ? whole : number);
}

/// deal.II takes only plain numbers, so expressions are worked out first.
std::string read_arguments(const Value &value) {
  std::vector<std::string> arguments = split(unquoted(value.text), ":");
  for (std::string &argument : arguments) {
    std::vector<std::string> rows = split(argument, ";");
    for (std::string &row : rows) {
      std::vector<std::string> items = split(row, ",");
      for (std::string &item : items)
        if (key_of(item) == "true" || key_of(item) == "false")
          item = key_of(item);
        else if (!item.empty())
          item = plain_number(value.part(item).number());
      row = join(items, ",");
    }
    argument = join(rows, "; ");
  }
  return trimmed(join(arguments, " : "));
}

std::vector<int> read_count(const Value &value) {
  std::vector<int> counts;
  if (key_of(value.text) == "automatic")
    return counts;
  double total = 1;
  for (const std::string &item : split(value.text, ",")) {
    if (item.size() == 3 && item[0] == '0')
      value.refuse("Write the number without a thousands separator.");
    counts.push_back(value.part(item).integer(1, max_subdomains));
    total *= counts.back();
  }
  if (counts.size() != 1 && static_cast<int>(counts.size()) != value.scope.dimension)
    value.refuse(fmt::format("{} is neither a total nor {} numbers of boxes.",
                             in_quotes(value.text), value.scope.dimension));
  if (total > max_subdomains)
    value.refuse(fmt::format("There may be at most {} subdomains.", max_subdomains));
  return counts;
}

std::string write_count(const std::vector<int> &counts) {
  return counts.empty() ? "automatic" : fmt::format("{}", fmt::join(counts, ","));
}

} // namespace

void declare_mesh(Declarations &list, MeshSettings &mesh) {
  list.add(
      "File", mesh.file, patterns::input_path(),
      "A mesh from Gmsh, Abaqus or CalculiX, or in VTK or UCD format. The path starts from the "
      "folder of the file that names it. Give this or a generator.");
  list.add("Generator", mesh.generator, patterns::text("a name"),
           "A function of deal.II's GridGenerator, such as subdivided_hyper_rectangle.");
  list.add("Arguments", mesh.arguments,
           Pattern<std::string>{"arguments, separated by colons", read_arguments,
                                [](const std::string &text) { return text; }},
           "All arguments of the generator, in deal.II's syntax: 8,8,8 : 0,0,0 : 1,1,1 : true. The "
           "numbers may be expressions in the constants.");
  list.add("Simplices", mesh.simplices, patterns::boolean(),
           "Whether to split the cells into triangles or tetrahedra.");
  list.add("Refinements", mesh.refinements, patterns::integer(0, 20),
           "How often every cell is halved in each direction.");
  list.add("Distortion", mesh.distortion,
           patterns::number({[](double share) { return share >= 0 && share < 0.5; },
                             "at least 0 and below 0.5"}),
           "A seeded random shift of the inner vertices, as a share of the cell size.");
  list.add("Transform", mesh.transform, patterns::vector(),
           "The new position of the node at x, y, z. Boxes are cut before the mesh is moved; "
           "everything else sees the moved mesh.");
  list.add("Adaptive cycles", mesh.adaptive_cycles, patterns::integer(0, 100),
           "How often to solve, estimate the error and refine the cells where it is largest. The "
           "results are those of the last mesh. Only for quadrilaterals and hexahedra.");
  list.add("Error target", mesh.error_target,
           patterns::number(
               {[](double share) { return share >= 0 && share < 1; }, "at least 0 and below 1"}),
           "The adaptive cycles end once the error estimate is below this, such as 0.01 for 1%.");
}

void read_mesh_settings(const Section &section, Reading &reading) {
  MeshSettings &mesh = reading.settings.mesh;
  mesh.origin = section.origin();
  Declarations list;
  declare_mesh(list, mesh);
  reading.read(section, list);
  mesh.generator = replaced(mesh.generator, "GridGenerator::", "");
  // deal.II's names are in lower case, but for these letters.
  mesh.generator = replaced(lowercase(mesh.generator), "hyper_l", "hyper_L");
  if (mesh.file.empty() && mesh.generator.empty())
    section.refuse("There is no mesh. Set File or Generator.");
  if (!mesh.file.empty() && !mesh.generator.empty())
    section.refuse("Both File and Generator are set. Leave one of them empty.");
  if (mesh.error_target > 0 && mesh.adaptive_cycles == 0)
    section.refuse("An Error target needs Adaptive cycles, the most times that the mesh may be "
                   "refined to reach it.");
}

void declare_subdomains(Declarations &list, SubdomainSettings &subdomains) {
  list.add(
      "Partitioner", subdomains.partitioner,
      patterns::choice<Partitioner>({"automatic", "METIS", "METIS by material", "boxes"}),
      "How the mesh is cut. Automatic is boxes if Count has a number for each dimension, METIS "
      "if it is a total, and otherwise whichever cuts the mesh better. METIS by material keeps "
      "each subdomain within one material.");
  list.add("Count", subdomains.count,
           Pattern<std::vector<int>>{"automatic, a total, or a number for each dimension",
                                     read_count, write_count},
           "The number of subdomains, such as 64 or 4,4,4; METIS takes the product, and boxes "
           "factor a total. It is "
           "independent of the number of ranks. Automatic picks the size that solves fastest.");
}

void read_subdomains(const Section &section, Reading &reading) {
  SubdomainSettings &subdomains = reading.settings.subdomains;
  subdomains.origin = section.origin();
  Declarations list;
  declare_subdomains(list, subdomains);
  reading.read(section, list);
  if (subdomains.partitioner == Partitioner::metis ||
      subdomains.partitioner == Partitioner::metis_by_material)
    for (std::vector<int> &count = subdomains.count; count.size() > 1; count.pop_back())
      count[0] *= count.back();
}

} // namespace suture
