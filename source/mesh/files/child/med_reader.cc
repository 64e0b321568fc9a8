// Salome's MED, through the MED library. Each node and element has one family, and a family lists
// the groups that its members are in.

#include "mesh/files/child/binary_file.h"
#include "mesh/files/child/library_readers.h"
#include "mesh/files/node_orders.h"

#include <fmt/format.h>
#include <med.h>

#include <map>

namespace suture::mesh_files::child {
namespace {

const std::map<med_geometry_type, ElementKind> &cell_types() {
  using Kind = ElementKind;
  // MED numbers a type by its dimension and its nodes. The centre of a triangle is left out.
  static const std::map<med_geometry_type, Kind> kinds{{MED_POINT1, Kind::point},
                                                       {MED_SEG2, Kind::line2},
                                                       {MED_SEG3, Kind::line3},
                                                       {MED_TRIA3, Kind::triangle3},
                                                       {MED_TRIA6, Kind::triangle6},
                                                       {MED_TRIA7, Kind::triangle6},
                                                       {MED_QUAD4, Kind::quadrilateral4},
                                                       {MED_QUAD8, Kind::quadrilateral8},
                                                       {MED_QUAD9, Kind::quadrilateral9},
                                                       {MED_TETRA4, Kind::tetrahedron4},
                                                       {MED_TETRA10, Kind::tetrahedron10},
                                                       {MED_PYRA5, Kind::pyramid5},
                                                       {MED_PYRA13, Kind::pyramid13},
                                                       {MED_PENTA6, Kind::prism6},
                                                       {MED_PENTA15, Kind::prism15},
                                                       {MED_PENTA18, Kind::prism18},
                                                       {MED_HEXA8, Kind::hexahedron8},
                                                       {MED_HEXA20, Kind::hexahedron20},
                                                       {MED_HEXA27, Kind::hexahedron27}};
  return kinds;
}

int vtk_place(ElementKind kind, int i) {
  static constexpr std::array<int, 7> centres{24, 22, 21, 23, 20, 25, 26};
  return kind == ElementKind::hexahedron27 && i >= 20 ? centres[i - 20] : i;
}

/// The library ends each name with a zero.
std::string room_for(std::size_t n_names, std::size_t length) {
  std::string room(n_names * length + 1, '\0');
  return room;
}

class MedReader {
public:
  explicit MedReader(const std::string &path)
      : file(path), id(MEDfileOpen(file.absolute_path(), MED_ACC_RDONLY)) {
    if (id < 0)
      refuse(path, fmt::format("version {}.{} of the MED library cannot open this file. If it is "
                               "not damaged, export it as that version of MED or an older one.",
                               MED_NUM_MAJEUR, MED_NUM_MINEUR));
    mesh.source = path;
    mesh.has_orientation = false;
  }

  RawMesh read() && {
    read_header();
    read_families();
    read_nodes();
    // The library cannot list the types of a file that meshio wrote, but it can count them.
    std::size_t n_types = 0;
    for (const auto &[type, kind] : cell_types())
      n_types += read_elements(type, kind) ? 1 : 0;
    if (n_types < count(MED_CELL, MED_GEO_ALL, MED_CONNECTIVITY, 1, "cell types"))
      refuse(file.path(), unsupported_element("one of its cell types, such as polyhedra,"));
    return std::move(mesh);
  }

private:
  void read_header() {
    const auto n_meshes = file.require(MEDnMesh(id), "the list of meshes");
    if (n_meshes != 1)
      refuse(file.path(), fmt::format("the file holds {} meshes. Export exactly one; in Salome, "
                                      "Build Compound joins several.",
                                      n_meshes));
    n_axes = MEDmeshnAxis(id, 1);
    file.require(n_axes >= 1 && n_axes <= 3 ? 0 : -1, "the number of axes");
    std::string comment = room_for(1, MED_COMMENT_SIZE);
    std::string time_unit = room_for(1, MED_SNAME_SIZE);
    std::string axis_names = room_for(3, MED_SNAME_SIZE);
    std::string axis_units = room_for(3, MED_SNAME_SIZE);
    med_int dimension = 0;
    med_int n_steps = 0;
    med_mesh_type type{};
    med_sorting_type sorting{};
    med_axis_type axes{};
    file.require(MEDmeshInfo(id, 1, name.data(), &n_axes, &dimension, &type, comment.data(),
                             time_unit.data(), &sorting, &n_steps, &axes, axis_names.data(),
                             axis_units.data()),
                 "the description of the mesh");
    if (type != MED_UNSTRUCTURED_MESH || axes == MED_CYLINDRICAL || axes == MED_SPHERICAL)
      refuse(file.path(), "only unstructured MED meshes in Cartesian coordinates are supported.");
    med_float time = 0;
    file.require(MEDmeshComputationStepInfo(id, name.data(), 1, &step, &iteration, &time),
                 "the first step of the mesh");
  }

  void read_families() {
    std::map<std::string, int> places;
    const auto n_families = file.checked_count(MEDnFamily(id, name.data()), 1, "families");
    for (int i = 1; i <= static_cast<int>(n_families); ++i) {
      const std::size_t n_groups =
          file.checked_count(MEDnFamilyGroup(id, name.data(), i), MED_LNAME_SIZE / 4, "groups");
      std::string family = room_for(1, MED_NAME_SIZE);
      std::string names = room_for(n_groups, MED_LNAME_SIZE);
      med_int number = 0;
      file.require(MEDfamilyInfo(id, name.data(), i, family.data(), &number, names.data()),
                   "a family");
      for (std::size_t g = 0; g < n_groups; ++g) {
        const std::string group = file.name_from(names.substr(g * MED_LNAME_SIZE, MED_LNAME_SIZE));
        const auto [place, is_new] = places.emplace(group, places.size());
        if (is_new)
          mesh.groups.emplace_back().name = group;
        groups_of_family[number].push_back(place->second);
      }
    }
  }

  std::size_t count(med_entity_type entity, med_geometry_type type, med_data_type data,
                    std::int64_t width, const char *what) const {
    med_bool has_changed{};
    med_bool has_moved{};
    return file.checked_count(MEDmeshnEntity(id, name.data(), step, iteration, entity, type, data,
                                             entity == MED_NODE ? MED_NO_CMODE : MED_NODAL,
                                             &has_changed, &has_moved),
                              width, what);
  }

  /// The families or the numbers of n entities. Empty if the file gives none.
  std::vector<med_int> labels(med_entity_type entity, med_geometry_type type, med_data_type data,
                              std::size_t n) const {
    std::vector<med_int> values(count(entity, type, data, 1, "labels"));
    const auto read_values =
        data == MED_NUMBER ? MEDmeshEntityNumberRd : MEDmeshEntityFamilyNumberRd;
    if (!values.empty())
      file.require(values.size() == n
                       ? read_values(id, name.data(), step, iteration, entity, type, values.data())
                       : -1,
                   data == MED_NUMBER ? "the numbers of the cells" : "the families");
    return values;
  }

  void add_to_groups(const std::vector<med_int> &families, std::size_t first,
                     std::vector<int> RawGroup::*members) {
    for (std::size_t i = 0; i < families.size(); ++i)
      for (const int group : groups_of_family[families[i]])
        (mesh.groups[group].*members).push_back(static_cast<int>(first + i));
  }

  void read_nodes() {
    const std::size_t n_nodes = count(MED_NODE, MED_NONE, MED_COORDINATE, n_axes, "nodes");
    std::vector<med_float> coordinates(n_nodes * n_axes);
    file.require(MEDmeshNodeCoordinateRd(id, name.data(), step, iteration, MED_FULL_INTERLACE,
                                         coordinates.data()),
                 "the coordinates");
    for (std::size_t node = 0; node < n_nodes; ++node) {
      Location x{};
      std::copy_n(&coordinates[node * n_axes], n_axes, x.begin());
      mesh.add_node(file.checked_location(x, node));
    }
    add_to_groups(labels(MED_NODE, MED_NONE, MED_FAMILY_NUMBER, n_nodes), 0, &RawGroup::nodes);
  }

  /// False if there are none of this type.
  bool read_elements(med_geometry_type type, ElementKind kind) {
    const int width = type % 100;
    const std::size_t n = count(MED_CELL, type, MED_CONNECTIVITY, width, "cells");
    if (n == 0)
      return false;
    std::vector<med_int> connectivity(n * width);
    file.require(MEDmeshElementConnectivityRd(id, name.data(), step, iteration, MED_CELL, type,
                                              MED_NODAL, MED_FULL_INTERLACE, connectivity.data()),
                 "the nodes of the cells");
    const std::vector<med_int> numbers = labels(MED_CELL, type, MED_NUMBER, n);
    const std::size_t first = mesh.elements.size();
    for (std::size_t e = 0; e < n; ++e) {
      ElementNodes nodes{};
      for (int i = 0; i < traits_of(kind).n_nodes; ++i)
        nodes[vtk_place(kind, i)] =
            file.checked_index(connectivity[e * width + i], mesh.nodes.size(), "node");
      mesh.add_element(kind,
                       numbers.empty() ? static_cast<std::int64_t>(first + e + 1) : numbers[e],
                       nodes.data());
    }
    add_to_groups(labels(MED_CELL, type, MED_FAMILY_NUMBER, n), first, &RawGroup::elements);
    return true;
  }

  BinaryFile file;
  med_idt id;
  std::string name = room_for(1, MED_NAME_SIZE);
  med_int n_axes = 0;
  med_int step = MED_NO_DT;
  med_int iteration = MED_NO_IT;
  std::map<med_int, std::vector<int>> groups_of_family;
  RawMesh mesh;
};

} // namespace

RawMesh read_med(const std::string &path) { return MedReader(path).read(); }

} // namespace suture::mesh_files::child
