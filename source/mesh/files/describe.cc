#include "mesh/files/describe.h"

#include "mesh/files/bodies.h"
#include "mesh/files/cell_layout.h"
#include "mesh/files/check_cells.h"
#include "mesh/files/face_table.h"
#include "mesh/files/hanging_nodes.h"
#include "mesh/files/missing_pyramids.h"
#include "mesh/files/raise_order.h"
#include "mesh/files/regions.h"
#include "mesh/files/split_cells.h"
#include "mesh/files/straighten_cells.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture::mesh_files {
namespace {

using Element = RawMesh::Element;

/// The first element of the highest dimension, which must be the dimension of the problem.
const Element &first_cell(const RawMesh &raw, int dimension) {
  if (raw.elements.empty())
    refuse(raw.source, "the file holds no cells.");
  const Element &first =
      *std::max_element(raw.elements.begin(), raw.elements.end(), [](auto &a, auto &b) {
        return traits_of(a.kind).dimension < traits_of(b.kind).dimension;
      });
  const int found = traits_of(first.kind).dimension;
  const char *hint = "Gmsh saves only what is in a physical group, once there is one.";
  if (found < 2)
    refuse(raw.source, fmt::format("the file holds only points and lines, and no cells. {}", hint));
  if (found > dimension)
    refuse(raw.source, "the mesh is three-dimensional, but Dimension is 2. Set Dimension = 3.");
  if (found < dimension)
    refuse(raw.source, fmt::format("the mesh is two-dimensional, but Dimension is 3. Set "
                                   "Dimension = 2, or mesh the volume. {}",
                                   hint));
  return first;
}

/// Nodes that a serendipity cell lacks are left at -1.
std::vector<int> take_cells(const RawMesh &raw, MeshDescription &mesh) {
  const CellLayout &layout = layout_of(mesh);
  std::vector<int> cell_of_element;
  cell_of_element.reserve(raw.elements.size());
  for (const Element &element : raw.elements) {
    const ElementTraits &traits = traits_of(element.kind);
    const int cell = traits.dimension == mesh.dimension ? mesh.n_cells() : -1;
    cell_of_element.push_back(cell);
    if (cell < 0)
      continue;
    mesh.cell_numbers.push_back(element.number);
    mesh.cell_nodes.insert(mesh.cell_nodes.end(), mesh.nodes_per_cell, -1);
    for (int i = 0; i < traits.n_nodes; ++i)
      nodes_of(mesh, cell)[layout.from_raw[i]] = raw.nodes_of(element)[i];
  }
  return cell_of_element;
}

/// Keeps the nodes of cells, in the order of the file.
std::vector<int> take_nodes(const RawMesh &raw, MeshDescription &mesh) {
  std::vector<int> new_index(raw.nodes.size(), -1);
  for (const int node : mesh.cell_nodes)
    if (node >= 0)
      new_index[node] = 0;
  for (std::size_t node = 0; node < raw.nodes.size(); ++node)
    if (new_index[node] == 0) {
      new_index[node] = static_cast<int>(mesh.nodes.size());
      mesh.nodes.push_back(raw.nodes[node]);
    }
  for (int &node : mesh.cell_nodes)
    if (node >= 0)
      node = new_index[node];
  if (const auto n_unused = static_cast<int>(raw.nodes.size() - mesh.nodes.size()); n_unused > 0)
    mesh.notes.push_back(fmt::format("Left out {} of no cell.", counted(n_unused, "node")));
  return new_index;
}

void flatten(MeshDescription &mesh) {
  Location low = mesh.nodes[0];
  Location high = low;
  for (const Location &node : mesh.nodes)
    for (int d = 0; d < 3; ++d) {
      low[d] = std::min(low[d], node[d]);
      high[d] = std::max(high[d], node[d]);
    }
  // CAD kernels and single precision leave noise of this size.
  const double tolerance = 1e-6 * std::max(high[0] - low[0], high[1] - low[1]);
  if (high[2] - low[2] > tolerance)
    refuse(mesh.source, fmt::format("a two-dimensional mesh must be parallel to the x-y plane, but "
                                    "here z runs from {:g} to {:g}. Rotate the mesh.",
                                    low[2], high[2]));
  if (std::abs(low[2]) > tolerance)
    mesh.notes.push_back(fmt::format("Moved the mesh from z = {:g} to z = 0.", low[2]));
  for (Location &node : mesh.nodes)
    node[2] = 0;
}

/// Adds the point to which the serendipity map takes the centre of a face or cell.
int add_centre(MeshDescription &mesh, const int *nodes, const std::vector<int> &vertices,
               const std::vector<int> &middles) {
  const double middle_weight = vertices.size() == 4 ? 0.5 : 0.25;
  Location centre{};
  for (int d = 0; d < 3; ++d) {
    for (const int place : middles)
      centre[d] += middle_weight * mesh.nodes[nodes[place]][d];
    for (const int place : vertices)
      centre[d] -= 0.25 * mesh.nodes[nodes[place]][d];
  }
  mesh.nodes.push_back(centre);
  return static_cast<int>(mesh.nodes.size()) - 1;
}

void add_face_centres(MeshDescription &mesh) {
  const auto &faces = layout_of(mesh).faces;
  const auto centre_of = [&](const FaceTable::Entry &entry) -> int & {
    return nodes_of(mesh, entry.cell)[faces[entry.face].centre];
  };
  FaceTable(mesh).for_each_face([&](const auto *first, const auto *last) {
    const CellLayout::Face &face = faces[first->face];
    int centre = std::max(centre_of(*first), centre_of(*(last - 1)));
    if (centre < 0)
      centre = add_centre(mesh, nodes_of(mesh, first->cell), face.vertices, face.middles);
    for (; first != last; ++first)
      if (centre_of(*first) < 0)
        centre_of(*first) = centre;
  });
}

/// Gives 8-node quadrilaterals and 20-node hexahedra the full lattice, with the same geometry.
void complete_serendipity_cells(MeshDescription &mesh) {
  if (std::find(mesh.cell_nodes.begin(), mesh.cell_nodes.end(), -1) == mesh.cell_nodes.end())
    return;
  if (mesh.dimension == 3)
    add_face_centres(mesh);
  const CellLayout &layout = layout_of(mesh);
  std::vector<int> middles;
  middles.reserve(layout.edges.size());
  for (const CellLayout::Edge &edge : layout.edges)
    middles.push_back(edge.middle);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (int &centre = nodes_of(mesh, cell)[mesh.nodes_per_cell / 2]; centre < 0)
      centre = add_centre(mesh, nodes_of(mesh, cell), layout.vertices, middles);
}

/// Leaves cells of one shape and order, none of them collapsed.
void make_uniform(RawMesh &raw, int dimension) {
  const ElementTraits &first = traits_of(first_cell(raw, dimension).kind);
  bool mixes_orders = false;
  bool needs_split = false;
  for (const Element &element : raw.elements)
    if (const ElementTraits &traits = traits_of(element.kind); traits.dimension == dimension) {
      mixes_orders |= traits.order != first.order;
      needs_split |= traits.family != first.family || !shape_of(traits.family) ||
                     (traits.n_vertices > dimension + 1 && is_collapsed(raw, element));
    }
  if (mixes_orders) {
    raise_order(raw, dimension);
    raw.notes.emplace_back("The mesh mixes first and second order, so all cells were given "
                           "middle nodes.");
  }
  if (needs_split) {
    refuse_missing_pyramids(raw);
    split_into_simplices(raw, dimension);
  }
}

void repair_cells(MeshDescription &mesh, bool has_orientation) {
  std::vector<CellState> states = classify_cells(mesh);
  if (mesh.order == 2)
    straighten_tangled_cells(mesh, states);
  if (const int n_inverted = orient_cells(mesh, std::move(states));
      n_inverted > 0 && has_orientation)
    mesh.notes.push_back(
        fmt::format("Repaired the orientation of {}.", counted(n_inverted, "cell")));
}

} // namespace

MeshDescription describe(RawMesh raw, int dimension) {
  make_uniform(raw, dimension);
  const Element &first = first_cell(raw, dimension);
  MeshDescription mesh;
  mesh.source = raw.source;
  mesh.notes = raw.notes;
  mesh.warnings = raw.warnings;
  mesh.dimension = dimension;
  mesh.stated_geometry = dimension == 2 ? raw.stated_geometry : StatedGeometry::none;
  mesh.shape = shape_of(traits_of(first.kind).family).value_or(mesh.shape);
  mesh.order = traits_of(first.kind).order;
  mesh.nodes_per_cell = layout_of(mesh).n_nodes();

  Renumbering renumbering;
  renumbering.cells = take_cells(raw, mesh);
  renumbering.nodes = take_nodes(raw, mesh);
  if (dimension == 2)
    flatten(mesh);
  complete_serendipity_cells(mesh);
  repair_cells(mesh, raw.has_orientation);

  const FaceTable faces(mesh);
  check_neighbours(mesh, faces);
  const std::vector<OuterFace> surface = outer_faces(mesh, faces);
  number_bodies(mesh);
  const std::vector<Contact> contacts = find_contacts(mesh, surface);
  refuse_hanging_nodes(mesh, surface, contacts);
  add_regions(raw, renumbering, faces, mesh);
  report_contacts(mesh, surface, contacts);
  return mesh;
}

} // namespace suture::mesh_files
