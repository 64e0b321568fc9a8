// Gmsh's formats 2.2 and 4.1. Gmsh's own library is not used: opening NAME.msh also runs the script
// NAME.msh.opt, which can call the shell.

#include "mesh/files/file_content.h"
#include "mesh/files/node_orders.h"
#include "mesh/files/number_index.h"
#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace suture::mesh_files {
namespace {

constexpr BinaryType int_type{BinaryType::Kind::signed_integer, 4};
constexpr BinaryType real_type{BinaryType::Kind::real, 8};

/// A dimension and a tag, which name an entity or a physical group.
using Tag = std::pair<std::int64_t, std::int64_t>;

std::optional<ElementKind> kind_of(std::int64_t type) {
  using Kind = ElementKind;
  static const std::map<std::int64_t, Kind> kinds{
      {1, Kind::line2},         {2, Kind::triangle3},       {3, Kind::quadrilateral4},
      {4, Kind::tetrahedron4},  {5, Kind::hexahedron8},     {8, Kind::line3},
      {9, Kind::triangle6},     {10, Kind::quadrilateral9}, {11, Kind::tetrahedron10},
      {12, Kind::hexahedron27}, {15, Kind::point},          {16, Kind::quadrilateral8},
      {17, Kind::hexahedron20}, {6, Kind::prism6},          {18, Kind::prism15},
      {13, Kind::prism18},      {7, Kind::pyramid5},        {19, Kind::pyramid13},
      {14, Kind::pyramid14}};
  const auto found = kinds.find(type);
  return found == kinds.end() ? std::nullopt : std::optional(found->second);
}

const char *nature_of(std::int64_t type) {
  return (type >= 20 && type <= 33) || (type >= 36 && type <= 66) ? " (of order 3 or more)" : "";
}

class GmshReader {
public:
  GmshReader(const std::string &path, std::string_view content) : in(path, content) {
    mesh.source = path;
  }

  RawMesh read() && {
    while (!in.at_end()) {
      const std::string_view header = in.word("a section");
      if (header[0] != '$' || starts_with(header, "$End"))
        in.fail(fmt::format("expected a section such as $Nodes, but found {}.", excerpt(header)));
      const std::string end = "$End" + std::string(header.substr(1));
      in.line();
      if (read_section(header.substr(1)))
        in.expect(end);
      else
        in.skip_past(end);
    }
    const auto is_empty = [](const auto &entry) { return entry.second.elements.empty(); };
    if (!has_blocks && !groups.empty() && std::all_of(groups.begin(), groups.end(), is_empty))
      mesh.notes.emplace_back("The physical groups are empty, as Gmsh leaves them when it saves "
                              "all elements in version 2.2. Turn off SaveAll, or use version 4.1.");
    for (auto &[tag, group] : groups) {
      group.number = tag.second;
      mesh.groups.push_back(std::move(group));
    }
    return std::move(mesh);
  }

private:
  /// False for a section that does not bear on the mesh.
  bool read_section(std::string_view name) {
    if (name == "MeshFormat")
      read_format();
    else if (name == "PhysicalNames")
      read_names();
    else if (name == "Entities" && has_blocks)
      read_entities(false);
    else if (name == "PartitionedEntities" && has_blocks)
      read_partitioned_entities();
    else if (name == "Nodes" && has_blocks)
      read_node_blocks();
    else if (name == "Nodes" || name == "ParametricNodes")
      read_node_list(name == "ParametricNodes");
    else if (name == "Elements" && has_blocks)
      read_element_blocks();
    else if (name == "Elements")
      read_element_list();
    else {
      if (name == "Periodic")
        mesh.notes.emplace_back(
            "Passed over $Periodic: periodic boundaries are not tied together.");
      return false;
    }
    return true;
  }

  void read_format() {
    const double version = in.text_real("the version");
    has_blocks = version == 4.1;
    if (!has_blocks && (version < 2 || version > 2.2))
      in.fail(fmt::format("version {} of Gmsh's format is not supported. Save the mesh as version "
                          "4.1 or 2.2.",
                          version));
    const bool is_binary = in.text_integer("the file type") != 0;
    const std::int64_t size = in.text_integer("the data size");
    if (!is_binary)
      return;
    if (size != 8 && !(has_blocks && size == 4))
      in.fail(fmt::format("a data size of {} is not supported.", size));
    if (has_blocks)
      size_type = {BinaryType::Kind::unsigned_integer, static_cast<int>(size)};
    in.line();
    const std::string_view one = in.bytes(4, "the mark of byte order");
    if (one != std::string_view("\1\0\0\0", 4) && one != std::string_view("\0\0\0\1", 4))
      in.fail("the file is declared as binary, but has no mark of byte order.");
    in.set_encoding(one[0] == 1 ? Encoding::little_endian : Encoding::big_endian);
  }

  void read_names() {
    for (auto n = in.text_count("the number of names"); n > 0; --n) {
      const Tag tag{in.text_integer("a dimension"), in.text_integer("a group number")};
      const std::string_view name = in.line();
      if (name.size() < 2 || name.front() != '"' || name.back() != '"')
        in.fail(fmt::format("expected a name in straight quotes, but found {}.", excerpt(name)));
      groups[tag].name = as_text(std::string(name.substr(1, name.size() - 2)), mesh.source);
    }
  }

  std::int64_t count(const char *what) {
    return in.checked_count(in.integer(size_type, what), what);
  }

  /// The sign of a physical tag only gives an orientation.
  std::int64_t physical_tag() {
    const std::int64_t tag = in.integer(int_type, "a group number");
    if (tag < -INT32_MAX)
      in.fail(fmt::format("the group number {} is out of range.", tag));
    return std::abs(tag);
  }

  void read_partitioned_entities() {
    in.integer(size_type, "the number of partitions");
    in.skip_numbers(int_type, 2 * count("the number of ghost entities"), "a ghost entity");
    read_entities(true);
  }

  void read_entities(bool partitioned) {
    std::array<std::int64_t, 4> counts{};
    for (std::int64_t &n : counts)
      n = count("the number of entities");
    for (int dimension = 0; dimension < 4; ++dimension)
      for (std::int64_t i = 0; i < counts[dimension]; ++i)
        read_entity(dimension, partitioned);
  }

  void read_entity(int dimension, bool partitioned) {
    auto &physicals = entities[{dimension, in.integer(int_type, "an entity number")}];
    bool is_cut = false;
    if (partitioned) {
      is_cut = in.integer(int_type, "a dimension") != dimension;
      in.integer(int_type, "an entity number");
      in.skip_numbers(int_type, count("the number of partitions"), "a partition");
    }
    in.skip_numbers(real_type, dimension == 0 ? 3 : 6, "a bounding box");
    for (auto n = count("the number of groups"); n > 0; --n)
      physicals.push_back(physical_tag());
    // A cut between partitions carries the tags of what it cuts, which has another dimension.
    if (is_cut)
      physicals.clear();
    if (dimension > 0)
      in.skip_numbers(int_type, count("the number of bounding entities"), "a bounding entity");
  }

  void read_node_number() {
    const std::int64_t number = in.integer(size_type, "a node number");
    if (!node_index.insert(number))
      in.fail(fmt::format("node {} is defined twice.", number));
  }

  void read_node_list(bool parametric) {
    const std::int64_t n_nodes = in.text_count("the number of nodes");
    in.line();
    for (std::int64_t i = 0; i < n_nodes; ++i) {
      read_node_number();
      mesh.add_node(in.location(real_type));
      if (parametric) {
        const std::int64_t dimension = in.integer(int_type, "a dimension");
        in.integer(int_type, "an entity number");
        in.skip_numbers(real_type, dimension == 3 ? 0 : dimension, "a parametric coordinate");
      }
      in.end_record();
    }
  }

  /// Calls read_block(entity, type or flag, count) for each block of a section.
  template <typename BlockReader>
  void read_blocks(const char *what, const BlockReader &read_block) {
    const std::int64_t n_blocks = count("the number of blocks");
    const std::int64_t n_claimed = count(what);
    in.skip_numbers(size_type, 2, "the range of numbers");
    std::int64_t n_found = 0;
    for (std::int64_t block = 0; block < n_blocks; ++block) {
      const Tag entity{in.integer(int_type, "a dimension"), in.integer(int_type, "an entity")};
      const std::int64_t type = in.integer(int_type, "the type of a block");
      const std::int64_t n = count(what);
      read_block(entity, type, n);
      n_found += n;
    }
    if (n_found != n_claimed)
      in.fail(fmt::format("{} is given as {}, but there are {}.", what, n_claimed, n_found));
  }

  void read_node_blocks() {
    read_blocks("the number of nodes", [&](Tag entity, std::int64_t parametric, std::int64_t n) {
      for (std::int64_t i = 0; i < n; ++i)
        read_node_number();
      for (std::int64_t i = 0; i < n; ++i) {
        mesh.add_node(in.location(real_type));
        in.skip_numbers(real_type, parametric != 0 ? entity.first : 0, "a parametric coordinate");
        in.end_record();
      }
    });
  }

  ElementKind supported_kind(std::int64_t type) const {
    const auto kind = kind_of(type);
    if (!kind)
      in.fail(unsupported_element(fmt::format("element type {}{}", type, nature_of(type))));
    return *kind;
  }

  std::array<int, 27> read_element_nodes(ElementKind kind, std::int64_t element_number) {
    std::array<int, 27> nodes{};
    for (int i = 0; i < traits_of(kind).n_nodes; ++i) {
      const std::int64_t number = in.integer(size_type, "a node number");
      const int node = node_index.find(number);
      if (node < 0)
        in.fail(
            fmt::format("element {} has node {}, which is not defined.", element_number, number));
      nodes[place_of_gmsh_node(kind, i)] = node;
    }
    in.end_record();
    return nodes;
  }

  void read_element_blocks() {
    read_blocks("the number of elements", [&](Tag entity, std::int64_t type, std::int64_t n) {
      const ElementKind kind = supported_kind(type);
      if (traits_of(kind).dimension != entity.first)
        in.fail(fmt::format("a block of dimension {} has elements of type {} ({}).", entity.first,
                            type, traits_of(kind).name));
      if (!entities.empty() && entities.count(entity) == 0 && n > 0)
        in.fail(fmt::format("entity {} of dimension {} is not listed under $Entities.",
                            entity.second, entity.first));
      const auto first = static_cast<int>(mesh.elements.size());
      for (std::int64_t i = 0; i < n; ++i) {
        const std::int64_t number = in.integer(size_type, "an element number");
        mesh.add_element(kind, number, read_element_nodes(kind, number).data());
      }
      if (const auto found = entities.find(entity); found != entities.end())
        for (const std::int64_t physical : found->second) {
          std::vector<int> &members = groups[{entity.first, physical}].elements;
          for (int i = 0; i < n; ++i)
            members.push_back(first + i);
        }
    });
  }

  void read_element_list() {
    std::int64_t n_left = in.text_count("the number of elements");
    in.line();
    while (n_left > 0) {
      // Binary files have a header for each run of like elements, text files for each element.
      const std::int64_t number = in.is_binary() ? 0 : in.text_integer("an element number");
      const ElementKind kind = supported_kind(in.integer(int_type, "an element type"));
      const std::int64_t n_alike = in.is_binary() ? count("the number of elements") : 1;
      const std::int64_t n_tags = count("the number of tags");
      for (std::int64_t i = 0; i < n_alike; ++i, --n_left)
        read_listed_element(
            kind, in.is_binary() ? in.integer(int_type, "an element number") : number, n_tags);
    }
  }

  void read_listed_element(ElementKind kind, std::int64_t number, std::int64_t n_tags) {
    const std::int64_t physical = n_tags > 0 ? physical_tag() : 0;
    in.skip_numbers(int_type, std::max<std::int64_t>(n_tags - 1, 0), "a tag");
    const std::array<int, 27> nodes = read_element_nodes(kind, number);
    // An element is written once for each of its groups, in a row and under new numbers.
    const bool is_repeat =
        physical != last_physical && !mesh.elements.empty() && mesh.elements.back().kind == kind &&
        std::is_permutation(nodes.begin(), nodes.begin() + traits_of(kind).n_nodes,
                            mesh.nodes_of(mesh.elements.back()));
    if (!is_repeat)
      mesh.add_element(kind, number, nodes.data());
    if (physical != 0)
      groups[{traits_of(kind).dimension, physical}].elements.push_back(
          static_cast<int>(mesh.elements.size()) - 1);
    last_physical = physical;
  }

  Scanner in;
  RawMesh mesh;
  /// Version 4.1 has blocks, version 2.2 plain lists.
  bool has_blocks = false;
  /// Of counts, and of the numbers of nodes and elements.
  BinaryType size_type = int_type;
  NumberIndex node_index;
  /// The physical tags of each entity.
  std::map<Tag, std::vector<std::int64_t>> entities;
  std::map<Tag, RawGroup> groups;
  std::int64_t last_physical = 0;
};

} // namespace

RawMesh read_gmsh(const std::string &path, std::string_view content) {
  return GmshReader(path, content).read();
}

} // namespace suture::mesh_files
