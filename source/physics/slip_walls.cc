#include "physics/slip_walls.h"

#include "physics/round_surface.h"

#include <fmt/format.h>

namespace suture {
namespace {

/// The range of the angles of some kinks.
struct Angles {
  double least = infinity;
  double most = 0;

  void include(double angle) {
    least = std::min(least, angle);
    most = std::max(most, angle);
  }
  bool any() const { return most > 0; }
};

/// The kinks that one boundary has within itself and with others that slip.
struct WallKinks {
  Angles round;
  Angles doubtful;
  Angles polygon;
  bool has_facets = false;
  bool is_curved = false;

  bool is_made_of_planes() const { return !round.any() && !polygon.any() && !is_curved; }
};

std::vector<WallKinks> kinks_by_boundary(const OuterSurface &surface, std::size_t n_boundaries) {
  std::vector<WallKinks> walls(n_boundaries);
  for (const SurfaceFace &face : surface.faces)
    if (face.slips()) {
      walls[face.boundary].has_facets |= face.is_facet;
      walls[face.boundary].is_curved |= face.is_curved;
    }
  for (const Hinge &hinge : surface.hinges)
    for (const int face : hinge.faces) {
      if (!surface.faces[face].slips())
        continue;
      WallKinks &wall = walls[surface.faces[face].boundary];
      if (hinge.kink == Kink::round)
        wall.round.include(hinge.angle);
      else if (hinge.kink == Kink::doubtful_corner)
        wall.doubtful.include(hinge.angle);
      else if (hinge.kink == Kink::polygon)
        wall.polygon.include(hinge.angle);
    }
  return walls;
}

std::string degrees_text(double angle) { return fmt::format("{:.2g} degrees", angle / degree); }

int whole_degrees_above(double angle) { return static_cast<int>(angle / degree + 1.5); }

double corner_angle_of(const WallKinks &wall, bool stays_faceted, const Settings &settings) {
  // A Transform may bend the planes.
  if (wall.is_made_of_planes() && wall.doubtful.any() && settings.mesh.transform.empty())
    return std::min(usual_corner_angle, 0.5 * wall.doubtful.least);
  if (wall.has_facets && stays_faceted)
    return std::max(usual_corner_angle, wall.round.most + degree);
  return usual_corner_angle;
}

void tell_assumptions(const BoundarySettings &boundary, const WallKinks &wall, double corner_angle,
                      bool is_rounded, MeshDescription &mesh) {
  const std::string subject = "The faces of the boundary " + boundary.name + " meet at";
  if (wall.has_facets && is_rounded)
    mesh.notes.push_back(fmt::format(
        "{} up to {}. They were taken for the facets of a round surface, and the faceted surfaces "
        "of the mesh were made round. If they are true corners, set its Corner angle to 1.",
        subject, degrees_text(wall.round.most)));
  if (wall.polygon.any())
    mesh.warnings.push_back(fmt::format(
        "{} slight kinks of up to {}, between planes that are several cells wide. The body slides "
        "round these, but less freely than along a round wall. If the wall is round, mesh its true "
        "shape. If they are true corners, set its Corner angle to 1.",
        subject, degrees_text(wall.polygon.most)));
  if (wall.doubtful.most > corner_angle)
    mesh.notes.push_back(fmt::format("{} {}, which was taken for a true corner that holds. If the "
                                     "wall is round there, set its Corner angle to {}.",
                                     subject, degrees_text(wall.doubtful.most),
                                     whole_degrees_above(wall.doubtful.most)));
  if (wall.doubtful.least < corner_angle && !wall.polygon.any())
    mesh.notes.push_back(fmt::format("{} {} in a place that looks like a corner, but the body may "
                                     "slide round it. To hold it, set its Corner angle below that.",
                                     subject, degrees_text(wall.doubtful.least)));
}

} // namespace

std::vector<double> follow_slip_walls(MeshDescription &mesh, const Settings &settings,
                                      int element_order) {
  const OuterSurface surface(mesh, settings);
  const std::vector<WallKinks> walls = kinks_by_boundary(surface, settings.boundaries.size());
  // A mesh with any curved face already has the shape that was meant.
  const bool is_faceted =
      std::any_of(walls.begin(), walls.end(), [](auto &wall) { return wall.has_facets; }) &&
      std::none_of(surface.faces.begin(), surface.faces.end(),
                   [](auto &face) { return face.is_curved; });
  // Linear elements need the round surface only to put new vertices on it.
  const bool is_rounded = is_faceted && (element_order > 1 || settings.mesh.refinements > 0);
  const bool all_follow = !is_rounded || make_facets_round(mesh, surface);

  std::vector<double> corner_angles;
  for (std::size_t number = 0; number < walls.size(); ++number) {
    const BoundarySettings &boundary = settings.boundaries[number];
    const WallKinks &wall = walls[number];
    const double angle = corner_angle_of(wall, element_order == 1 || !all_follow, settings);
    corner_angles.push_back(boundary.corner_angle.value_or(angle / degree));
    if (!boundary.corner_angle)
      tell_assumptions(boundary, wall, angle, is_rounded, mesh);
    if (wall.has_facets && element_order == 1)
      mesh.warnings.push_back(fmt::format(
          "The boundary {} was taken for a round wall. Linear elements leave it faceted, so the "
          "body slides along it less freely than it should. Use a quadratic Element.",
          boundary.name));
  }
  return corner_angles;
}

} // namespace suture
