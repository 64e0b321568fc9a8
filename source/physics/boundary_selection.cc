#include "physics/boundary_selection.h"

#include "physics/region_names.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

/// How far a point may be from its node, as a share of the body's size.
constexpr double point_tolerance = 1e-5;

class Selector {
public:
  Selector(const BoundarySettings &boundary_settings, const PartitionedMesh &partitioned_mesh,
           const PieceNodes &piece_nodes)
      : boundary(boundary_settings), partitioned(partitioned_mesh), coarse(partitioned.coarse),
        nodes(piece_nodes), regions(find_regions(coarse.description(), boundary.regions,
                                                 RegionUse::boundary, boundary.origin)) {}

  /// Whether there is more to the boundary than Points.
  bool has_extent() const { return boundary.points.empty() || !regions.empty() || boundary.where; }

  std::vector<SelectedFace> faces() const {
    const Mesh &mesh = partitioned.mesh;
    const std::vector<bool> members = coarse_sides();
    std::vector<SelectedFace> selected;
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < mesh.reference().n_faces(); ++face) {
        const int side = coarse.side_of(mesh.cells[cell], face);
        if (side != CoarseMesh::none && members[side] &&
            (!boundary.where || holds_at(face_centre(cell, face))))
          selected.push_back({cell, face, coarse.opposite(side) != CoarseMesh::none,
                              coarse.opposite(side) > side});
      }
    return selected;
  }

  std::vector<int> edge_and_vertex_nodes() const {
    const LabelIndex members = edge_and_vertex_labels();
    std::vector<int> selected;
    for (int node = 0; node < nodes.size() && members.size() > 0; ++node)
      if (members.find(nodes.labels[node]) != LabelIndex::absent && holds_at(nodes.points[node]))
        selected.push_back(node);
    return selected;
  }

  /// Adds all copies of the nearest node, and of any other in the same place. Collective.
  void add_nodes_at(const Point &point, std::vector<int> &selected,
                    const Communicator &comm) const {
    double nearest = infinity;
    for (const Point &other : nodes.points)
      nearest = std::min(nearest, length(other - point));
    nearest = comm.min(nearest);
    const double size = partitioned.bounds.diameter();
    const double reach = nearest + 1e-12 * (size + length(point));
    const int dimension = partitioned.mesh.dimension();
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
  bool holds_at(const Point &point) const {
    return !boundary.where || (*boundary.where)(point) != 0;
  }

  /// The node in the middle of the face if there is one, so that it is on a curved surface.
  Point face_centre(int cell, int face) const {
    const Mesh &mesh = partitioned.mesh;
    const VertexSet vertices = mesh.reference().faces[face];
    if (const int middle = mesh.geometry->node_at(vertices); middle >= 0)
      return mesh.points[mesh.nodes_of(cell)[middle]];
    // Offsets keep a coordinate exact where it is constant.
    const Point &origin = mesh.points[mesh.vertex(cell, __builtin_ctz(vertices))];
    const bool is_curved = mesh.geometry->kind != Basis::Kind::linear;
    Point offset{};
    for (const int k : mesh.geometry->face_nodes(face)) {
      const double on_curved_triangle = count_of(mesh.geometry->vertices_of(k)) == 1 ? -1 : 4;
      offset += (is_curved ? on_curved_triangle / 9 : 1.0 / count_of(vertices)) *
                (mesh.points[mesh.nodes_of(cell)[k]] - origin);
    }
    return origin + offset;
  }

  std::vector<bool> coarse_sides() const {
    std::vector<bool> members(coarse.n_sides());
    for (int side = 0; side < coarse.n_sides() && regions.empty(); ++side)
      members[side] = coarse.opposite(side) == CoarseMesh::none;
    for (const int region : regions)
      for (const int side : coarse.region_sides(region)) {
        members[side] = true;
        if (coarse.opposite(side) != CoarseMesh::none)
          members[coarse.opposite(side)] = true;
      }
    return members;
  }

  LabelIndex edge_and_vertex_labels() const {
    const int n_halvings = partitioned.n_levels + 1;
    const int n_steps = 1 << n_halvings;
    LabelIndex labels;
    for (const int number : regions) {
      const Region &region = coarse.description().regions[number];
      for (const int vertex : region.vertices)
        labels.insert(coarse_label(vertex));
      for (const auto &[first, second] : region.edges)
        for (int step = 0; step <= n_steps; ++step)
          labels.insert((coarse_label(first) >> n_halvings) * (n_steps - step) +
                        (coarse_label(second) >> n_halvings) * step);
    }
    return labels;
  }

  const BoundarySettings &boundary;
  const PartitionedMesh &partitioned;
  const CoarseMesh &coarse;
  const PieceNodes &nodes;
  std::vector<int> regions;
};

void check_selection(const Settings &settings, std::size_t number,
                     const BoundarySelection &selection, const Communicator &comm) {
  const BoundarySettings &boundary = settings.boundaries[number];
  bool has_traction = false;
  bool has_pressure = false;
  for (const LoadCase &load_case : settings.load_cases) {
    has_traction = has_traction || !is_zero(load_case.boundaries[number].traction);
    has_pressure = has_pressure || !is_zero(load_case.boundaries[number].pressure.value_or(0));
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
}

} // namespace

std::vector<BoundarySelection> select_boundaries(const Settings &settings,
                                                 const PartitionedMesh &partitioned,
                                                 const PieceNodes &nodes,
                                                 const Communicator &comm) {
  std::vector<BoundarySelection> selections(settings.boundaries.size());
  for (std::size_t number = 0; number < selections.size(); ++number) {
    const Selector selector(settings.boundaries[number], partitioned, nodes);
    BoundarySelection &selection = selections[number];
    if (selector.has_extent()) {
      comm.collectively([&] { selection = {selector.faces(), selector.edge_and_vertex_nodes()}; });
      check_selection(settings, number, selection, comm);
    }
    for (const Point &point : settings.boundaries[number].points)
      selector.add_nodes_at(point, selection.nodes, comm);
  }
  return selections;
}

} // namespace suture
