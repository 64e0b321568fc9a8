#include "physics/axis.h"

#include "physics/discrete_body.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

bool lies_on_axis(const DiscreteBody &body, const SelectedFace &face) {
  const std::vector<int> &members = body.nodes.on_faces[face.face];
  return std::all_of(members.begin(), members.end(), [&](int k) {
    return is_on_axis(body.nodes.points[body.nodes.of_cell(face.cell)[k]], body.mesh);
  });
}

bool needs_area(const Settings &settings, std::size_t number) {
  const BoundarySettings &boundary = settings.boundaries[number];
  return boundary.rigid || !boundary.spring_stiffness.empty() ||
         std::any_of(settings.load_cases.begin(), settings.load_cases.end(),
                     [&](const LoadCase &load_case) {
                       const BoundaryLoad &load = load_case.boundaries[number];
                       return !is_zero(load.traction) || !is_zero(load.pressure.value_or(0)) ||
                              !is_zero(load.normal_displacement.value_or(0)) || load.force;
                     });
}

void remove_axis_from(DiscreteBody &body, std::size_t number) {
  BoundarySelection &selection = body.boundaries[number];
  const auto axis =
      std::stable_partition(selection.faces.begin(), selection.faces.end(),
                            [&](const SelectedFace &face) { return !lies_on_axis(body, face); });
  if (body.comm.any(!selection.faces.empty()) && !body.comm.any(axis != selection.faces.begin())) {
    if (needs_area(body.settings, number))
      throw InputError(body.settings.boundaries[number].origin +
                       ": it selects only the axis, which has no area to load or support. In an "
                       "axisymmetric model x is the radius, and the axis needs no condition.");
    for (const SelectedFace &face : selection.faces)
      for (const int k : body.nodes.on_faces[face.face])
        selection.nodes.push_back(body.nodes.of_cell(face.cell)[k]);
    std::sort(selection.nodes.begin(), selection.nodes.end());
    selection.nodes.erase(std::unique(selection.nodes.begin(), selection.nodes.end()),
                          selection.nodes.end());
  }
  selection.faces.erase(axis, selection.faces.end());
}

} // namespace

void add_axis(Settings &settings, const LocalMesh &mesh) {
  if (settings.geometry != Geometry::axisymmetric)
    return;
  if (mesh.bounds.lower[0] < -axis_tolerance * mesh.bounds.upper[0])
    throw InputError(fmt::format("{}: in an axisymmetric model x is the radius, but the mesh "
                                 "reaches x = {:g}. Mesh only the half with x >= 0, with y as the "
                                 "axis, or move the mesh there with Mesh/Transform.",
                                 settings.file, mesh.bounds.lower[0]));
  // One node stands for the axis until select_axis() finds them all.
  std::vector<Point> nodes;
  for (const Point &node : mesh.nodes)
    if (nodes.empty() && is_on_axis(node, mesh))
      nodes.push_back(node);
  nodes = mesh.comm.all_gather(nodes);
  if (nodes.empty())
    return;
  BoundarySettings &axis = settings.boundaries.emplace_back();
  axis.name = "the axis";
  axis.points = {nodes[0]};
  axis.prescribed[0] = true;
  for (LoadCase &load_case : settings.load_cases)
    load_case.boundaries.emplace_back().values.resize(2);
}

void select_axis(DiscreteBody &body) {
  for (std::size_t number = 0; number < body.boundaries.size(); ++number) {
    if (!is_axis(body.settings.boundaries[number])) {
      remove_axis_from(body, number);
      continue;
    }
    body.boundaries[number].nodes.clear();
    for (int node = 0; node < body.nodes.size(); ++node)
      if (is_on_axis(body.nodes.points[node], body.mesh))
        body.boundaries[number].nodes.push_back(node);
  }
}

} // namespace suture
