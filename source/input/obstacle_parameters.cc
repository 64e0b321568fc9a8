// The subsection Obstacles.

#include "input/subsections.h"

namespace suture {
namespace {

void check_shape(const Section &section, const ObstacleSettings &obstacle, int dimension) {
  if (obstacle.distance && !obstacle.outline.empty())
    section.refuse("Distance and Outline exclude each other. Give one of them.");
  if (!obstacle.distance && obstacle.outline.empty())
    section.refuse(dimension == 2 ? "It has no shape. Give a Distance or an Outline."
                                  : "It has no shape. Give a Distance.");
  if (obstacle.distance && obstacle.distance->is_constant())
    section.refuse("The Distance must depend on x, y or z. For example, 2 - y is a plate that "
                   "fills all above y = 2.");
  if (obstacle.distance && obstacle.fillet_radius > 0)
    section.refuse("Fillet radius rounds the corners of an Outline, not of a Distance. Remove it.");
  if (!obstacle.distance && obstacle.outline.size() < 3)
    section.refuse("An Outline is a closed polygon, so it needs three corners or more.");
}

void read_obstacle(const Section &section, Reading &reading) {
  ObstacleSettings &obstacle = reading.settings.obstacles.emplace_back();
  obstacle.name = section.name();
  obstacle.origin = section.origin();
  if (reading.scope.is_flow)
    section.refuse("Contact does not apply to Model = Stokes. For a body in the flow, leave a hole "
                   "in the mesh, and give its boundary a Velocity.");
  if (reading.scope.dimension == 3 && section.gives("Outline"))
    section.refuse("An Outline is for models in two dimensions. In 3D, give a Distance.");
  std::optional<VectorOfTime> displacement;
  Declarations list;
  declare_obstacle(list, obstacle);
  declare_obstacle_motion(list, displacement);
  reading.read(section, list);
  check_shape(section, obstacle, reading.scope.dimension);
  LoadCase &loads = reading.common_loads;
  loads.typed_obstacle_displacements.push_back(displacement.value_or(VectorOfTime{}));
  loads.obstacle_displacements.push_back(at_end(loads.typed_obstacle_displacements.back()));
}

} // namespace

void declare_obstacle(Declarations &list, ObstacleSettings &obstacle) {
  list.add("Distance", obstacle.distance, patterns::expression(),
           "The signed distance from the obstacle's surface at rest, positive outside it. Any "
           "expression with the same signs and a slope at the surface will do.");
  list.add("Outline", obstacle.outline, patterns::points(),
           "In 2D, in place of Distance: the corners of a polygon that the obstacle fills.");
  list.add("Fillet radius", obstacle.fillet_radius, patterns::number(ranges::not_negative),
           "Rounds every corner of the Outline.");
  list.add("Regions", obstacle.regions, patterns::regions(),
           "The mesh's regions of faces that may touch it. Empty means all outer faces.");
  list.add("Friction", obstacle.friction, patterns::number(ranges::not_negative),
           "Coulomb's coefficient.");
}

void declare_obstacle_motion(Declarations &list, std::optional<VectorOfTime> &displacement) {
  list.add("Displacement", displacement, patterns::of_time(patterns::force()),
           "How far the obstacle moves.");
}

void read_obstacles(const Section &section, Reading &reading) {
  section.check_only_subsections();
  for (const Section &obstacle : section.subsections()) {
    reading.used.enter(obstacle.name());
    read_obstacle(obstacle, reading);
    reading.used.leave();
  }
}

void read_obstacle_changes(const Section &section, std::size_t number, LoadCase &load_case,
                           Reading &reading) {
  std::optional<VectorOfTime> displacement = load_case.typed_obstacle_displacements[number];
  Declarations list;
  declare_obstacle_motion(list, displacement);
  reading.read(section, list);
  load_case.typed_obstacle_displacements[number] = displacement.value_or(VectorOfTime{});
  load_case.obstacle_displacements[number] = at_end(load_case.typed_obstacle_displacements[number]);
}

} // namespace suture
