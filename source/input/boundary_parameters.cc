// The subsection Boundaries.

#include "input/subsections.h"
#include <suture/errors.h>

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

bool is_zero(const Expression &load) { return load.is_constant() && load({}) == 0; }

/// Refuses conditions that contradict each other, or that could have no effect.
void check_conditions(const Section &section, const BoundarySettings &boundary,
                      const BoundaryLoad &load, const Scope &scope) {
  const std::string prescribed = prescribed_name(scope.is_flow);
  const auto n_prescribed =
      std::count(boundary.prescribed.begin(), boundary.prescribed.end(), true);
  const bool is_loaded = !std::all_of(load.traction.begin(), load.traction.end(), is_zero) ||
                         !is_zero(load.pressure.value_or(0));
  const bool has_only_points =
      !boundary.points.empty() && boundary.regions.empty() && !boundary.where;
  if (boundary.slip && n_prescribed > 0)
    section.refuse("Slip and " + prescribed + " exclude each other. Give one of them.");
  if (is_loaded && n_prescribed == scope.dimension)
    section.refuse("A load has no effect where every component of " + prescribed +
                   " is prescribed. Leave a component free, or remove the load.");
  if (has_only_points && (is_loaded || boundary.slip))
    section.refuse("Traction, Pressure and Slip act on faces, not on Points. Select faces with "
                   "Regions or Where.");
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

  const PartialVector &prescribed = prescribed_values(section, values, reading);
  boundary.prescribed = mask_of(prescribed);
  const BoundaryLoad load{zero_where_free(prescribed), values.traction, values.pressure};
  check_conditions(section, boundary, load, reading.scope);
  reading.common_loads.boundaries.push_back(load);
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
           "Single nodes at which values are prescribed.");
  list.add("Slip", boundary.slip, patterns::boolean(),
           "Whether the surface may only slide, without friction, along itself.");
}

void declare_boundary_values(Declarations &list, BoundaryValues &values) {
  list.add("Displacement", values.prescribed.solid, patterns::partial_vector(),
           "The prescribed displacement, such as 0; free; 0. Where two boundaries prescribe one "
           "direction, the later one wins.");
  list.add("Velocity", values.prescribed.flow, patterns::partial_vector(),
           "Takes the place of Displacement in Stokes flow.");
  list.add("Traction", values.traction, patterns::vector(), "Force for each unit of area.");
  list.add("Pressure", values.pressure, patterns::expression(),
           "A pressure that pushes on the surface. It adds to Traction.");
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
  BoundaryValues values{{}, load.traction, load.pressure};
  Declarations list;
  declare_boundary_values(list, values);
  reading.read(section, list);
  load.traction = values.traction;
  load.pressure = values.pressure;

  const PartialVector &prescribed = prescribed_values(section, values, reading);
  if (const Statement *statement = section.find(prescribed_name(reading.scope.is_flow))) {
    if (mask_of(prescribed) != boundary.prescribed)
      throw InputError(statement->origin() +
                       ": A load case cannot change which components are free, since all load "
                       "cases share one matrix. Prescribe the same ones as " +
                       boundary.origin + ".");
    load.values = zero_where_free(prescribed);
  }
  check_conditions(section, boundary, load, reading.scope);
}

} // namespace suture
