#include "physics/reference_point.h"

namespace suture {

Point reference_point(const DiscreteBody &body, std::size_t boundary) {
  if (const std::optional<Point> &given = body.settings.boundaries[boundary].reference_point)
    return *given;
  std::vector<double> sums(4); // the first moment, then the weight
  const auto add = [&](int node, double weight) {
    for (int axis = 0; axis < 3; ++axis)
      sums[axis] += weight * body.nodes.points[node][axis];
    sums[3] += weight;
  };
  const BoundarySelection &selection = body.boundaries[boundary];
  for (const SelectedFace &face : selection.faces) {
    const FaceGeometry &geometry = body.face_geometry(face.cell, face.face);
    const double squared_area = dot(geometry.area, geometry.area);
    if (squared_area == 0)
      continue;
    // A node's share of the flux is its share of the area: exactly so, if the face is flat.
    for (const int k : body.nodes.on_faces[face.face])
      add(body.nodes.of_cell(face.cell)[k],
          face.share() * geometry.size * dot(geometry.fluxes[k], geometry.area) / squared_area);
  }
  if (!body.comm.any(sums[3] > 0))
    for (const int node : selection.nodes)
      add(node, body.owns(node) ? 1 : 0);
  body.comm.sum_in_place(sums);
  return sums[3] > 0 ? Point{sums[0], sums[1], sums[2]} / sums[3] : Point{};
}

} // namespace suture
