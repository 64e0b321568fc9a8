#include "physics/boundary_selection.h"

#include "mesh/files/face_table.h"
#include "physics/region_names.h"
#include "physics/sites.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <set>

namespace suture {
namespace {

/// How far a point may be from its node, as a share of the body's size.
constexpr double point_tolerance = 1e-5;

/// The vertices of a coarse cell that span the smallest part of it with this point: one for a
/// vertex, two for an edge, and so on. Unused places are -1, and a list too long is left empty.
mesh_files::FaceKey spanning_vertices(const MeshDescription &coarse, int cell, const Point &point) {
  const mesh_files::CellLayout &layout = mesh_files::layout_of(coarse);
  mesh_files::FaceKey key{};
  int size = 0;
  for (const int vertex : layout.vertices) {
    const std::array<int, 3> &position = layout.positions[vertex];
    // A vertex spans the point unless that is on the face opposite it. The points asked for are
    // dyadic, or else well inside a face.
    constexpr double rounding = 1e-12;
    bool spans = !layout.is_simplex || position != std::array<int, 3>{} ||
                 point[0] + point[1] + point[2] < 1 - rounding;
    for (int axis = 0; axis < layout.dimension; ++axis)
      spans = spans && std::abs(point[axis] - 0.5 * position[axis]) < 1 - rounding;
    if (spans && size == static_cast<int>(key.size()))
      return mesh_files::make_face_key(key, 0);
    if (spans)
      key[size++] = mesh_files::nodes_of(coarse, cell)[vertex];
  }
  return mesh_files::make_face_key(key, size);
}

/// Some vertices, edges or faces of the coarse mesh.
class Members {
public:
  explicit Members(const MeshDescription &coarse_mesh)
      : coarse(coarse_mesh), is_touched(coarse.nodes.size()) {}

  void insert(const mesh_files::FaceKey &key) {
    keys.insert(key);
    is_touched[key[0]] = true;
  }
  bool empty() const { return keys.empty(); }

  /// Whether a point of a fine cell is inside one of them.
  bool hold(const MeshCell &cell, const Point &unit_point) const {
    const mesh_files::FaceKey key =
        spanning_vertices(coarse, cell.coarse_cell, cell.in_coarse_cell(unit_point));
    return key[0] >= 0 && is_touched[key[0]] && keys.count(key) > 0;
  }

private:
  const MeshDescription &coarse;
  std::set<mesh_files::FaceKey> keys;
  /// Whether a vertex is the lowest of any. It spares most searches.
  std::vector<bool> is_touched;
};

class Selector {
public:
  Selector(const BoundarySettings &boundary_settings, const MeshSettings &source,
           const LocalMesh &local_mesh, const Nodes &local_nodes)
      : boundary(boundary_settings), mesh(local_mesh), nodes(local_nodes),
        regions(find_regions(mesh.outline, boundary.regions, RegionUse::boundary, boundary.origin)),
        has_flat_faces(mesh.is_curved && mesh.outline.order == 1 && !source.file.empty() &&
                       source.transform.empty()) {}

  /// Whether there is more to the boundary than Points.
  bool has_extent() const { return boundary.points.empty() || !regions.empty() || boundary.where; }

  std::vector<SelectedFace> faces() const {
    std::vector<Point> centres;
    for (const std::vector<int> &vertices : mesh.face_vertices) {
      Point sum{};
      for (const int vertex : vertices)
        sum += nodes.unit_points[vertex];
      centres.push_back(sum / static_cast<double>(vertices.size()));
    }
    const std::vector<NodeWeights> weights = node_weights(mesh.shape, mesh.order, centres);
    Members members(mesh.coarse);
    for (const int region : regions)
      for (const mesh_files::FaceKey &face : mesh.coarse.regions[region].faces)
        members.insert(face);

    std::vector<SelectedFace> selected;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < mesh.n_faces(); ++face)
        if (regions.empty() ? mesh.is_outer(cell, face)
                            : members.hold(mesh.cells[cell], centres[face]))
          if (const Point centre = weights[face].image(mesh.nodes_of(cell));
              holds_on_face(cell, face, centre))
            selected.push_back({cell, face, !mesh.is_outer(cell, face), centre});
    return selected;
  }

  std::vector<int> edge_and_vertex_nodes() const {
    Members members(mesh.coarse);
    for (const int number : regions) {
      const Region &region = mesh.coarse.regions[number];
      for (const int vertex : region.vertices)
        members.insert(mesh_files::make_face_key({vertex}, 1));
      for (const auto &[first, second] : region.edges) {
        members.insert(mesh_files::make_face_key({first, second}, 2));
        members.insert(mesh_files::make_face_key({first}, 1));
        members.insert(mesh_files::make_face_key({second}, 1));
      }
    }
    std::set<int> selected;
    for (int cell = 0; cell < mesh.n_cells() && !members.empty(); ++cell)
      for (int k = 0; k < nodes.per_cell(); ++k)
        if (const int node = nodes.of_cell(cell)[k];
            members.hold(mesh.cells[cell], nodes.unit_points[k]) &&
            holds_in_cell(cell, nodes.points[node]))
          selected.insert(node);
    return {selected.begin(), selected.end()};
  }

  std::vector<std::vector<int>> edges() const {
    Members members(mesh.coarse);
    for (const int number : regions)
      for (const auto &[first, second] : mesh.coarse.regions[number].edges)
        members.insert(mesh_files::make_face_key({first, second}, 2));
    std::vector<std::vector<int>> selected;
    for (int cell = 0; cell < mesh.n_cells() && !members.empty(); ++cell)
      for (int a = 0; a < nodes.n_vertices; ++a)
        for (int b = 0; b < a; ++b) {
          const Point middle = 0.5 * (nodes.unit_points[a] + nodes.unit_points[b]);
          if (!members.hold(mesh.cells[cell], middle))
            continue;
          const int *own = nodes.of_cell(cell);
          std::vector<int> edge{own[a], own[b]};
          if (nodes.per_cell() > nodes.n_vertices)
            edge.push_back(own[nearest_of(nodes.unit_points, middle)]);
          if (holds_in_cell(cell, 0.5 * (nodes.points[own[a]] + nodes.points[own[b]])))
            selected.push_back(edge);
        }
    return selected;
  }

  /// Adds the nearest node, and any other in the same place. Collective.
  void add_nodes_at(const Point &point, std::vector<int> &selected,
                    const Communicator &comm) const {
    double nearest = infinity;
    for (const Point &other : nodes.points)
      nearest = std::min(nearest, length(other - point));
    nearest = comm.min(nearest);
    const double size = mesh.bounds.diameter();
    const double reach = nearest + 1e-12 * (size + length(point));
    const int dimension = mesh.dimension();
    comm.collectively([&] {
      for (int node = 0; node < nodes.size(); ++node) {
        if (length(nodes.points[node] - point) > reach)
          continue;
        if (nearest > point_tolerance * size)
          throw InputError(fmt::format("{}: the point {} is no node of the mesh. The nearest node "
                                       "is {}.",
                                       boundary.origin, point_text(point, dimension),
                                       point_text(nodes.points[node], dimension, size)));
        selected.push_back(node);
      }
    });
  }

private:
  bool holds_on_face(int cell, int face, const Point &centre) const {
    if (!boundary.where)
      return true;
    std::vector<Point> vertices;
    for (const int vertex : mesh.face_vertices[face])
      vertices.push_back(nodes.points[nodes.of_cell(cell)[vertex]]);
    Point mean{};
    for (const Point &vertex : vertices)
      mean += vertex / static_cast<double>(vertices.size());
    return holds_at(*boundary.where,
                    face_site(has_flat_faces ? mean : centre, vertices, mesh.bounds.diameter()));
  }

  bool holds_in_cell(int cell, const Point &point) const {
    return !boundary.where ||
           holds_at(*boundary.where,
                    point_site(point, mesh.bounds_of(cell).diameter(), mesh.bounds.diameter()));
  }

  const BoundarySettings &boundary;
  const LocalMesh &mesh;
  const Nodes &nodes;
  std::vector<int> regions;
  /// Where sees the faces as the file has them, even if they were made round for Slip.
  bool has_flat_faces;
};

void check_selection(const Settings &settings, std::size_t number,
                     const BoundarySelection &selection, const Communicator &comm) {
  const BoundarySettings &boundary = settings.boundaries[number];
  bool has_traction = false;
  bool has_pressure = false;
  bool moves_outwards = false;
  for (const LoadCase &load_case : settings.load_cases) {
    has_traction = has_traction || !is_zero(load_case.boundaries[number].traction);
    has_pressure = has_pressure || !is_zero(load_case.boundaries[number].pressure.value_or(0));
    moves_outwards =
        moves_outwards || !is_zero(load_case.boundaries[number].normal_displacement.value_or(0));
  }
  const auto refuse = [&](const std::string &cause) {
    throw InputError(boundary.origin + ": " + cause);
  };
  const std::vector<SelectedFace> &faces = selection.faces;
  const bool has_faces = comm.any(!faces.empty());
  if (!has_faces && !comm.any(!selection.nodes.empty()))
    refuse(boundary.regions.empty()
               ? "it selects nothing, since Where holds at the centre of no outer face."
               : "it selects nothing, since Where holds at the centre of no face of its Regions.");
  if (!has_faces && (has_traction || has_pressure || boundary.slip))
    refuse("Traction, Pressure and Slip act on faces, and it selects only edges or vertices.");
  const auto is_inner = [](const SelectedFace &face) { return face.is_inner; };
  if (has_pressure && comm.any(std::any_of(faces.begin(), faces.end(), is_inner)))
    refuse("a Pressure pushes from outside, and some of its faces are inside the body. Give a "
           "Traction there.");
  if (moves_outwards && comm.any(std::any_of(faces.begin(), faces.end(), is_inner)))
    refuse("it moves along the outer normal, and some of its faces are inside the body. Select "
           "only outer faces.");
}

} // namespace

std::vector<BoundarySelection> select_boundaries(const Settings &settings, const LocalMesh &mesh,
                                                 const Nodes &nodes) {
  const Communicator &comm = mesh.comm;
  std::vector<BoundarySelection> selections(settings.boundaries.size());
  for (std::size_t number = 0; number < selections.size(); ++number) {
    const Selector selector(settings.boundaries[number], settings.mesh, mesh, nodes);
    BoundarySelection &selection = selections[number];
    if (selector.has_extent()) {
      comm.collectively([&] {
        selection = {selector.faces(), selector.edge_and_vertex_nodes(), selector.edges()};
      });
      check_selection(settings, number, selection, comm);
    }
    for (const Point &point : settings.boundaries[number].points)
      selector.add_nodes_at(point, selection.nodes, comm);
  }
  return selections;
}

} // namespace suture
