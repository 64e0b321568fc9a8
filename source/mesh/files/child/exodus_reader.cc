// Exodus II, as Cubit and MOOSE write it, through the Exodus library.

#include "mesh/files/child/binary_file.h"
#include "mesh/files/child/library_readers.h"
#include "mesh/files/file_content.h"
#include "mesh/files/node_orders.h"
#include "mesh/files/scanner.h"

#include <exodusII.h>
#include <fmt/format.h>
#include <netcdf_mem.h>

namespace suture::mesh_files::child {
namespace {

using Family = ElementFamily;

constexpr int max_name_length = 255;

std::optional<Family> family_of(const std::string &type) {
  static constexpr std::array<std::pair<const char *, Family>, 13> starts{
      {{"HEX", Family::hexahedron},
       {"TET", Family::tetrahedron},
       {"WEDGE", Family::prism},
       {"PYRAMID", Family::pyramid},
       {"QUAD", Family::quadrilateral},
       {"SHELL", Family::quadrilateral},
       {"TRI", Family::triangle},
       {"BAR", Family::line},
       {"BEAM", Family::line},
       {"TRUSS", Family::line},
       {"EDGE", Family::line},
       {"SPHERE", Family::point},
       {"CIRCLE", Family::point}}};
  for (const auto &[start, family] : starts)
    if (starts_with(type, start))
      return family;
  return std::nullopt;
}

/// For each side in Exodus's numbering, its place in sides_of().
std::vector<int> side_places(Family family) {
  switch (family) {
  case Family::hexahedron:
    return {2, 3, 4, 5, 0, 1};
  case Family::tetrahedron:
    return {1, 2, 3, 0};
  case Family::prism:
    return {2, 3, 4, 0, 1};
  case Family::pyramid:
    return {1, 2, 3, 4, 0};
  case Family::quadrilateral:
    return {0, 1, 2, 3};
  case Family::triangle:
    return {0, 1, 2};
  default:
    return {};
  }
}

ElementNodes in_vtk_order(ElementKind kind, ElementNodes nodes) {
  move_upright_edges_last(kind, nodes);
  if (kind == ElementKind::hexahedron27) // the centre, then bottom and top, then the other faces
    for (const auto &[a, b] : {std::pair{20, 23}, {21, 24}, {22, 25}, {23, 26}})
      std::swap(nodes[a], nodes[b]);
  return nodes;
}

/// The last value of each variable of a classic netCDF file, with the given bytes after its end.
std::optional<std::string> last_values(std::string content, char padding) {
  content.append(1U << 16U, padding);
  int id = 0;
  int n_variables = 0;
  if (nc_open_mem("mesh", NC_NOWRITE, content.size(), content.data(), &id) != NC_NOERR)
    return std::nullopt;
  nc_inq_nvars(id, &n_variables);
  std::string values;
  for (int variable = 0; variable < n_variables; ++variable) {
    std::array<int, NC_MAX_VAR_DIMS> dimensions{};
    int rank = 0;
    nc_inq_var(id, variable, nullptr, nullptr, &rank, dimensions.data(), nullptr);
    std::vector<std::size_t> last(rank);
    for (int d = 0; d < rank; ++d)
      nc_inq_dimlen(id, dimensions[d], &last[d]);
    if (std::find(last.begin(), last.end(), 0) != last.end())
      continue;
    for (std::size_t &index : last)
      --index;
    std::array<char, sizeof(double)> value{};
    if (nc_get_var1(id, variable, last.data(), value.data()) != NC_NOERR)
      return std::nullopt;
    values.append(value.data(), value.size());
  }
  nc_close(id);
  return values;
}

/// netCDF gives zeros for what lies beyond the end of a classic file, and no error.
void require_whole(const BinaryFile &file) {
  const std::string content = file_content(file.path());
  if (!starts_with(content, "CDF"))
    return;
  const auto values = last_values(content, '\0');
  file.require(values && values == last_values(content, '\1') ? 0 : -1, "the end of the data");
}

class ExodusReader {
public:
  explicit ExodusReader(const std::string &path) : file(path) {
    require_whole(file);
    int word_size = sizeof(double);
    int stored_word_size = 0;
    float version = 0;
    id = ex_open(file.absolute_path(), EX_READ | EX_ALL_INT64_API, &word_size, &stored_word_size,
                 &version);
    if (id < 0 || ex_get_init_ext(id, &sizes) < 0)
      refuse(path, "this netCDF file is not an Exodus II mesh, or it is damaged.");
    ex_set_max_name_length(id, max_name_length);
    mesh.source = path;
  }

  RawMesh read() && {
    read_nodes();
    for (const std::int64_t block : ids_of(EX_ELEM_BLOCK, sizes.num_elem_blk))
      read_block(block);
    read_element_numbers();
    for (const std::int64_t set : ids_of(EX_SIDE_SET, sizes.num_side_sets))
      read_set(EX_SIDE_SET, set);
    for (const std::int64_t set : ids_of(EX_NODE_SET, sizes.num_node_sets))
      read_set(EX_NODE_SET, set);
    return std::move(mesh);
  }

private:
  void read_nodes() {
    const std::size_t n = file.checked_count(sizes.num_nodes, 2, "nodes");
    file.require(sizes.num_dim >= 1 && sizes.num_dim <= 3 ? 0 : -1, "the dimension");
    std::vector<double> x(n);
    std::vector<double> y(n);
    std::vector<double> z(n);
    if (n > 0)
      file.require(ex_get_coord(id, x.data(), y.data(), z.data()), "the coordinates");
    for (std::size_t node = 0; node < n; ++node)
      mesh.add_node(file.checked_location({x[node], y[node], z[node]}, node));
  }

  std::vector<std::int64_t> ids_of(ex_entity_type type, std::int64_t count) const {
    std::vector<std::int64_t> ids(file.checked_count(count, 1, "blocks or sets"));
    if (!ids.empty())
      file.require(ex_get_ids(id, type, ids.data()), "the list of blocks or sets");
    std::vector<std::int64_t> distinct = ids;
    sort_unique(distinct);
    if (distinct.size() < ids.size())
      refuse(file.path(), "two blocks, or two sets of one kind, have the same number.");
    return ids;
  }

  RawGroup &add_group(ex_entity_type type, std::int64_t number) {
    std::string name(max_name_length + 1, '\0');
    file.require(ex_get_name(id, type, number, name.data()), "a name");
    return mesh.groups.emplace_back(RawGroup{file.name_from(name), number, {}, {}, {}});
  }

  void read_block(std::int64_t number) {
    ex_block block{};
    block.id = number;
    block.type = EX_ELEM_BLOCK;
    file.require(ex_get_block_param(id, &block), "a block");
    RawGroup &group = add_group(EX_ELEM_BLOCK, number);
    const std::int64_t width = block.num_nodes_per_entry;
    const std::size_t n = file.checked_count(block.num_entry, width, "cells");
    if (n == 0)
      return;
    const std::string type = upper_case(file.name_from({block.topology, sizeof block.topology}));
    const auto family = starts_with(type, "SHELL") && width % 3 == 0 && width < 9 ? Family::triangle
                                                                                  : family_of(type);
    const auto kind = family ? kind_with(*family, width) : std::nullopt;
    if (!kind)
      refuse(file.path(), unsupported_element(fmt::format("block {}: type {} with {}", number,
                                                          excerpt(type), counted(width, "node"))));
    std::vector<std::int64_t> connectivity(n * width);
    file.require(ex_get_conn(id, EX_ELEM_BLOCK, number, connectivity.data(), nullptr, nullptr),
                 "the nodes of the cells");
    const auto nodes_of = [&](std::size_t element) {
      ElementNodes nodes{};
      for (int i = 0; i < width; ++i)
        nodes[i] = file.checked_index(connectivity[element * width + i], mesh.nodes.size(), "node");
      return nodes;
    };
    // meshio leaves the nodes in VTK's order.
    const bool is_in_vtk_order = middle_offset(mesh, *kind, nodes_of(0)) <
                                 middle_offset(mesh, *kind, in_vtk_order(*kind, nodes_of(0)));
    for (std::size_t e = 0; e < n; ++e) {
      const ElementNodes nodes = is_in_vtk_order ? nodes_of(e) : in_vtk_order(*kind, nodes_of(e));
      group.elements.push_back(mesh.add_element(
          *kind, static_cast<std::int64_t>(mesh.elements.size()) + 1, nodes.data()));
    }
    is_shell.resize(mesh.elements.size(), type.find("SHELL") != std::string::npos ||
                                              (family == Family::triangle && sizes.num_dim == 3));
  }

  void read_element_numbers() {
    std::vector<std::int64_t> numbers(mesh.elements.size());
    if (sizes.num_elem != static_cast<std::int64_t>(numbers.size()))
      refuse(file.path(), fmt::format("the number of cells is given as {}, but the blocks have {}.",
                                      sizes.num_elem, numbers.size()));
    if (!numbers.empty())
      file.require(ex_get_id_map(id, EX_ELEM_MAP, numbers.data()), "the numbers of the cells");
    for (std::size_t i = 0; i < numbers.size(); ++i)
      mesh.elements[i].number = numbers[i];
  }

  void read_set(ex_entity_type type, std::int64_t number) {
    std::int64_t size = 0;
    std::int64_t n_factors = 0;
    file.require(ex_get_set_param(id, type, number, &size, &n_factors), "a set");
    std::vector<std::int64_t> members(file.checked_count(size, 1, "members of a set"));
    std::vector<std::int64_t> sides(members.size());
    if (!members.empty())
      file.require(ex_get_set(id, type, number, members.data(),
                              type == EX_SIDE_SET ? sides.data() : nullptr),
                   "a set");
    RawGroup &group = add_group(type, number);
    for (std::size_t i = 0; i < members.size(); ++i)
      if (type == EX_NODE_SET)
        group.nodes.push_back(file.checked_index(members[i], mesh.nodes.size(), "node"));
      else
        add_side(file.checked_index(members[i], mesh.elements.size(), "cell"), sides[i], group);
  }

  /// The first two sides of a shell are its top and bottom, and its edges follow.
  void add_side(int element, std::int64_t side, RawGroup &group) const {
    const std::vector<int> places = side_places(traits_of(mesh.elements[element].kind).family);
    const std::size_t n_broad = is_shell[element] ? 2 : 0;
    const std::size_t index = file.checked_index(side, n_broad + places.size(), "side");
    if (index < n_broad)
      group.elements.push_back(element);
    else
      group.sides.push_back({element, places[index - n_broad]});
  }

  BinaryFile file;
  int id = -1;
  ex_init_params sizes{};
  std::vector<bool> is_shell;
  RawMesh mesh;
};

} // namespace

RawMesh read_exodus(const std::string &path) { return ExodusReader(path).read(); }

} // namespace suture::mesh_files::child
