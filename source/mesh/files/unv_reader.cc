// The universal file of I-DEAS, as Salome, Gmsh and NX write it: a row of numbered data sets, each
// between two lines of "-1".

#include "mesh/files/node_orders.h"
#include "mesh/files/number_index.h"
#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>

namespace suture::mesh_files {
namespace {

constexpr std::int64_t node_entity = 7;
constexpr std::int64_t element_entity = 8;

bool is_one_of(std::int64_t value, std::initializer_list<int> values) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

std::optional<ElementFamily> family_of(std::int64_t descriptor) {
  if (is_one_of(descriptor, {11, 21, 22, 23, 24, 25}))
    return ElementFamily::line;
  if (is_one_of(descriptor, {41, 42, 51, 52, 61, 62, 72, 74, 81, 82, 91, 92}))
    return ElementFamily::triangle;
  if (is_one_of(descriptor, {44, 45, 54, 55, 64, 65, 71, 75, 84, 85, 94, 95}))
    return ElementFamily::quadrilateral;
  if (is_one_of(descriptor, {111, 118}))
    return ElementFamily::tetrahedron;
  if (is_one_of(descriptor, {112, 113}))
    return ElementFamily::prism;
  if (is_one_of(descriptor, {115, 116}))
    return ElementFamily::hexahedron;
  if (is_one_of(descriptor, {114, 312}))
    return ElementFamily::pyramid;
  return std::nullopt;
}

/// The place in VTK's order of each node. The file goes round the bottom, then up, then round the
/// top, with vertices and middle nodes in turn. Empty if the orders agree.
std::vector<int> vtk_places(ElementKind kind) {
  switch (kind) {
  case ElementKind::line3:
    return {0, 2, 1};
  case ElementKind::triangle6:
    return {0, 3, 1, 4, 2, 5};
  case ElementKind::quadrilateral8:
  case ElementKind::quadrilateral9:
    return {0, 4, 1, 5, 2, 6, 3, 7, 8};
  case ElementKind::tetrahedron10:
    return {0, 4, 1, 5, 2, 6, 7, 8, 9, 3};
  case ElementKind::pyramid13:
    return {0, 5, 1, 6, 2, 7, 3, 8, 9, 10, 11, 12, 4};
  case ElementKind::prism15:
    return {0, 6, 1, 7, 2, 8, 12, 13, 14, 3, 9, 4, 10, 5, 11};
  case ElementKind::hexahedron20:
    return {0, 8, 1, 9, 2, 10, 3, 11, 16, 17, 18, 19, 4, 12, 5, 13, 6, 14, 7, 15};
  default:
    return {};
  }
}

class UnvReader {
public:
  UnvReader(const std::string &path, std::string_view content) : in(path, content) {
    mesh.source = path;
    mesh.has_orientation = false;
  }

  RawMesh read() && {
    while (!in.at_end()) {
      in.expect("-1");
      const std::int64_t data_set = in.text_integer("the number of a data set");
      in.line();
      if (is_one_of(data_set, {15, 71, 780, 781}))
        in.fail(fmt::format("data set {} is an old form that is not supported. Export the mesh "
                            "with the data sets 2411 and 2412.",
                            data_set));
      if (data_set == 2411)
        read_records(&UnvReader::read_node);
      else if (data_set == 2412)
        read_records(&UnvReader::read_element);
      else if (is_one_of(data_set, {2435, 2452, 2467, 2477}))
        read_records(&UnvReader::read_group);
      else
        skip_data_set(data_set);
    }
    return std::move(mesh);
  }

private:
  void read_records(void (UnvReader::*read_record)()) {
    while (in.peek_word() != "-1")
      (this->*read_record)();
    in.expect("-1");
  }

  void skip_data_set(std::int64_t data_set) {
    if (is_one_of(data_set, {752, 2417, 2429, 2430, 2432}))
      mesh.notes.push_back(
          fmt::format("Passed over the groups of data set {}, which is an old form.", data_set));
    // The mark stands in columns 5 and 6. A -1 further right is a value.
    constexpr std::size_t first_value_width = 10;
    while (true) {
      const std::size_t n_before = in.n_bytes_left();
      const bool is_alone_on_line =
          in.word("the -1 that ends a data set") == "-1" && in.at_line_end();
      if (is_alone_on_line && n_before - in.n_bytes_left() < first_value_width)
        return;
      in.line();
    }
  }

  void skip_integers(int count, const char *what) {
    for (int i = 0; i < count; ++i)
      in.text_integer(what);
  }

  void read_node() {
    const std::int64_t number = in.text_integer("a node number");
    if (!node_index.insert(number))
      in.fail(fmt::format("node {} is defined twice.", number));
    skip_integers(3, "a coordinate system or colour");
    in.end_record();
    mesh.add_node(in.location({BinaryType::Kind::real, 8}));
    in.end_record();
  }

  void read_element() {
    const std::int64_t number = in.text_integer("an element number");
    if (!element_index.insert(number))
      in.fail(fmt::format("element {} is defined twice.", number));
    const std::int64_t descriptor = in.text_integer("an element type");
    skip_integers(3, "a property, material or colour");
    const std::int64_t n_nodes = in.text_integer("the number of nodes");
    in.end_record();
    const auto family = family_of(descriptor);
    const auto kind = family ? kind_with(*family, n_nodes) : std::nullopt;
    const std::vector<int> places = kind ? vtk_places(*kind) : std::vector<int>();
    if (!kind || (traits_of(*kind).order == 2 && places.empty()))
      in.fail(unsupported_element(
          fmt::format("element type {} with {}", descriptor, counted(n_nodes, "node"))));
    if (family == ElementFamily::line)
      skip_integers(3, "the orientation or section of a beam");
    ElementNodes nodes{};
    for (int i = 0; i < n_nodes; ++i) {
      const std::int64_t node = in.text_integer("a node number");
      int &index = nodes[places.empty() ? i : places[i]];
      index = node_index.find(node);
      if (index < 0)
        in.fail(fmt::format("element {} has node {}, which is not defined.", number, node));
    }
    in.end_record();
    mesh.add_element(*kind, number, nodes.data());
  }

  void read_group() {
    RawGroup &group = mesh.groups.emplace_back();
    group.number = in.text_integer("a group number");
    skip_integers(6, "the number of an active set");
    const std::int64_t n_members = in.text_count("the size of a group");
    in.end_record();
    in.line();
    group.name = in.line();
    for (std::int64_t i = 0; i < n_members; ++i) {
      const std::int64_t entity = in.text_integer("the type of a group's member");
      const std::int64_t number = in.text_integer("the number of a group's member");
      skip_integers(2, "a component");
      if (entity != node_entity && entity != element_entity)
        continue;
      const bool is_node = entity == node_entity;
      const int index = (is_node ? node_index : element_index).find(number);
      if (index < 0)
        in.fail(fmt::format("group {} has {} {}, which is not defined.{}", excerpt(group.name),
                            is_node ? "node" : "element", number,
                            is_node ? "" : lost_pyramids_hint));
      (is_node ? group.nodes : group.elements).push_back(index);
    }
    drop_nodes_of_elements(group);
  }

  /// Gmsh can list these too, which would make a boundary of every group of cells.
  void drop_nodes_of_elements(RawGroup &group) const {
    if (group.nodes.empty())
      return;
    std::vector<int> implied;
    for (const int index : group.elements) {
      const RawMesh::Element &element = mesh.elements[index];
      std::copy_n(mesh.nodes_of(element), traits_of(element.kind).n_nodes,
                  std::back_inserter(implied));
    }
    sort_unique(implied);
    const auto is_implied = [&](int node) {
      return std::binary_search(implied.begin(), implied.end(), node);
    };
    group.nodes.erase(std::remove_if(group.nodes.begin(), group.nodes.end(), is_implied),
                      group.nodes.end());
  }

  Scanner in;
  RawMesh mesh;
  NumberIndex node_index;
  NumberIndex element_index;
};

} // namespace

RawMesh read_unv(const std::string &path, std::string_view content) {
  return UnvReader(path, content).read();
}

} // namespace suture::mesh_files
