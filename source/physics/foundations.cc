#include "physics/foundations.h"

#include "physics/discrete_body.h"
#include <suture/errors.h>

namespace suture {
namespace {

void add_springs(const DiscreteBody &body, int boundary, const SelectedFace &face,
                 std::vector<Spring> &springs) {
  const std::size_t first = springs.size();
  for (const int node : body.nodes.on_faces[face.face])
    for (const int other_node : body.nodes.on_faces[face.face])
      springs.push_back({boundary, node, other_node, {}});
  for (const FacePoint &at : body.face_geometry(face.cell, face.face).points) {
    const Point stiffness = face.share() * at.weight *
                            evaluate(body.settings.boundaries[boundary].spring_stiffness, at.point);
    for (std::size_t i = first; i < springs.size(); ++i)
      springs[i].stiffness +=
          at.shapes[springs[i].node] * at.shapes[springs[i].other_node] * stiffness;
  }
}

} // namespace

Foundations lay_foundations(const DiscreteBody &body) {
  Foundations foundations;
  for (int number = 0; number < static_cast<int>(body.boundaries.size()); ++number) {
    const BoundarySettings &boundary = body.settings.boundaries[number];
    const std::vector<SelectedFace> &faces = body.boundaries[number].faces;
    if (boundary.spring_stiffness.empty())
      continue;
    if (!body.comm.any(!faces.empty()))
      throw InputError(boundary.origin + ": Spring stiffness acts on faces, and it selects only "
                                         "edges or vertices.");
    body.comm.collectively([&] {
      for (const SelectedFace &face : faces)
        add_springs(body, number, face, foundations[face.cell]);
    });
  }
  return foundations;
}

const std::vector<Spring> &springs_of(const Foundations &foundations, int cell) {
  static const std::vector<Spring> none;
  const auto entry = foundations.find(cell);
  return entry == foundations.end() ? none : entry->second;
}

} // namespace suture
