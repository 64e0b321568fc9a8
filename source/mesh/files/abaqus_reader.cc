// The .inp files of Abaqus and CalculiX: what each keyword adds to a part.

#include "input/text.h"
#include "mesh/files/abaqus_assembly.h"
#include "mesh/files/abaqus_input.h"
#include "mesh/files/abaqus_vocabulary.h"
#include "mesh/files/readers.h"
#include "mesh/files/rigid_motion.h"
#include "mesh/files/scanner.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace suture::mesh_files {
namespace {

using Kind = SetDefinition::Kind;

constexpr std::size_t max_listed_keywords = 30;

/// The place in VTK's order of Abaqus's i-th node.
int vtk_place(const AbaqusElementType &type, int i) {
  static constexpr std::array<int, 7> centres{26, 24, 25, 22, 21, 23, 20};
  if (type.kind == ElementKind::hexahedron27 && i >= 20)
    return centres[i - 20];
  return type.has_middle_second && i > 0 ? 3 - i : i;
}

class AbaqusReader {
public:
  AbaqusReader(const std::string &path, std::string_view content)
      : source(path), in(path, content) {}

  RawMesh read() && {
    try {
      for (Keyword keyword; in.next_keyword(keyword);)
        read_keyword(keyword);
    } catch (const InputError &) {
      refuse_unsupported(); // an earlier keyword may be the cause
      throw;
    }
    refuse_unsupported();
    if (!open_blocks.empty())
      open_blocks.back().place.fail(fmt::format("this {} is never ended. The file may be cut off.",
                                                open_blocks.back().title));
    // Some programs write parts and no assembly.
    if (instances.empty() && model.elements.empty())
      for (auto &[key, unplaced] : parts)
        instances.push_back(std::move(unplaced));
    RawMesh mesh = assemble(source, instances, model);
    add_notes(mesh);
    state_geometry(mesh);
    return mesh;
  }

private:
  void read_keyword(const Keyword &keyword) {
    const std::string &name = keyword.name;
    const bool in_material = std::exchange(follows_material, false);
    if (name == "NODE")
      read_nodes(keyword);
    else if (name == "ELEMENT")
      read_elements(keyword);
    else if (name == "NSET" || name == "ELSET")
      read_set(keyword);
    else if (name == "SURFACE")
      read_surface(keyword);
    else if (name == "SYSTEM")
      read_system(keyword);
    else if (name == "PART" || name == "ASSEMBLY" || name == "INSTANCE")
      begin_block(keyword);
    else if (name == "ENDPART" || name == "ENDASSEMBLY" || name == "ENDINSTANCE")
      end_block(keyword);
    else if (name == "HEADING")
      read_heading();
    else
      pass_over(keyword, in_material);
  }

  void read_heading() {
    while (in.next_data())
      is_from_meshio |= starts_with(in.fields()[0], "written by meshio");
  }

  void pass_over(const Keyword &keyword, bool in_material) {
    const KeywordContext context = in_step       ? KeywordContext::step
                                   : in_material ? KeywordContext::material
                                                 : KeywordContext::model;
    if (!is_analysis_keyword(keyword, context) &&
        std::none_of(unsupported.begin(), unsupported.end(),
                     [&](const Keyword &other) { return other.name == keyword.name; }) &&
        unsupported.size() < max_listed_keywords)
      unsupported.push_back(keyword);
    follows_material = keyword.name == "MATERIAL" ||
                       (in_material && keyword.name != "SOLIDSECTION" && keyword.name != "STEP");
    if (keyword.name == "SOLIDSECTION" && keyword.has("ELSET"))
      define(Kind::section, "", keyword)
          .references.push_back({keyword.required("ELSET"), 0, keyword.place});
    in_step = (in_step || keyword.name == "STEP") && keyword.name != "ENDSTEP";
    if (keyword.name != "ENDSTEP")
      passed_over.insert(keyword.title);
    in.skip_data();
  }

  void refuse_unsupported() const {
    if (unsupported.empty())
      return;
    std::vector<std::string> others;
    for (auto keyword = unsupported.begin() + 1; keyword != unsupported.end(); ++keyword)
      others.push_back(fmt::format("{} (line {})", keyword->title, keyword->place.line));
    unsupported[0].place.fail(fmt::format(
        "{} is not supported, and the model might not be the same without it. Delete it if it is "
        "not needed.{}",
        unsupported[0].title,
        others.empty() ? "" : fmt::format(" The same holds for {}.", fmt::join(others, ", "))));
  }

  void begin_block(const Keyword &keyword) {
    if (part != &model)
      keyword.place.fail(fmt::format("{} comes before the end of the {} on line {}.", keyword.title,
                                     open_blocks.back().title, open_blocks.back().place.line));
    open_blocks.push_back(keyword);
    system = {};
    if (keyword.name == "INSTANCE")
      begin_instance(keyword);
    else if (keyword.name == "PART") {
      const auto [entry, is_new] = parts.try_emplace(upper_case(keyword.required("NAME")));
      if (!is_new)
        keyword.place.fail(
            fmt::format("part {} is defined twice.", excerpt(keyword.value("NAME"))));
      part = &entry->second;
      part->name = keyword.value("NAME");
    }
  }

  void begin_instance(const Keyword &keyword) {
    keyword.allow_only({"NAME", "PART"});
    const auto found = parts.find(upper_case(keyword.required("PART")));
    if (found == parts.end())
      keyword.place.fail(fmt::format("there is no part {}.", excerpt(keyword.value("PART"))));
    if (!instance_names.insert(upper_case(keyword.required("NAME"))).second)
      keyword.place.fail(
          fmt::format("instance {} is defined twice.", excerpt(keyword.value("NAME"))));
    n_copied += std::max(found->second.nodes.size(), found->second.elements.size());
    if (n_copied > max_entities)
      keyword.place.fail("the instances have more than the limit of " +
                         counted(max_entities, "node") + " or elements.");
    part = &instances.emplace_back(found->second);
    part->name = keyword.value("NAME");

    // A translation, and then perhaps a rotation.
    translation = in.next_data() ? RigidMotion::translation(location(0, 3)) : RigidMotion();
    rotation = {};
    if (in.next_data()) {
      const auto motion = RigidMotion::rotation(location(0, 7), location(3, 7), in.real(6));
      if (!motion)
        in.place().fail("the two points on the axis of rotation coincide.");
      rotation = *motion;
    }
  }

  void end_block(const Keyword &keyword) {
    if (open_blocks.empty() || "END" + open_blocks.back().name != keyword.name)
      keyword.place.fail(fmt::format("{} does not match the keywords before it.", keyword.title));
    if (keyword.name == "ENDINSTANCE")
      for (auto &node : part->nodes)
        node = rotation(translation(node));
    open_blocks.pop_back();
    part = &model;
    system = {};
  }

  /// Three fields of a line that may have n_allowed.
  std::array<double, 3> location(std::size_t first, std::size_t n_allowed) const {
    if (in.fields().size() > n_allowed)
      in.place().fail(fmt::format("expected at most {} numbers, but found {}. Decimals need a "
                                  "point, not a comma.",
                                  n_allowed, in.fields().size()));
    return {in.real(first), in.real(first + 1), in.real(first + 2)};
  }

  void read_system(const Keyword &keyword) {
    system = {};
    if (!in.next_data())
      return;
    const auto origin = location(0, 6);
    if (in.fields().size() <= 3) {
      system = RigidMotion::translation(origin);
      return;
    }
    auto on_x_axis = location(3, 6);
    std::array<double, 3> in_xy_plane{origin[0] - (on_x_axis[1] - origin[1]),
                                      origin[1] + (on_x_axis[0] - origin[0]), origin[2]};
    if (in.next_data())
      in_xy_plane = location(0, 3);
    else // without a third point, the z axis stays as it is
      on_x_axis[2] = origin[2];
    const auto frame = RigidMotion::frame(origin, on_x_axis, in_xy_plane);
    if (!frame)
      keyword.place.fail("the points of this *SYSTEM lie on one line.");
    system = *frame;
  }

  SetDefinition &define(Kind kind, const std::string &name, const Keyword &keyword) {
    return part->sets.emplace_back(SetDefinition{
        kind, name, keyword.value("INSTANCE"), keyword.has("INTERNAL"), keyword.place, {}, {}, {}});
  }

  /// Puts the numbers from the given place on into the set that a parameter names, if there is one.
  void define_with_block(Kind kind, const Keyword &keyword, const NumberIndex &index, int first) {
    if (const char *key = kind == Kind::nodes ? "NSET" : "ELSET"; keyword.has(key))
      define(kind, keyword.required(key), keyword)
          .numbers.assign(index.numbers().begin() + first, index.numbers().end());
  }

  /// A node may have a normal in fields 5 to 7. Decimal commas give as many fields, but all of them
  /// whole numbers, and either spaced in pairs or not of unit length.
  bool has_normal() const {
    const std::vector<std::string_view> &fields = in.fields();
    if (fields.size() <= 4)
      return false;
    const auto gap_before = [&](std::size_t i) {
      return fields[i].data() - fields[i - 1].data() - fields[i - 1].size();
    };
    if (!std::all_of(fields.begin(), fields.end(), to_integer))
      return true;
    const bool is_spaced_in_pairs = gap_before(2) == 1 && gap_before(3) > 1;
    return !is_spaced_in_pairs &&
           (gap_before(2) > 1 ||
            (fields.size() == 7 && std::hypot(in.real(4), in.real(5), in.real(6)) == 1));
  }

  void read_nodes(const Keyword &keyword) {
    keyword.allow_only({"NSET", "INPUT", "SYSTEM"});
    if (keyword.has("SYSTEM") && upper_case(keyword.value("SYSTEM")) != "R")
      keyword.place.fail("the parameter SYSTEM of *NODE is supported only as R, for Cartesian.");
    if (keyword.has("INPUT"))
      in.include(keyword);
    const int first = part->node_index.size();
    while (in.next_data()) {
      if (const auto number = in.integer(0, "a node number"); !part->node_index.insert(number))
        in.place().fail(fmt::format("node {} is defined twice.", number));
      part->nodes.push_back(system(location(1, has_normal() ? 7 : 4)));
    }
    define_with_block(Kind::nodes, keyword, part->node_index, first);
  }

  void read_elements(const Keyword &keyword) {
    keyword.allow_only({"TYPE", "ELSET", "INPUT"});
    const AbaqusElementType type = abaqus_element_type(keyword);
    // meshio has one name for each shape, whatever the model: every quadrilateral is a CAX4P.
    if (type.geometry != StatedGeometry::none && !is_from_meshio)
      geometries.emplace(type.geometry, upper_case(keyword.value("TYPE")));
    if (keyword.has("INPUT"))
      in.include(keyword);
    const int first = part->element_index.size();
    while (in.next_data())
      read_element(type);
    define_with_block(Kind::elements, keyword, part->element_index, first);
  }

  void read_element(const AbaqusElementType &type) {
    const ElementKind kind = type.kind;
    const Place place = in.place();
    const std::int64_t number = in.integer(0, "an element number");
    if (!part->element_index.insert(number))
      place.fail(fmt::format("element {} is defined twice.", number));
    part->elements.push_back({kind, place});
    const int n_nodes = traits_of(kind).n_nodes;
    const std::size_t start = part->element_nodes.size();
    part->element_nodes.resize(start + n_nodes);
    std::size_t field = 1;
    int n_read = 0;
    for (; n_read < n_nodes; ++n_read, ++field) {
      if (field == in.fields().size()) {
        field = 0;
        if (!in.next_data())
          break;
      }
      part->element_nodes[start + vtk_place(type, n_read)] = in.integer(field, "a node number");
    }
    if (n_read != n_nodes || field != in.fields().size())
      place.fail(
          fmt::format("element {} does not have the {} nodes of its type.", number, n_nodes));
  }

  void read_set(const Keyword &keyword) {
    const bool of_nodes = keyword.name == "NSET";
    keyword.allow_only({keyword.name, "ELSET", "INSTANCE", "GENERATE", "INTERNAL", "UNSORTED"});
    const std::string name = keyword.required(keyword.name);
    if (of_nodes && keyword.has("ELSET"))
      define(Kind::nodes_of_elements, name, keyword)
          .references.push_back({keyword.required("ELSET"), 0, keyword.place});
    SetDefinition &set = define(of_nodes ? Kind::nodes : Kind::elements, name, keyword);
    while (in.next_data())
      if (keyword.has("GENERATE"))
        set.ranges.push_back(range());
      else
        for (const std::string_view field : in.fields())
          if (const auto number = to_integer(field))
            set.numbers.push_back(*number);
          else if (!field.empty())
            set.references.push_back({unquoted(std::string(field)), 0, in.place()});
  }

  SetDefinition::Range range() const {
    const SetDefinition::Range result{in.integer(0, "the first number"),
                                      in.integer(1, "the last number"),
                                      in.fields().size() > 2 ? in.integer(2, "the step") : 1};
    if (in.fields().size() > 3 || result.first < 0 || result.last < result.first || result.step < 1)
      in.place().fail("GENERATE needs a first number, a last one that is not smaller, and perhaps "
                      "a positive step.");
    return result;
  }

  void read_surface(const Keyword &keyword) {
    keyword.allow_only({"NAME", "TYPE", "INTERNAL", "TRIM"});
    const std::string type = upper_case(keyword.value("TYPE"));
    if (!type.empty() && type != "ELEMENT" && type != "NODE")
      keyword.place.fail(fmt::format("a *SURFACE of type {} is not supported.", excerpt(type)));
    SetDefinition &surface = define(type == "NODE" ? Kind::node_surface : Kind::surface,
                                    keyword.required("NAME"), keyword);
    while (in.next_data())
      surface.references.push_back(
          {unquoted(std::string(in.fields()[0])), type == "NODE" ? 0 : side(), in.place()});
  }

  int side() const {
    const std::string label = in.fields().size() > 1 ? upper_case(in.fields()[1]) : "";
    if (in.fields().size() <= 2) {
      if (label.empty() || label == "SPOS" || label == "SNEG")
        return RawGroup::outer_sides;
      if (label.size() == 2 && label[0] == 'S' && label[1] >= '1' && label[1] <= '6')
        return label[1] - '1';
    }
    in.place().fail("expected an element or set, and one face from S1 to S6.");
  }

  void add_notes(RawMesh &mesh) const {
    if (!passed_over.empty())
      mesh.notes.push_back(
          fmt::format("Passed over {}: materials, conditions and output are set in "
                      "the parameter file.",
                      fmt::join(passed_over, ", ")));
    std::array<std::int64_t, 4> n_of_dimension{};
    for (const RawMesh::Element &element : mesh.elements)
      ++n_of_dimension[traits_of(element.kind).dimension];
    const bool is_plane = n_of_dimension[3] == 0;
    if (const auto n_marks = n_of_dimension[1] + (is_plane ? 0 : n_of_dimension[2]); n_marks > 0)
      mesh.notes.push_back(fmt::format("Took {} of lower dimension as marks of regions, without "
                                       "stiffness.",
                                       counted(n_marks, "element")));
  }

  void state_geometry(RawMesh &mesh) const {
    const auto is_solid = [](const auto &element) {
      return traits_of(element.kind).dimension == 3;
    };
    if (geometries.empty() || std::any_of(mesh.elements.begin(), mesh.elements.end(), is_solid))
      return;
    const auto &[first, last] = std::pair{*geometries.begin(), *geometries.rbegin()};
    if (geometries.size() == 1)
      mesh.stated_geometry = first.first;
    else if (last.first == StatedGeometry::axisymmetric)
      refuse(source, fmt::format("the mesh mixes plane elements ({}) with axisymmetric ones ({}). "
                                 "Give all elements types of one kind.",
                                 first.second, last.second));
    else
      mesh.warnings.push_back(fmt::format(
          "The mesh mixes elements of plane strain ({}) and plane stress ({}), but all are solved "
          "alike. Give all elements types of one kind.",
          first.second, last.second));
  }

  std::string source;
  AbaqusInput in;
  AbaqusPart model;
  /// By name in capitals.
  std::map<std::string, AbaqusPart> parts;
  std::vector<AbaqusPart> instances;
  std::set<std::string> instance_names;
  std::size_t n_copied = 0;
  /// Where nodes, elements and sets go now.
  AbaqusPart *part = &model;
  std::vector<Keyword> open_blocks;
  RigidMotion system;
  /// These place the current instance.
  RigidMotion translation;
  RigidMotion rotation;
  bool in_step = false;
  bool follows_material = false;
  bool is_from_meshio = false;
  /// With an element type that states each.
  std::map<StatedGeometry, std::string> geometries;
  /// The first use of each keyword that is refused.
  std::vector<Keyword> unsupported;
  std::set<std::string> passed_over;
};

} // namespace

RawMesh read_abaqus(const std::string &path, std::string_view content) {
  return AbaqusReader(path, content).read();
}

} // namespace suture::mesh_files
