// AVS's Unstructured Cell Data, as deal.II and others write it.

#include "mesh/files/number_index.h"
#include "mesh/files/readers.h"
#include "mesh/files/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace suture::mesh_files {
namespace {

void skip_comments(Scanner &in) {
  while (starts_with(in.peek_word(), "#")) {
    in.word("a comment");
    in.line();
  }
}

ElementKind read_kind(Scanner &in) {
  static const std::map<std::string, ElementKind> kinds{
      {"PT", ElementKind::point},         {"LINE", ElementKind::line2},
      {"TRI", ElementKind::triangle3},    {"QUAD", ElementKind::quadrilateral4},
      {"TET", ElementKind::tetrahedron4}, {"HEX", ElementKind::hexahedron8},
      {"PRISM", ElementKind::prism6},     {"PYR", ElementKind::pyramid5}};
  const std::string_view type = in.word("a cell type");
  const auto found = kinds.find(upper_case(type));
  if (found == kinds.end())
    in.fail(
        fmt::format("cell type {} is not supported. UCD files may hold pt, line, tri, quad, tet, "
                    "pyr, prism and hex.",
                    excerpt(type)));
  return found->second;
}

/// Returns the cell's id.
std::int64_t read_cell(Scanner &in, const NumberIndex &node_index, RawMesh &mesh) {
  const std::int64_t number = in.text_integer("a cell number");
  const std::int64_t id = in.text_integer("a material id");
  const ElementKind kind = read_kind(in);
  std::array<int, 8> nodes{};
  for (int i = 0; i < traits_of(kind).n_nodes; ++i) {
    const std::int64_t node = in.text_integer("a node number");
    nodes[i] = node_index.find(node);
    if (nodes[i] < 0)
      in.fail(fmt::format("cell {} has node {}, which is not defined.", number, node));
  }
  in.end_record();
  if (kind == ElementKind::pyramid5) // the apex comes first
    std::rotate(nodes.begin(), nodes.begin() + 1, nodes.begin() + 5);
  mesh.add_element(kind, number, nodes.data());
  return id;
}

} // namespace

RawMesh read_ucd(const std::string &path, std::string_view content) {
  Scanner in(path, content);
  RawMesh mesh;
  mesh.source = path;
  skip_comments(in);
  const std::int64_t n_nodes = in.text_count("the number of nodes");
  const std::int64_t n_cells = in.text_count("the number of cells");
  bool has_data = false;
  for (int i = 0; i < 3; ++i)
    has_data |= in.text_integer("a number of data fields") != 0;

  NumberIndex node_index;
  for (std::int64_t i = 0; i < n_nodes; ++i) {
    skip_comments(in);
    if (const std::int64_t number = in.text_integer("a node number"); !node_index.insert(number))
      in.fail(fmt::format("node {} is defined twice.", number));
    mesh.add_node(in.location({BinaryType::Kind::real, 8}));
    in.end_record();
  }
  std::vector<std::int64_t> ids;
  for (std::int64_t i = 0; i < n_cells; ++i) {
    skip_comments(in);
    ids.push_back(read_cell(in, node_index, mesh));
  }
  skip_comments(in);
  if (!has_data && !in.at_end()) {
    in.word("the end");
    in.fail(
        fmt::format("the file goes on after the {} of its first line.", counted(n_cells, "cell")));
  }
  mesh.group_by_ids(ids);
  return mesh;
}

} // namespace suture::mesh_files
