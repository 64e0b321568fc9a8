// Nastran's bulk data: what each card adds to the mesh. Cards may come in any order.

#include "mesh/files/nastran_input.h"
#include "mesh/files/node_orders.h"
#include "mesh/files/number_index.h"
#include "mesh/files/readers.h"
#include "mesh/files/rigid_motion.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

namespace suture::mesh_files {
namespace {

constexpr std::size_t max_listed_cards = 30;
constexpr int max_system_depth = 100;

struct ElementCard {
  ElementFamily family;
  /// Other data follow the nodes.
  std::size_t max_nodes;
};

const ElementCard *element_card(const std::string &name) {
  using Family = ElementFamily;
  // The names that end in "_" are meshio's.
  static const std::map<std::string, ElementCard> cards{{"CBAR", {Family::line, 2}},
                                                        {"CBEAM", {Family::line, 2}},
                                                        {"CROD", {Family::line, 2}},
                                                        {"CTRIA3", {Family::triangle, 3}},
                                                        {"CTRIAR", {Family::triangle, 3}},
                                                        {"CTRIA6", {Family::triangle, 6}},
                                                        {"CQUAD4", {Family::quadrilateral, 4}},
                                                        {"CQUADR", {Family::quadrilateral, 4}},
                                                        {"CQUAD8", {Family::quadrilateral, 8}},
                                                        {"CQUAD", {Family::quadrilateral, 9}},
                                                        {"CQUAD9", {Family::quadrilateral, 9}},
                                                        {"CTETRA", {Family::tetrahedron, 10}},
                                                        {"CTETRA_", {Family::tetrahedron, 10}},
                                                        {"CPYRAM", {Family::pyramid, 13}},
                                                        {"CPYRA", {Family::pyramid, 13}},
                                                        {"CPYRA_", {Family::pyramid, 13}},
                                                        {"CPENTA", {Family::prism, 15}},
                                                        {"CPENTA_", {Family::prism, 15}},
                                                        {"CHEXA", {Family::hexahedron, 20}},
                                                        {"CHEXA_", {Family::hexahedron, 20}}};
  const auto found = cards.find(name);
  return found == cards.end() ? nullptr : &found->second;
}

/// Whether a card gives only materials, supports, loads or settings.
bool is_analysis_card(const std::string &name) {
  for (const char *start :
       {"ACCEL", "CORD",   "DAREA",   "DLOAD",   "EIG",    "FORCE",  "FREQ",   "GRAV",
        "LOAD",  "LSEQ",   "MAT",     "MDLPRM",  "MOMENT", "NLPARM", "NLSTEP", "PARAM",
        "PLOAD", "PLOTEL", "PLPLANE", "PLSOLID", "PPLANE", "PSHELL", "PSOLID", "RFORCE",
        "RLOAD", "SET",    "SPC",     "SUPORT",  "TAB",    "TEMP",   "TLOAD",  "TSTEP"})
    if (starts_with(name, start))
      return true;
  return false;
}

/// A CORD2R, CORD2C or CORD2S.
struct CoordinateSystem {
  char type;
  std::int64_t reference;
  /// The origin, a point on the z axis and one in the x-z plane.
  std::array<Location, 3> points;
  Place place;
  std::optional<RigidMotion> frame;
};

Location cartesian(char type, const Location &x) {
  const double degree = std::acos(-1.) / 180;
  const double theta = degree * x[1];
  const double phi = degree * x[2];
  if (type == 'C')
    return {x[0] * std::cos(theta), x[0] * std::sin(theta), x[2]};
  if (type == 'S')
    return x[0] * Location{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi),
                           std::cos(theta)};
  return x;
}

class NastranReader {
public:
  NastranReader(const std::string &path, std::string_view content)
      : files(path, content.size()),
        is_from_meshio(starts_with(content, "$ Nastran file written by meshio")) {
    mesh.source = path;
    for_each_card(files, content, [&](const Card &card) { read_card(card); });
  }

  RawMesh finish() && {
    refuse_unsupported();
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
      mesh.nodes[i] = in_basic_system(mesh.nodes[i], grids[i].system.value_or(default_system),
                                      grids[i].place, 0);
    add_elements();
    mesh.group_by_ids(properties);
    add_notes();
    return std::move(mesh);
  }

private:
  struct Grid {
    std::optional<std::int64_t> system;
    Place place;
  };
  struct Element {
    ElementKind kind;
    Place place;
  };

  void read_card(const Card &card) {
    if (card.name == "GRID")
      read_grid(card);
    else if (const ElementCard *element = element_card(card.name))
      read_element(card, *element);
    else if (is_from_meshio && card.name == "CSHEAR")
      read_element(card, {ElementFamily::quadrilateral, 4});
    else if (card.name == "CORD2R" || card.name == "CORD2C" || card.name == "CORD2S")
      read_system(card);
    else if (card.name == "GRDSET")
      default_system = card.is_blank(1) ? 0 : card.integer(1, "a coordinate system");
    else if (is_analysis_card(card.name))
      passed_over.insert(excerpt(card.name));
    else if (unsupported.size() < max_listed_cards && unsupported_names.insert(card.name).second)
      unsupported.emplace_back(excerpt(card.name), card.place);
  }

  void read_grid(const Card &card) {
    const std::int64_t number = card.integer(0, "a node number");
    if (!node_index.insert(number))
      card.place.fail(fmt::format("node {} is defined twice.", number));
    Grid &grid = grids.emplace_back(Grid{std::nullopt, card.place});
    if (!card.is_blank(1))
      grid.system = card.integer(1, "a coordinate system");
    const auto is_whole = [&](int field) {
      return !card.is_blank(field) && to_integer(card.fields[field]);
    };
    if (is_whole(2) && is_whole(3) && !card.is_blank(5))
      card.place.fail("the coordinates of this GRID need decimal points, not commas.");
    mesh.add_node({card.real(2), card.real(3), card.real(4)});
  }

  void read_element(const Card &card, const ElementCard &type) {
    const std::int64_t number = card.integer(0, "an element number");
    if (!element_index.insert(number))
      card.place.fail(fmt::format("element {} is defined twice.", number));
    properties.push_back(card.is_blank(1) ? -1 : card.integer(1, "a property number"));
    constexpr std::size_t first = 2;
    const auto is_absent = [&](std::size_t i) {
      return card.is_blank(first + i) || card.fields[first + i] == "0";
    };
    std::size_t n_nodes = type.max_nodes;
    while (n_nodes > 0 && is_absent(n_nodes - 1))
      --n_nodes;
    const auto kind = kind_with(type.family, static_cast<std::int64_t>(n_nodes));
    bool has_gap = false;
    for (std::size_t i = 0; i < n_nodes; ++i)
      has_gap |= is_absent(i);
    if (!kind || has_gap)
      card.place.fail(fmt::format("element {} lacks nodes. A {} needs all its vertices, and all "
                                  "its middle nodes or none.",
                                  number, card.name));
    elements.push_back({*kind, card.place});
    for (std::size_t i = 0; i < n_nodes; ++i)
      node_numbers.push_back(card.integer(first + i, "a node number"));
  }

  void read_system(const Card &card) {
    CoordinateSystem system{card.name.back(),
                            card.is_blank(1) ? 0 : card.integer(1, "a coordinate system"),
                            {},
                            card.place,
                            std::nullopt};
    for (std::size_t i = 0; i < 9; ++i)
      system.points[i / 3][i % 3] = card.real(2 + i);
    if (const auto number = card.integer(0, "a system's number");
        !systems.emplace(number, system).second)
      card.place.fail(fmt::format("coordinate system {} is defined twice.", number));
  }

  Location in_basic_system(const Location &x, std::int64_t number, const Place &place, int depth) {
    if (number == 0)
      return x;
    const auto found = systems.find(number);
    if (found == systems.end())
      place.fail(fmt::format("coordinate system {} is not defined by a CORD2R, CORD2C or CORD2S.",
                             number));
    CoordinateSystem &system = found->second;
    if (depth > max_system_depth)
      place.fail(fmt::format("coordinate system {} refers to itself.", number));
    if (!system.frame) {
      std::array<Location, 3> p{};
      for (int i = 0; i < 3; ++i)
        p[i] = in_basic_system(system.points[i], system.reference, system.place, depth + 1);
      system.frame = RigidMotion::frame(p[0], p[1], p[2]);
    }
    if (!system.frame)
      system.place.fail("the points of this coordinate system lie on one line.");
    // The frame's first axis is z, and its second x.
    const Location local = cartesian(system.type, x);
    return (*system.frame)({local[2], local[0], local[1]});
  }

  void add_elements() {
    auto node_number = node_numbers.begin();
    for (std::size_t e = 0; e < elements.size(); ++e) {
      const auto &[kind, place] = elements[e];
      const std::int64_t number = element_index.numbers()[e];
      ElementNodes nodes{};
      for (int i = 0; i < traits_of(kind).n_nodes; ++i, ++node_number) {
        nodes[i] = node_index.find(*node_number);
        if (nodes[i] < 0)
          place.fail(
              fmt::format("element {} has node {}, which is not defined.", number, *node_number));
      }
      move_upright_edges_last(kind, nodes);
      reorder_if_gmsh_pyramid(mesh, kind, nodes);
      mesh.add_element(kind, number, nodes.data());
    }
  }

  void refuse_unsupported() const {
    if (unsupported.empty())
      return;
    std::vector<std::string> titles;
    titles.reserve(unsupported.size());
    for (const auto &[name, place] : unsupported)
      titles.push_back(fmt::format("{} (line {})", name, place.line));
    unsupported[0].second.fail(fmt::format("these entries are not supported, and the model might "
                                           "not be the same without them: {}. Delete those that "
                                           "are not needed.",
                                           fmt::join(titles, ", ")));
  }

  void add_notes() {
    if (!passed_over.empty())
      mesh.notes.push_back(fmt::format("Passed over {}: materials, conditions and output are set "
                                       "in the parameter file.",
                                       fmt::join(passed_over, ", ")));
    const auto has_dimension = [&](int dimension) {
      return std::any_of(elements.begin(), elements.end(), [&](const Element &element) {
        return traits_of(element.kind).dimension == dimension;
      });
    };
    if (passed_over.count(excerpt("PSHELL")) > 0 && has_dimension(2) && has_dimension(3))
      mesh.warnings.emplace_back("The shell elements have a PSHELL, but here they only mark faces. "
                                 "If they are meant to carry load, mesh them as solids.");
  }

  IncludedFiles files;
  bool is_from_meshio;
  RawMesh mesh;
  NumberIndex node_index;
  NumberIndex element_index;
  std::vector<Grid> grids;
  std::vector<Element> elements;
  /// Of all elements, in a row.
  std::vector<std::int64_t> node_numbers;
  std::vector<std::int64_t> properties;
  std::map<std::int64_t, CoordinateSystem> systems;
  std::int64_t default_system = 0;
  std::set<std::string> passed_over;
  std::set<std::string> unsupported_names;
  std::vector<std::pair<std::string, Place>> unsupported;
};

} // namespace

RawMesh read_nastran(const std::string &path, std::string_view content) {
  return NastranReader(path, content).finish();
}

} // namespace suture::mesh_files
