// The critical angles are those of Williams, "Stress singularities resulting from various boundary
// conditions in angular corners of plates in extension".

#include "output/singular_corners.h"

#include "physics/axis.h"

namespace suture {
namespace {

/// A face that meets others at a node.
struct CornerFace {
  /// An inner face counts if it parts two materials or is held. A sliding face is held as a plane
  /// of symmetry or antisymmetry is.
  enum class Kind : std::uint8_t { unheld, sliding, held, inner };
  DofIndex dof = 0;
  Kind kind = Kind::unheld;
  /// Of unit length, and out of the body.
  Point normal{};
  /// From the node towards the middle of the face.
  Point inwards{};
  /// The boundary that holds it. Two of them may prescribe values that do not meet.
  int holder = -1;
};

using Kind = CornerFace::Kind;

/// Faces that turn by less, in degrees, are taken for facets of a smooth surface.
constexpr double facet_angle = 35;

/// Between the two faces, through the body: 90 at the edge of a cube, and 360 at a crack's tip.
double inner_angle(const CornerFace &a, const CornerFace &b) {
  const double turn = std::acos(std::clamp(dot(a.normal, b.normal), -1.0, 1.0)) * 180 / M_PI;
  const double rise = dot(normalized(b.inwards), a.normal) + dot(normalized(a.inwards), b.normal);
  // The flanks of a closed crack lie in one plane, but for rounding.
  return rise > -1e-6 ? 180 + turn : 180 - turn;
}

/// The kind of `a` is not after that of `b`.
bool is_singular_pair(const CornerFace &a, const CornerFace &b) {
  const double alignment = std::abs(dot(a.normal, b.normal));
  if (a.kind == Kind::inner)
    return alignment < std::cos(facet_angle * M_PI / 180);
  // A sliding face is a mirror, so what meets it turns by twice its tilt.
  if (b.kind == Kind::inner)
    return a.kind != Kind::sliding || alignment > std::sin(facet_angle / 2 * M_PI / 180);

  const double angle = inner_angle(a, b);
  if (a.kind == Kind::sliding && b.kind == Kind::sliding && std::abs(angle - 180) < facet_angle)
    return false;
  if (a.kind == Kind::sliding || b.kind == Kind::sliding)
    return 2 * angle > 180 + facet_angle;
  // At the edge of a support, the critical angle is as low as 45 degrees.
  return a.holder != b.holder || angle > 180 + facet_angle;
}

bool can_be_singular(const std::vector<CornerFace> &faces) {
  for (const CornerFace &a : faces)
    for (const CornerFace &b : faces)
      if (&a != &b && a.kind <= b.kind && is_singular_pair(a, b))
        return true;
  return false;
}

/// What all boundaries together do to one face.
struct FaceSupport {
  std::array<bool, 3> prescribed{};
  bool slips = false;
  int holder = -1;

  Kind kind_of_outer_face(const Point &normal, int dimension) const {
    if (holder < 0)
      return Kind::unheld;
    const auto n_prescribed = std::count(prescribed.begin(), prescribed.begin() + dimension, true);
    const int axis = main_axis(normal);
    const bool faces_axis = std::abs(normal[axis]) > std::cos(facet_angle / 2 * M_PI / 180);
    const bool is_mirror =
        prescribed[axis] ? n_prescribed == 1 : n_prescribed == dimension - 1 && !slips;
    return n_prescribed == 0 || (faces_axis && is_mirror) ? Kind::sliding : Kind::held;
  }
};

/// By cell and face.
std::map<std::pair<int, int>, FaceSupport> face_supports(const DiscreteBody &body) {
  std::map<std::pair<int, int>, FaceSupport> supports;
  for (std::size_t number = 0; number < body.boundaries.size(); ++number) {
    const BoundarySettings &boundary = body.settings.boundaries[number];
    if (!holds_nodes(boundary) && !boundary.rigid)
      continue;
    for (const SelectedFace &face : body.boundaries[number].faces) {
      FaceSupport &support = supports[{face.cell, face.face}];
      support.holder = static_cast<int>(number);
      support.slips = support.slips || boundary.slip;
      for (int axis = 0; axis < 3; ++axis)
        support.prescribed[axis] =
            support.prescribed[axis] || boundary.prescribed[axis] || boundary.rigid;
    }
  }
  return supports;
}

CornerFace corner_face(const DiscreteBody &body, int cell, int face, int node_in_cell,
                       const FaceSupport &support) {
  const int *nodes = body.nodes.of_cell(cell);
  CornerFace result;
  result.dof = body.nodes.dofs[nodes[node_in_cell]];
  result.normal = body.face_geometry(cell, face).normals[node_in_cell];
  for (const int vertex : body.mesh.face_vertices[face])
    result.inwards += body.nodes.points[nodes[vertex]] - body.nodes.points[nodes[node_in_cell]];
  result.holder = support.holder;
  result.kind = body.mesh.is_outer(cell, face)
                    ? support.kind_of_outer_face(result.normal, body.dimension())
                    : Kind::inner;
  // The axis is a mirror, as a sliding face is.
  const Point &point = body.nodes.points[nodes[node_in_cell]];
  if (body.is_axisymmetric() && is_on_axis(point, body.mesh) &&
      is_on_axis(point + result.inwards, body.mesh))
    result.kind = Kind::sliding;
  return result;
}

/// This rank's, at those of the nodes that are vertices.
std::vector<CornerFace> faces_at(const DiscreteBody &body,
                                 const std::vector<std::uint8_t> &surface_faces,
                                 const std::set<DofIndex> &nodes) {
  const std::map<std::pair<int, int>, FaceSupport> supports = face_supports(body);
  std::vector<CornerFace> faces;
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    for (int face = 0; face < body.mesh.n_faces(); ++face) {
      const auto support = supports.find({cell, face});
      if (support == supports.end() && ((surface_faces[cell] >> face) & 1) == 0)
        continue;
      for (const int vertex : body.mesh.face_vertices[face])
        if (nodes.count(body.nodes.dofs[body.nodes.of_cell(cell)[vertex]]) > 0)
          faces.push_back(corner_face(body, cell, face, vertex,
                                      support == supports.end() ? FaceSupport{} : support->second));
    }
  return faces;
}

} // namespace

std::set<DofIndex> singular_corners(const DiscreteBody &body,
                                    const std::vector<std::uint8_t> &surface_faces,
                                    const std::set<DofIndex> &nodes) {
  std::vector<DofIndex> corners;
  for (std::size_t number = 0; number < body.boundaries.size(); ++number)
    for (const int node : body.boundaries[number].nodes) {
      const bool is_only_kept_on_axis = body.is_axisymmetric() &&
                                        !body.settings.boundaries[number].prescribed[1] &&
                                        is_on_axis(body.nodes.points[node], body.mesh);
      if (nodes.count(body.nodes.dofs[node]) > 0 && !is_only_kept_on_axis)
        corners.push_back(body.nodes.dofs[node]);
    }
  for_each_dof(body.exchange.share(faces_at(body, surface_faces, nodes)),
               [&](const std::vector<CornerFace> &faces) {
                 if (can_be_singular(faces))
                   corners.push_back(faces[0].dof);
               });
  corners = body.comm.all_gather(corners);
  return {corners.begin(), corners.end()};
}

} // namespace suture
