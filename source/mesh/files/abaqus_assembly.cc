#include "mesh/files/abaqus_assembly.h"

#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace suture::mesh_files {
namespace {

using Kind = SetDefinition::Kind;

/// Sets of sets and ranges can describe far more members than the file has bytes.
constexpr std::int64_t max_set_members = 10 * max_entities;

template <typename T>
void append(std::vector<T> &list, const std::vector<T> &more) {
  list.insert(list.end(), more.begin(), more.end());
}

/// The element set, the node set and the surface of one name.
struct NamedSet {
  RawGroup group;
  bool has_elements = false;
  bool has_nodes = false;
  bool is_internal = false;
  bool builds_surface = false;
  std::vector<int> surface_nodes;
};

/// A part whose nodes and elements are in the raw mesh.
struct Scope {
  const AbaqusPart *part;
  int first_node;
  int first_element;
  /// By name in capitals.
  std::map<std::string, NamedSet> sets;

  const NumberIndex &index(bool of_nodes) const {
    return of_nodes ? part->node_index : part->element_index;
  }
  /// The index in the raw mesh, or -1.
  int find(bool of_nodes, std::int64_t number) const {
    const int local = index(of_nodes).find(number);
    return local < 0 ? -1 : local + (of_nodes ? first_node : first_element);
  }
};

class Assembler {
public:
  explicit Assembler(const std::string &path) { mesh.source = path; }

  RawMesh assemble(const std::vector<AbaqusPart> &parts, const AbaqusPart &model_part) && {
    for (const AbaqusPart &part : parts)
      instances.emplace(upper_case(part.name), add_part(part));
    Scope model = add_part(model_part);
    for (auto &[key, set] : model.sets)
      if (is_shown(set))
        mesh.groups.push_back(finished_group(set));
    add_groups_of_instances(model);
    return std::move(mesh);
  }

private:
  Scope add_part(const AbaqusPart &part) {
    Scope scope{
        &part, static_cast<int>(mesh.nodes.size()), static_cast<int>(mesh.elements.size()), {}};
    for (const auto &node : part.nodes)
      mesh.add_node(node);
    add_elements(scope);
    for (int kind = 0; kind <= static_cast<int>(Kind::section); ++kind)
      for (const SetDefinition &definition : part.sets)
        if (definition.kind == static_cast<Kind>(kind))
          resolve(definition, scope);
    return scope;
  }

  void add_elements(const Scope &scope) {
    const AbaqusPart &part = *scope.part;
    auto node_number = part.element_nodes.begin();
    for (std::size_t e = 0; e < part.elements.size(); ++e) {
      const auto &[kind, place] = part.elements[e];
      const std::int64_t number = part.element_index.numbers()[e];
      std::array<int, 27> nodes{};
      for (int i = 0; i < traits_of(kind).n_nodes; ++i, ++node_number) {
        nodes[i] = scope.find(true, *node_number);
        if (nodes[i] < 0)
          place.fail(
              fmt::format("element {} has node {}, which is not defined.", number, *node_number));
      }
      mesh.add_element(kind, number, nodes.data());
    }
  }

  void resolve(const SetDefinition &definition, Scope &home) {
    Scope &scope = definition.instance.empty() ? home : instance(definition);
    if (definition.kind == Kind::section) {
      refuse_trusses(definition, scope);
      return;
    }
    const bool of_nodes = definition.kind == Kind::nodes || definition.kind == Kind::node_surface;
    NamedSet &set = home.sets[upper_case(definition.name)];
    if (set.group.name.empty())
      set.group.name = definition.name;
    set.is_internal = definition.is_internal;

    std::vector<int> members;
    members.reserve(definition.numbers.size());
    for (const std::int64_t number : definition.numbers)
      members.push_back(member(scope, of_nodes, number, definition.place));
    for (const SetDefinition::Range &range : definition.ranges)
      add_range(scope, of_nodes, range, definition.place, members);
    for (const SetDefinition::Reference &reference : definition.references)
      if (definition.kind == Kind::surface)
        add_sides(reference, members_of(reference, scope, false, true), set.group);
      else
        append(members, members_of(reference, scope, of_nodes, false));
    add_members(definition.kind, members, set);
  }

  void add_members(Kind kind, const std::vector<int> &members, NamedSet &set) const {
    set.has_elements |= kind == Kind::elements;
    set.has_nodes |= kind == Kind::nodes || kind == Kind::nodes_of_elements;
    if (kind == Kind::elements)
      append(set.group.elements, members);
    else if (kind == Kind::nodes)
      append(set.group.nodes, members);
    else if (kind == Kind::node_surface)
      append(set.surface_nodes, members);
    else
      for (const int index : members) {
        const RawMesh::Element &element = mesh.elements[index];
        std::copy_n(mesh.nodes_of(element), traits_of(element.kind).n_nodes,
                    std::back_inserter(set.group.nodes));
      }
  }

  Scope &instance(const SetDefinition &definition) {
    const auto found = instances.find(upper_case(definition.instance));
    if (found == instances.end())
      definition.place.fail(fmt::format("there is no instance {}.", excerpt(definition.instance)));
    return found->second;
  }

  static int member(const Scope &scope, bool of_nodes, std::int64_t number, const Place &place) {
    const int index = scope.find(of_nodes, number);
    if (index < 0)
      place.fail(fmt::format("this set has {} {}, which is not defined.{}",
                             of_nodes ? "node" : "element", number,
                             of_nodes ? "" : lost_pyramids_hint));
    return index;
  }

  /// Numbers may have gaps, so a range takes those that exist.
  void add_range(const Scope &scope, bool of_nodes, const SetDefinition::Range &range,
                 const Place &place, std::vector<int> &members) {
    const NumberIndex &index = scope.index(of_nodes);
    const std::int64_t n_steps = (range.last - range.first) / range.step;
    spend(std::min<std::int64_t>(n_steps, index.size()), place);
    const std::size_t n_before = members.size();
    const auto take = [&](std::int64_t number) {
      if (const int found = scope.find(of_nodes, number); found >= 0)
        members.push_back(found);
    };
    if (n_steps < index.size())
      for (std::int64_t i = 0; i <= n_steps; ++i)
        take(range.first + i * range.step);
    else
      for (const std::int64_t number : index.numbers())
        if (number >= range.first && number <= range.last &&
            (number - range.first) % range.step == 0)
          take(number);
    if (members.size() == n_before)
      place.fail(fmt::format("this set has {}s {} to {}, none of which is defined.",
                             of_nodes ? "node" : "element", range.first, range.last));
  }

  std::vector<int> members_of(const SetDefinition::Reference &reference, Scope &home, bool of_nodes,
                              bool for_surface) {
    std::string name = upper_case(reference.text);
    Scope *scope = &home;
    if (const std::size_t dot = name.find('.'); dot != std::string::npos && !home.sets.count(name))
      if (const auto found = instances.find(name.substr(0, dot)); found != instances.end()) {
        scope = &found->second;
        name.erase(0, dot + 1);
      }
    if (const auto number = to_integer(name))
      return {member(*scope, of_nodes, *number, reference.place)};

    const auto found = scope->sets.find(name);
    if (found == scope->sets.end() ||
        !(of_nodes ? found->second.has_nodes : found->second.has_elements))
      reference.place.fail(fmt::format("no {} set {} is defined before this line.",
                                       of_nodes ? "node" : "element", excerpt(reference.text)));
    found->second.builds_surface |= for_surface;
    std::vector<int> &members = of_nodes ? found->second.group.nodes : found->second.group.elements;
    spend(static_cast<std::int64_t>(members.size()), reference.place);
    sort_unique(members);
    return members;
  }

  void add_sides(const SetDefinition::Reference &reference, const std::vector<int> &elements,
                 RawGroup &group) const {
    for (const int index : elements) {
      const ElementTraits &traits = traits_of(mesh.elements[index].kind);
      if (reference.side >= static_cast<int>(sides_of(traits.family).size()))
        reference.place.fail(fmt::format("element {} ({}) has no face S{}.",
                                         mesh.elements[index].number, traits.name,
                                         reference.side + 1));
      group.sides.push_back({index, reference.side});
    }
  }

  /// A line with a section is a bar that carries load, and not just a mark.
  void refuse_trusses(const SetDefinition &section, Scope &scope) {
    for (const int index : members_of(section.references[0], scope, false, false))
      if (traits_of(mesh.elements[index].kind).dimension < 2)
        section.place.fail(fmt::format("*SOLID SECTION makes element {} a truss, and trusses are "
                                       "not supported.",
                                       mesh.elements[index].number));
  }

  void spend(std::int64_t n_members, const Place &place) {
    n_set_members += n_members;
    if (n_set_members > max_set_members)
      place.fail("the sets have more than the limit of " + counted(max_set_members, "member") +
                 ".");
  }

  /// Abaqus/CAE makes an internal element set for each side of a surface.
  static bool is_shown(const NamedSet &set) {
    return !(set.is_internal && set.builds_surface && set.group.sides.empty());
  }

  RawGroup finished_group(NamedSet &set) {
    if (set.has_nodes && !set.group.sides.empty())
      mesh.notes.push_back(fmt::format("\"{}\" names both a node set and a surface, and its region "
                                       "holds both.",
                                       set.group.name));
    append(set.group.nodes, set.surface_nodes);
    return std::move(set.group);
  }

  /// The short name of a set joins it over all instances, unless the model has taken that name.
  void add_groups_of_instances(const Scope &model) {
    std::map<std::string, RawGroup> joined;
    for (auto &[instance_key, scope] : instances)
      for (auto &[key, set] : scope.sets) {
        if (!is_shown(set))
          continue;
        RawGroup group = finished_group(set);
        if (model.sets.count(key) == 0) {
          RawGroup &all = joined[key];
          all.name = group.name;
          append(all.elements, group.elements);
          append(all.sides, group.sides);
          append(all.nodes, group.nodes);
        }
        group.name = scope.part->name + '.' + group.name;
        mesh.groups.push_back(std::move(group));
      }
    for (auto &[key, group] : joined)
      mesh.groups.push_back(std::move(group));
  }

  RawMesh mesh;
  /// By name in capitals.
  std::map<std::string, Scope> instances;
  std::int64_t n_set_members = 0;
};

} // namespace

RawMesh assemble(const std::string &path, const std::vector<AbaqusPart> &instances,
                 const AbaqusPart &model) {
  return Assembler(path).assemble(instances, model);
}

} // namespace suture::mesh_files
