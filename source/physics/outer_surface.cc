#include "physics/outer_surface.h"

#include "base/disjoint_sets.h"
#include "mesh/files/contacts.h"
#include "physics/region_names.h"
#include "physics/sites.h"

#include <set>

namespace suture {
namespace {

/// Coordinates of six digits can tilt a face by this much.
constexpr double flat_angle = 1e-3;
/// Gmsh gives a small hole seven facets, which meet at 51 degrees. A hexagon's meet at 60.
constexpr double widest_facet_angle = 58 * degree;
/// Above this, nobody would take a kink for round.
constexpr double certain_corner_angle = 75 * degree;
/// A kink that is so many times sharper than all around it is a corner in a round surface. Where
/// facets merely differ in size, the ratio stays below 2.
constexpr double outlier_ratio = 2.5;
constexpr double odd_facet_ratio = 1.5;
/// A middle node that is further from its flat face than this share of the edge was put there.
constexpr double least_bulge = 1e-4;

bool bulges(const MeshDescription &mesh, const int *nodes, const mesh_files::CellLayout::Face &face,
            const Point &normal) {
  const auto is_in_face = [&](int place) {
    return std::count(face.middles.begin(), face.middles.end(), place) > 0;
  };
  for (const auto &[ends, middle] : mesh_files::layout_of(mesh).edges)
    if (mesh.order > 1 && is_in_face(middle)) {
      const Point &first = mesh.nodes[nodes[ends[0]]];
      const Point &second = mesh.nodes[nodes[ends[1]]];
      const Point offset = mesh.nodes[nodes[middle]] - 0.5 * (first + second);
      if (std::abs(dot(offset, normal)) > least_bulge * length(second - first))
        return true;
    }
  return false;
}

/// Finds the last boundary with Slip that selects a face.
class SlipSelector {
public:
  SlipSelector(const MeshDescription &description, const Settings &case_settings)
      : mesh(description), settings(case_settings), members(settings.boundaries.size()) {
    const MeshOutline outline(mesh);
    for (std::size_t number = 0; number < members.size(); ++number)
      if (const BoundarySettings &boundary = settings.boundaries[number]; boundary.slip)
        for (const int region :
             find_regions(outline, boundary.regions, RegionUse::boundary, boundary.origin))
          members[number].insert(mesh.regions[region].faces.begin(),
                                 mesh.regions[region].faces.end());
    Bounds bounds;
    for (const Point &node : mesh.nodes)
      bounds.include(transformed(node));
    body_size = bounds.diameter();
  }

  int boundary_of(const mesh_files::OuterFace &face) const {
    const int *nodes = mesh_files::nodes_of(mesh, face.cell);
    const std::vector<int> &places = mesh_files::layout_of(mesh).faces[face.face].vertices;
    for (int number = static_cast<int>(members.size()) - 1; number >= 0; --number) {
      const BoundarySettings &boundary = settings.boundaries[number];
      if (!boundary.slip || (!boundary.regions.empty() &&
                             members[number].count(mesh_files::face_key(nodes, places)) == 0))
        continue;
      if (!boundary.where)
        return number;
      std::vector<Point> vertices;
      vertices.reserve(places.size());
      for (const int place : places)
        vertices.push_back(transformed(mesh.nodes[nodes[place]]));
      if (holds_at(*boundary.where, face_site(transformed(face.centre), vertices, body_size)))
        return number;
    }
    return SurfaceFace::no_slip;
  }

private:
  Point transformed(const Point &point) const {
    return settings.mesh.transform.empty() ? point : evaluate(settings.mesh.transform, point);
  }

  const MeshDescription &mesh;
  const Settings &settings;
  std::vector<std::set<mesh_files::FaceKey>> members;
  double body_size = 0;
};

std::vector<SurfaceFace> find_faces(const MeshDescription &mesh, const Settings &settings) {
  const SlipSelector selector(mesh, settings);
  std::vector<SurfaceFace> faces;
  for (const auto &outer : mesh_files::outer_faces(mesh, mesh_files::FaceTable(mesh))) {
    const int *nodes = mesh_files::nodes_of(mesh, outer.cell);
    const mesh_files::CellLayout::Face &places = mesh_files::layout_of(mesh).faces[outer.face];
    SurfaceFace &face = faces.emplace_back();
    for (const int place : places.vertices)
      face.vertices.push_back(nodes[place]);
    face.normal = outer.normal;
    face.boundary = selector.boundary_of(outer);
    face.is_curved = bulges(mesh, nodes, places, face.normal);
  }
  return faces;
}

/// Where more than two faces meet, as between cells that share only an edge, there is no hinge.
std::vector<Hinge> find_hinges(const std::vector<SurfaceFace> &faces, int dimension) {
  std::vector<std::pair<std::array<int, 2>, int>> sides;
  for (int face = 0; face < static_cast<int>(faces.size()); ++face) {
    const std::vector<int> &cycle = faces[face].vertices;
    for (std::size_t k = 0; k < cycle.size(); ++k) {
      const int next = dimension == 2 ? cycle[k] : cycle[(k + 1) % cycle.size()];
      sides.push_back({{std::min(cycle[k], next), std::max(cycle[k], next)}, face});
    }
  }
  std::sort(sides.begin(), sides.end());
  std::vector<Hinge> hinges;
  for (std::size_t first = 0, last = 0; first < sides.size(); first = last) {
    while (last < sides.size() && sides[last].first == sides[first].first)
      ++last;
    if (last - first != 2)
      continue;
    const int a = sides[first].second;
    const int b = sides[first + 1].second;
    const double angle = std::atan2(length(cross(faces[a].normal, faces[b].normal)),
                                    dot(faces[a].normal, faces[b].normal));
    hinges.push_back({sides[first].first, {a, b}, angle, Kink::corner});
  }
  return hinges;
}

/// A mesher puts all vertices on the true surface. So a *panel*, a set of faces in one plane, is a
/// true plane if it is several cells wide, and else may be a facet.
class KinkJudge {
public:
  KinkJudge(OuterSurface &outer_surface, const Settings &case_settings,
            const std::vector<Point> &mesh_nodes)
      : surface(outer_surface), settings(case_settings), nodes(mesh_nodes), kinks_at(nodes.size()) {
    find_panels();
    find_planes();
    for (const Hinge &hinge : surface.hinges)
      if (may_be_round(hinge) && (hinge.angle < usual_corner_angle || n_planes_at(hinge) == 0))
        for (const int end : hinge.ends)
          kinks_at[end].push_back(&hinge);
  }

  void judge() {
    for (Hinge &hinge : surface.hinges)
      if (hinge.kink != Kink::none && is_within_wall(hinge))
        hinge.kink = kink_of(hinge);
    find_polygons();
    std::vector<bool> is_bent(is_plane.size());
    for (const Hinge &hinge : surface.hinges)
      for (const int face : hinge.faces)
        if (hinge.kink == Kink::round)
          is_bent[panels[face]] = true;
    for (std::size_t face = 0; face < panels.size(); ++face)
      surface.faces[face].is_facet = is_bent[panels[face]] && !is_plane[panels[face]];
  }

private:
  /// The edge of a wall with Slip is where the user has put it, and says nothing of its shape.
  bool is_within_wall(const Hinge &hinge) const {
    return surface.faces[hinge.faces[0]].slips() == surface.faces[hinge.faces[1]].slips();
  }

  std::optional<double> given_angle(const Hinge &hinge) const {
    std::optional<double> least;
    for (const int face : hinge.faces)
      if (surface.faces[face].slips())
        if (const auto &angle = settings.boundaries[surface.faces[face].boundary].corner_angle)
          least = std::min(least.value_or(infinity), *angle * degree);
    return least;
  }

  bool may_be_round(const Hinge &hinge) const {
    return hinge.kink != Kink::none && is_within_wall(hinge) &&
           hinge.angle <= given_angle(hinge).value_or(widest_facet_angle);
  }

  int n_planes_at(const Hinge &hinge) const {
    return (is_plane[panels[hinge.faces[0]]] ? 1 : 0) + (is_plane[panels[hinge.faces[1]]] ? 1 : 0);
  }

  void find_panels() {
    DisjointSets sets(static_cast<int>(surface.faces.size()));
    for (Hinge &hinge : surface.hinges)
      if (hinge.angle < flat_angle && is_within_wall(hinge)) {
        hinge.kink = Kink::none;
        sets.join(hinge.faces[0], hinge.faces[1]);
      }
    panels = sets.numbering();
    is_plane.resize(panels.size());
    n_faces.resize(panels.size());
    for (const int panel : panels)
      ++n_faces[panel];
  }

  /// A panel is several cells wide if one of its faces touches no kink, or if it has a vertex
  /// between two kinks. The last facet of a wall has loose vertices too, but only one kink.
  void find_planes() {
    std::set<std::pair<int, int>> panel_vertices_on_kinks;
    std::vector<std::set<int>> neighbours(panels.size());
    for (const Hinge &hinge : surface.hinges)
      for (int side = 0; side < 2 && may_be_round(hinge); ++side) {
        const int panel = panels[hinge.faces[side]];
        neighbours[panel].insert(panels[hinge.faces[1 - side]]);
        for (const int end : hinge.ends)
          panel_vertices_on_kinks.emplace(panel, end);
      }
    const auto is_loose = [&](int panel, int vertex) {
      return panel_vertices_on_kinks.count({panel, vertex}) == 0;
    };
    for (std::size_t face = 0; face < panels.size(); ++face) {
      const std::vector<int> &vertices = surface.faces[face].vertices;
      if (std::all_of(vertices.begin(), vertices.end(),
                      [&](int vertex) { return is_loose(panels[face], vertex); }))
        is_plane[panels[face]] = true;
    }
    for (const Hinge &hinge : surface.hinges)
      if (const int panel = panels[hinge.faces[0]];
          hinge.kink == Kink::none && neighbours[panel].size() > 1 &&
          (is_loose(panel, hinge.ends[0]) || is_loose(panel, hinge.ends[1])))
        is_plane[panel] = true;
  }

  /// The vertices of the two faces that are neither on the hinge nor in a plane.
  std::vector<int> far_vertices(const Hinge &hinge) const {
    std::vector<int> vertices;
    for (const int face : hinge.faces)
      for (const int vertex : surface.faces[face].vertices)
        if (vertex != hinge.ends[0] && vertex != hinge.ends[1] && !is_plane[panels[face]])
          vertices.push_back(vertex);
    return vertices;
  }

  double sharpest_kink_around(const Hinge &hinge) const {
    double angle = 0;
    for (const int vertex : far_vertices(hinge))
      for (const Hinge *other : kinks_at[vertex])
        angle = std::max(angle, other->angle);
    return angle;
  }

  /// Positive where the surface is concave.
  double signed_angle(const Hinge &hinge) const {
    const SurfaceFace &first = surface.faces[hinge.faces[0]];
    double height = 0;
    for (const int vertex : surface.faces[hinge.faces[1]].vertices)
      height += dot(nodes[vertex] - nodes[hinge.ends[0]], first.normal);
    return std::copysign(hinge.angle, height);
  }

  Point axis_of(const Hinge &hinge) const {
    return hinge.ends[0] == hinge.ends[1] ? unit_vector(2)
                                          : normalized(nodes[hinge.ends[1]] - nodes[hinge.ends[0]]);
  }

  /// How far the surface beside a hinge bends about the same axis, and the same way. That tells the
  /// edge of a countersink from the equally sharp kinks of its bore.
  double like_bend_around(const Hinge &hinge) const {
    const double sense = std::copysign(1.0, signed_angle(hinge));
    double most = 0;
    for (const int vertex : far_vertices(hinge)) {
      double bend = 0;
      for (const Hinge *other : kinks_at[vertex])
        bend += signed_angle(*other) * std::pow(dot(axis_of(*other), axis_of(hinge)), 2);
      most = std::max(most, sense * bend);
    }
    return most;
  }

  Kink kink_of(const Hinge &hinge) const {
    if (const std::optional<double> given = given_angle(hinge))
      return hinge.angle <= *given ? Kink::round : Kink::corner;
    const bool is_slight = hinge.angle < usual_corner_angle;
    if (surface.faces[hinge.faces[0]].is_curved || surface.faces[hinge.faces[1]].is_curved)
      return hinge.angle < widest_facet_angle ? Kink::round : Kink::corner;
    if (hinge.angle > certain_corner_angle)
      return Kink::corner;
    const int n_planes = n_planes_at(hinge);
    if (n_planes > 0 && !is_slight && hinge.angle <= widest_facet_angle)
      return Kink::corner;
    const double bend = is_slight ? sharpest_kink_around(hinge) : like_bend_around(hinge);
    // An arc of two facets has no other kink to compare with.
    const bool fits_in = bend > 0 ? hinge.angle < outlier_ratio * bend : is_slight && n_planes == 0;
    // On a very coarse wall, an odd triangle can exceed the widest facet.
    const bool is_odd_facet = n_planes == 0 && hinge.angle < odd_facet_ratio * bend;
    if (hinge.angle <= widest_facet_angle ? fits_in : is_odd_facet)
      return Kink::round;
    return is_slight || is_narrow(hinge) ? Kink::doubtful_corner : Kink::corner;
  }

  /// Whether no vertex shows that either face is part of a true plane.
  bool is_narrow(const Hinge &hinge) const {
    const auto has_more_faces = [&](int face) {
      return n_faces[panels[face]] > settings.dimension - 1;
    };
    return !has_more_faces(hinge.faces[0]) && !has_more_faces(hinge.faces[1]);
  }

  /// Two planes that each have slight kinks to two others are taken for part of a polygon.
  void find_polygons() {
    const auto is_candidate = [&](const Hinge &hinge) {
      return hinge.kink == Kink::doubtful_corner && hinge.angle < usual_corner_angle &&
             n_planes_at(hinge) == 2;
    };
    std::vector<std::set<int>> neighbours(panels.size());
    for (const Hinge &hinge : surface.hinges)
      for (int side = 0; side < 2 && is_candidate(hinge); ++side)
        neighbours[panels[hinge.faces[side]]].insert(panels[hinge.faces[1 - side]]);
    for (Hinge &hinge : surface.hinges)
      if (is_candidate(hinge) && neighbours[panels[hinge.faces[0]]].size() > 1 &&
          neighbours[panels[hinge.faces[1]]].size() > 1)
        hinge.kink = Kink::polygon;
  }

  OuterSurface &surface;
  const Settings &settings;
  const std::vector<Point> &nodes;
  /// For each face.
  std::vector<int> panels;
  /// For each panel.
  std::vector<bool> is_plane;
  std::vector<int> n_faces;
  /// For each vertex, those of its kinks that may be round.
  std::vector<std::vector<const Hinge *>> kinks_at;
};

} // namespace

OuterSurface::OuterSurface(const MeshDescription &mesh, const Settings &settings)
    : faces(find_faces(mesh, settings)), hinges(find_hinges(faces, mesh.dimension)) {
  KinkJudge(*this, settings, mesh.nodes).judge();
}

} // namespace suture
