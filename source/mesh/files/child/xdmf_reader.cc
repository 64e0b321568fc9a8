// XDMF 2 and 3, as meshio, FEniCS and ParaView write it. Its cells and their orders of nodes are
// VTK's. The first grid is the mesh, and further grids on the same points mark cells and faces.

#include "mesh/files/child/library_readers.h"
#include "mesh/files/child/xdmf_document.h"
#include "mesh/files/scanner.h"
#include "mesh/files/vtk_grid.h"

#include <fmt/format.h>

#include <map>

namespace suture::mesh_files::child {
namespace {

using Node = XdmfDocument::Node;

struct CellType {
  /// In a list of mixed cells.
  int code;
  std::string_view names;
  int vtk_type;
  int n_nodes;
};

constexpr std::array<CellType, 18> cell_types{{
    {1, " POLYVERTEX ", 1, 1},
    {2, " POLYLINE ", 3, 2},
    {4, " TRIANGLE ", 5, 3},
    {5, " QUADRILATERAL ", 9, 4},
    {6, " TETRAHEDRON ", 10, 4},
    {7, " PYRAMID ", 14, 5},
    {8, " WEDGE ", 13, 6},
    {9, " HEXAHEDRON ", 12, 8},
    {34, " EDGE_3 ", 21, 3},
    {35, " QUADRILATERAL_9 QUAD_9 ", 28, 9},
    {36, " TRIANGLE_6 TRI_6 ", 22, 6},
    {37, " QUADRILATERAL_8 QUAD_8 ", 23, 8},
    {38, " TETRAHEDRON_10 TET_10 ", 24, 10},
    {39, " PYRAMID_13 ", 27, 13},
    {40, " WEDGE_15 ", 26, 15},
    {41, " WEDGE_18 ", 32, 18},
    {48, " HEXAHEDRON_20 HEX_20 ", 25, 20},
    {50, " HEXAHEDRON_27 HEX_27 ", 29, 27},
}};

class XdmfReader {
public:
  explicit XdmfReader(const std::string &path) : source(path), document(path) {}

  RawMesh read() const {
    std::vector<Node> grids;
    collect_grids(document.root().child("Domain"), 0, grids);
    if (grids.empty())
      refuse(source, "this XDMF file holds no grid.");
    VtkGrid first = cells_of(grids[0]);
    first.points = points_of(grids[0]);
    RawMesh mesh = to_raw_mesh(source, first);
    for (std::size_t i = 1; i < grids.size(); ++i) {
      VtkGrid marks = cells_of(grids[i]);
      marks.points = points_of(grids[i]);
      if (marks.points != first.points)
        document.fail(grids[i], "this grid has other points than the first. Save the mesh as one "
                                "grid, for example after ParaView's filter Merge Blocks.");
      add_marks(to_raw_mesh(source, marks), mesh);
    }
    if (grids[0].child("Set"))
      mesh.notes.emplace_back("Passed over the Set elements. Regions come from an Attribute.");
    return mesh;
  }

private:
  /// Of a series in time, only the first step.
  void collect_grids(const Node &parent, int depth, std::vector<Node> &grids) const {
    constexpr int max_depth = 16;
    if (depth > max_depth)
      document.fail(parent, "the grids are nested too deep.");
    for (const Node grid : parent.children("Grid")) {
      const bool is_series = XdmfDocument::type_of(grid, "CollectionType") == "TEMPORAL";
      if (!grid.child("Grid"))
        grids.push_back(grid);
      else if (!is_series || grids.empty())
        collect_grids(grid, depth + 1, grids);
      if (XdmfDocument::type_of(parent, "CollectionType") == "TEMPORAL")
        return;
    }
  }

  Node required(const Node &parent, const char *name) const {
    const Node found = document.child(parent, name);
    if (!found)
      document.fail(parent, fmt::format("the element <{}> is missing.", name));
    return found;
  }

  std::vector<std::int64_t> integers_of(const Node &parent) const {
    const Table table = document.read(required(parent, "DataItem"));
    std::vector<std::int64_t> integers;
    integers.reserve(table.values.size());
    for (const double value : table.values) {
      if (value != std::floor(value) || std::abs(value) > 1e15)
        document.fail(parent, fmt::format("expected a whole number, but found {}.", value));
      integers.push_back(static_cast<std::int64_t>(value));
    }
    return integers;
  }

  std::vector<Location> points_of(const Node &grid) const {
    const Node geometry = required(grid, "Geometry");
    const std::string type = XdmfDocument::type_of(geometry, "GeometryType");
    const bool is_interlaced = type.empty() || type == "XYZ" || type == "XY";
    if (!is_interlaced && type != "X_Y_Z" && type != "X_Y")
      document.fail(geometry,
                    fmt::format("a geometry of type {} is not supported.", excerpt(type)));
    const std::size_t n_axes = type == "XY" || type == "X_Y" ? 2 : 3;
    const std::size_t stride = is_interlaced ? n_axes : 1;
    std::vector<Location> points;
    Node item = required(geometry, "DataItem");
    for (std::size_t axis = 0; axis < n_axes;
         axis += stride, item = item.next_sibling("DataItem")) {
      const Table table = item ? document.read(item) : Table();
      if (axis == 0)
        points.resize(table.values.size() / stride);
      if (table.values.size() != stride * points.size() ||
          (table.n_columns != 1 && table.n_columns != stride))
        document.fail(geometry, fmt::format("each point needs {} coordinates.", n_axes));
      for (std::size_t i = 0; i < table.values.size(); ++i)
        points[i / stride][axis + i % stride] = table.values[i];
    }
    return points;
  }

  template <typename Test>
  const CellType &find_type(const Node &topology, const std::string &title,
                            const Test &test) const {
    const auto *found = std::find_if(cell_types.begin(), cell_types.end(), test);
    if (found == cell_types.end())
      document.fail(topology, unsupported_element("cell type " + title));
    return *found;
  }

  VtkGrid cells_of(const Node &node) const {
    const Node topology = required(node, "Topology");
    const std::string name = XdmfDocument::type_of(topology, "TopologyType");
    const auto has_name = [&](const CellType &type) {
      return type.names.find(' ' + name + ' ') != std::string_view::npos;
    };
    const CellType *common =
        name == "MIXED" ? nullptr : &find_type(topology, excerpt(name), has_name);
    const std::vector<std::int64_t> data = integers_of(topology);
    const std::int64_t base = topology.attribute("BaseOffset").as_int();
    std::size_t position = 0;
    const auto next = [&] {
      if (position == data.size())
        document.fail(topology, "the list of cells ends in the middle of one.");
      return data[position++];
    };
    VtkGrid grid;
    while (position < data.size()) {
      const CellType *type = common;
      std::int64_t n_nodes = topology.attribute("NodesPerElement").as_int(0);
      if (common == nullptr) {
        const std::int64_t code = next();
        type = &find_type(topology, std::to_string(code), [&](auto &t) { return t.code == code; });
        n_nodes = type->n_nodes <= 2 ? next() : 0; // points and lines state their length
      }
      for (auto n = n_nodes > 0 && type->n_nodes <= 2 ? n_nodes : type->n_nodes; n > 0; --n)
        grid.connectivity.push_back(next() - base);
      grid.ends.push_back(static_cast<std::int64_t>(grid.connectivity.size()));
      grid.types.push_back(type->vtk_type);
    }
    add_cell_arrays(node, grid);
    return grid;
  }

  void add_cell_arrays(const Node &node, VtkGrid &grid) const {
    for (const Node attribute : node.children("Attribute")) {
      const std::string type = XdmfDocument::type_of(attribute, "AttributeType");
      if (XdmfDocument::type_of(attribute, "Center") == "CELL" &&
          (type.empty() || type == "SCALAR"))
        grid.cell_arrays.push_back({attribute.attribute("Name").value(),
                                    XdmfDocument::holds_integers(required(attribute, "DataItem")),
                                    [this, attribute] { return integers_of(attribute); }});
    }
  }

  /// An element that the mesh has already is not added again.
  static void add_marks(const RawMesh &marks, RawMesh &mesh) {
    const auto key_of = [](const RawMesh &owner, const RawMesh::Element &element) {
      const int *nodes = owner.nodes_of(element);
      std::vector<int> key(nodes, nodes + traits_of(element.kind).n_vertices);
      std::sort(key.begin(), key.end());
      key.push_back(traits_of(element.kind).dimension);
      return key;
    };
    std::map<std::vector<int>, int> known;
    for (std::size_t i = 0; i < mesh.elements.size(); ++i)
      known.emplace(key_of(mesh, mesh.elements[i]), i);
    std::vector<int> indices;
    for (const RawMesh::Element &element : marks.elements) {
      const auto [entry, is_new] = known.emplace(key_of(marks, element), mesh.elements.size());
      if (is_new)
        mesh.add_element(element.kind, element.number, marks.nodes_of(element));
      indices.push_back(entry->second);
    }
    for (RawGroup group : marks.groups) {
      for (int &element : group.elements)
        element = indices[element];
      mesh.groups.push_back(std::move(group));
    }
    mesh.notes.insert(mesh.notes.end(), marks.notes.begin(), marks.notes.end());
  }

  std::string source;
  XdmfDocument document;
};

} // namespace

RawMesh read_xdmf(const std::string &path) { return XdmfReader(path).read(); }

} // namespace suture::mesh_files::child
