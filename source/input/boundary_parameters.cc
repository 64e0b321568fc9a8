// The subsection Boundaries.

#include "input/subsections.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace suture {

namespace {

const char *prescribed_name(bool is_flow) { return is_flow ? "Velocity" : "Displacement"; }

const PartialVector &prescribed_values(const Section &section, const BoundaryValues &values,
                                       const Reading &reading) {
  const bool is_flow = reading.scope.is_flow;
  reading.refuse_for_model(section, prescribed_name(!is_flow), prescribed_name(is_flow));
  return is_flow ? values.prescribed.flow : values.prescribed.solid;
}

std::array<bool, 3> mask_of(const PartialVector &components) {
  std::array<bool, 3> mask{};
  for (std::size_t d = 0; d < components.size(); ++d)
    mask[d] = components[d].has_value();
  return mask;
}

std::vector<Expression> zero_where_free(const PartialVector &components) {
  std::vector<Expression> values;
  for (const std::optional<Expression> &component : components)
    values.push_back(component.value_or(0));
  return values;
}

std::array<bool, 3> mask_of(const PartialRotation &angles) {
  return {angles[0].has_value(), angles[1].has_value(), angles[2].has_value()};
}

const char *normal_name(bool is_flow) {
  return is_flow ? "Normal velocity" : "Normal displacement";
}

bool is_zero(const Expression &load) {
  return load.is_constant() && !load.names_time() && load({}) == 0;
}

std::optional<Point> at_end(const std::optional<VectorOfTime> &total) {
  return total ? std::optional(suture::at_end(*total)) : std::nullopt;
}

/// Stores what `section` gives, and leaves the rest of the load as it is.
void store(const Section &section, const BoundaryValues &values, const Reading &reading,
           BoundaryLoad &load) {
  const bool is_flow = reading.scope.is_flow;
  reading.refuse_for_model(section, normal_name(!is_flow), normal_name(is_flow));
  const auto store_if_set = [&](const char *name, auto &target, const auto &value) {
    if (section.find(name) != nullptr)
      target = value;
  };
  const PartialRotation angles = values.rotation.value_or(PartialRotation{});
  store_if_set(prescribed_name(is_flow), load.values,
               zero_where_free(prescribed_values(section, values, reading)));
  store_if_set(normal_name(is_flow), load.normal_displacement,
               is_flow ? values.along_normal.flow : values.along_normal.solid);
  store_if_set("Rotation", load.typed.rotation,
               VectorOfTime{angles[0].value_or(0), angles[1].value_or(0), angles[2].value_or(0)});
  load.rotation = suture::at_end(load.typed.rotation);
  store_if_set("Traction", load.traction, values.traction);
  store_if_set("Pressure", load.pressure, values.pressure);
  store_if_set("Force", load.force, at_end(values.force));
  store_if_set("Force", load.typed.force, values.force.value_or(VectorOfTime{}));
  store_if_set("Moment", load.moment, at_end(values.moment));
  store_if_set("Moment", load.typed.moment, values.moment.value_or(VectorOfTime{}));
}

void check_supports(const Section &section, const BoundarySettings &boundary,
                    const BoundaryLoad &load, const Scope &scope) {
  const std::string prescribed = prescribed_name(scope.is_flow);
  const std::string sliding = load.normal_displacement ? normal_name(scope.is_flow) : "Slip";
  const bool is_prescribed = boundary.prescribed != std::array<bool, 3>{};
  if (boundary.slip && is_prescribed)
    section.refuse(sliding + " and " + prescribed + " exclude each other. Give one of them.");
  if (boundary.slip && boundary.rigid)
    section.refuse(sliding + " and Rigid exclude each other. Give one of them.");
  if (boundary.corner_angle && !boundary.slip)
    section.refuse(fmt::format("Corner angle has no effect without Slip or {}. Give one of them, "
                               "or remove it.",
                               normal_name(scope.is_flow)));
  if (boundary.reference_point && !boundary.rigid && !boundary.slip && !is_prescribed &&
      boundary.spring_stiffness.empty())
    section.refuse("Reference point has no effect on a boundary that is neither rigid nor held. "
                   "Set Rigid = true, or remove it.");
  for (const char *name : {"Rotation", "Moment"})
    if (section.gives(name) && !boundary.rigid)
      section.refuse(
          fmt::format("Only a rigid boundary takes a {}. Set Rigid = true, or remove it.", name));
}

void check_rigid(const Section &section, const BoundarySettings &boundary, const BoundaryLoad &load,
                 const Reading &reading) {
  if (!boundary.points.empty())
    section.refuse("A rigid boundary is made of faces, not of Points. Select faces with Regions or "
                   "Where. The point that it turns about is its Reference point.");
  if (reading.settings.viscous_form == ViscousForm::laplacian)
    section.refuse("The Laplacian form does not give the moment on a rigid boundary. Set Viscous "
                   "form = symmetric.");
  for (const Expression &value : load.values)
    if (!value.is_constant())
      section.refuse(fmt::format("The {} of a rigid boundary is that of its Reference point, so it "
                                 "cannot depend on x, y or z. Turn the boundary with Rotation.",
                                 prescribed_name(reading.scope.is_flow)));
}

/// Refuses loads and springs that could have no effect.
void check_loads(const Section &section, const BoundarySettings &boundary, const BoundaryLoad &load,
                 const Scope &scope) {
  const std::string prescribed = prescribed_name(scope.is_flow);
  const auto count = [](const std::array<bool, 3> &mask) {
    return std::count(mask.begin(), mask.end(), true);
  };
  const bool can_turn =
      boundary.rigid && count(boundary.prescribed_rotation) < (scope.dimension == 3 ? 3 : 1);
  const bool is_fixed = count(boundary.prescribed) == scope.dimension && !can_turn;
  const bool has_pressure = !is_zero(load.pressure.value_or(0));
  const bool is_loaded =
      has_pressure || !std::all_of(load.traction.begin(), load.traction.end(), is_zero);
  const bool has_springs = !boundary.spring_stiffness.empty();
  if ((is_loaded || has_springs) && is_fixed)
    section.refuse(fmt::format("A {0} has no effect where every component of {1} is prescribed. "
                               "Leave a component free, or remove the {0}.",
                               is_loaded ? "load" : "spring", prescribed));
  if (has_pressure && load.normal_displacement)
    section.refuse(fmt::format("Pressure has no effect where the {} is prescribed. Give one of "
                               "them.",
                               normal_name(scope.is_flow)));
  for (int d = 0; d < 3; ++d) {
    if (boundary.prescribed[d] && !is_zero(load.typed.force[d]))
      section.refuse(fmt::format("Both Force and {0} are given in {1}. Make that component of "
                                 "Force 0, or that of {0} free.",
                                 prescribed, "xyz"[d]));
    if (boundary.prescribed_rotation[d] && !is_zero(load.typed.moment[d]))
      section.refuse(fmt::format("Both Moment and Rotation are given about {}. Make that component "
                                 "of Moment 0, or that of Rotation free.",
                                 "xyz"[d]));
  }
  if (boundary.points.empty() || !boundary.regions.empty() || boundary.where)
    return;
  if (has_springs || load.normal_displacement)
    section.refuse(
        fmt::format("{} acts on faces, not on Points. Select faces with Regions or Where.",
                    has_springs ? "Spring stiffness" : normal_name(scope.is_flow)));
  if (is_loaded || boundary.slip)
    section.refuse("Traction, Pressure and Slip act on faces, not on Points. Select faces with "
                   "Regions or Where, or load the points with a Force.");
}

void check_conditions(const Section &section, const BoundarySettings &boundary,
                      const BoundaryLoad &load, const Reading &reading) {
  check_supports(section, boundary, load, reading.scope);
  if (boundary.rigid)
    check_rigid(section, boundary, load, reading);
  check_loads(section, boundary, load, reading.scope);
}

void read_boundary(const Section &section, Reading &reading) {
  BoundarySettings &boundary = reading.settings.boundaries.emplace_back();
  boundary.name = section.name();
  boundary.origin = section.origin();
  BoundaryValues values;
  Declarations list;
  declare_boundary(list, boundary);
  declare_boundary_values(list, values);
  reading.read(section, list);

  BoundaryLoad &load = reading.common_loads.boundaries.emplace_back();
  store(section, values, reading, load);
  boundary.prescribed = mask_of(prescribed_values(section, values, reading));
  boundary.prescribed_rotation = mask_of(values.rotation.value_or(PartialRotation{}));
  boundary.slip = boundary.slip || load.normal_displacement;
  check_conditions(section, boundary, load, reading);
}

} // namespace

void declare_boundary(Declarations &list, BoundarySettings &boundary) {
  list.add(
      "Regions", boundary.regions, patterns::regions(),
      "The mesh's regions of faces that make up this boundary. With none of Regions, Where and "
      "Points, it is the whole outer surface.");
  list.add("Where", boundary.where, patterns::condition(),
           "Narrows the boundary to the faces whose centre satisfies this.");
  list.add("Points", boundary.points, patterns::points(),
           "Single nodes, at which values are prescribed or a Force acts.");
  list.add("Slip", boundary.slip, patterns::boolean(),
           "Whether the surface may only slide, without friction, along itself.");
  list.add("Corner angle", boundary.corner_angle,
           patterns::optional_number(
               {[](double angle) { return angle > 0 && angle < 180; }, "between 0 and 180"}),
           "Where two faces that slip meet at a sharper bend than this, in degrees, both hold the "
           "node. A gentler bend counts as a smooth surface. By default the mesh decides.");
  list.add("Spring stiffness", boundary.spring_stiffness,
           patterns::by_direction(ranges::not_negative),
           "An elastic foundation: the force for each unit of area and of displacement, along x, "
           "y and z.");
  list.add("Rigid", boundary.rigid, patterns::boolean(),
           "Whether the faces move as one rigid body. Displacement and Rotation then prescribe its "
           "motion, and Force and Moment load it. What is not prescribed is free.");
  list.add("Reference point", boundary.reference_point, patterns::point(),
           "The point that rotations and moments refer to. By default it is the faces' centroid.");
}

void declare_boundary_values(Declarations &list, BoundaryValues &values) {
  list.add("Displacement", values.prescribed.solid, patterns::of_time(patterns::partial_vector()),
           "The prescribed displacement, such as 0; free; 0. Where two boundaries prescribe one "
           "direction, the later one wins.");
  list.add("Velocity", values.prescribed.flow, patterns::of_time(patterns::partial_vector()),
           "Takes the place of Displacement in Stokes flow.");
  list.add("Normal displacement", values.along_normal.solid,
           patterns::of_time(patterns::expression()),
           "The displacement along the outer normal, with free sliding along the surface.");
  list.add("Normal velocity", values.along_normal.flow, patterns::of_time(patterns::expression()),
           "Takes the place of Normal displacement in Stokes flow.");
  list.add("Rotation", values.rotation, patterns::of_time(patterns::rotation()),
           "The prescribed rotation of a rigid boundary, in radians, such as 0; 0; free.");
  list.add("Traction", values.traction, patterns::of_time(patterns::vector()),
           "Force for each unit of area.");
  list.add("Pressure", values.pressure, patterns::of_time(patterns::expression()),
           "A pressure that pushes on the surface. It adds to Traction.");
  list.add("Force", values.force, patterns::of_time(patterns::force()),
           "A total force, spread evenly over the faces, or else the edges, or else the points. On "
           "a rigid boundary it acts at the Reference point.");
  list.add("Moment", values.moment, patterns::of_time(patterns::moment()),
           "A moment on a rigid boundary.");
}

void read_boundaries(const Section &section, Reading &reading) {
  section.check_only_subsections();
  for (const Section &boundary : section.subsections()) {
    reading.used.enter(boundary.name());
    read_boundary(boundary, reading);
    reading.used.leave();
  }
}

void read_boundary_changes(const Section &section, const BoundarySettings &boundary,
                           BoundaryLoad &load, Reading &reading) {
  BoundaryValues values;
  Declarations list;
  declare_boundary_values(list, values);
  reading.read(section, list);
  store(section, values, reading, load);

  const auto refuse_change = [&](const char *name, bool changes_what_is_free) {
    if (const Statement *statement = section.find(name);
        statement != nullptr && changes_what_is_free)
      throw InputError(statement->origin() +
                       ": A load case cannot change which components are free, since all load "
                       "cases share one matrix. Prescribe the same ones as " +
                       boundary.origin + ".");
  };
  const bool is_flow = reading.scope.is_flow;
  refuse_change(prescribed_name(is_flow),
                mask_of(prescribed_values(section, values, reading)) != boundary.prescribed);
  refuse_change("Rotation", mask_of(values.rotation.value_or(PartialRotation{})) !=
                                boundary.prescribed_rotation);
  refuse_change(normal_name(is_flow), load.normal_displacement && !boundary.slip);
  check_conditions(section, boundary, load, reading);
}

} // namespace suture
