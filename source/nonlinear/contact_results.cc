#include "nonlinear/contact_results.h"

#include "nonlinear/face_terms.h"

namespace suture {
namespace {

/// A face that is turned more than 60 degrees from an obstacle does not bear on it.
constexpr double facing_cosine = 0.5;

/// Sums over all ranks what visit(add) passes to add(node's dof, component, value).
template <int dim, typename Visitor>
std::vector<Point> sum_at_nodes(const Discretization<dim> &space, const Visitor &visit) {
  DofVector sums = space.zero_vector();
  space.comm.collectively([&] {
    visit([&](DofIndex dof, int component, double value) { sums[dof + component] += value; });
  });
  sums.compress(dealii::VectorOperation::add);
  sums.update_ghost_values();
  return space.at_nodes(sums);
}

/// Each node's share of the faces that look at the obstacle. At an edge, the side face does not.
template <int dim>
std::vector<Point> node_areas(const Discretization<dim> &space, const Contact &contact,
                              int obstacle, const DofVector &field, const Point &position) {
  MixedValues<dim> values(space, space.cell_rule(1));
  FaceTerms<dim> face_terms(space);
  return sum_at_nodes(space, [&](const auto &add) {
    for (const SelectedFace &face : contact.faces()[obstacle]) {
      const CellField cell_field = values.read(face.cell, field);
      face_terms.reinit(face.cell, face.face,
                        space.settings.finite_strain ? cell_field : CellField{});
      const NodalValues areas = face_terms.areas();
      const Point normal = face_terms.mean_normal();
      for (const int k : space.nodes.on_faces[face.face]) {
        const int node = space.nodes.of_cell(face.cell)[k];
        if (-dot(normal, contact.gap_of(obstacle, node, cell_field.vectors[k], position).normal) >
            facing_cosine)
          for (const auto &[dof, weight] : space.nodes.masters_of(node))
            add(dof, 0, weight * areas[k]);
      }
    }
  });
}

/// A node that has no pressure of its own shows the mean of those on its faces.
template <int dim>
void fill_in(const Discretization<dim> &space, const std::vector<SelectedFace> &faces,
             std::vector<std::optional<double>> &pressures) {
  const std::vector<Point> sums = sum_at_nodes(space, [&](const auto &add) {
    for (const SelectedFace &face : faces)
      for (const int k : space.nodes.on_faces[face.face])
        for (const int other : space.nodes.on_faces[face.face])
          if (const int *nodes = space.nodes.of_cell(face.cell); pressures[nodes[other]]) {
            // The nearest nodes count most.
            const double distance =
                length(space.nodes.unit_points[k] - space.nodes.unit_points[other]);
            const double weight = k == other ? 0 : std::pow(distance, -8);
            add(space.nodes.dofs[nodes[k]], 0, weight * *pressures[nodes[other]]);
            add(space.nodes.dofs[nodes[k]], 1, weight);
          }
  });
  for (int node = 0; node < space.nodes.size(); ++node)
    if (!pressures[node] && sums[node][1] > 0)
      pressures[node] = sums[node][0] / sums[node][1];
}

double penetration(const DiscreteBody &body, const Contact &contact, int obstacle,
                   const std::vector<Point> &displacements, const Point &position) {
  double depth = 0;
  body.comm.collectively([&] {
    for (const SelectedFace &face : contact.faces()[obstacle])
      for (const int k : body.nodes.on_faces[face.face]) {
        const int node = body.nodes.of_cell(face.cell)[k];
        depth = std::max(depth,
                         -contact.gap_of(obstacle, node, displacements[node], position).distance);
      }
  });
  return body.comm.max(depth);
}

} // namespace

template <int dim>
ContactResults contact_results(const Discretization<dim> &space, const Contact &contact,
                               const DofVector &field, const ContactStep &step) {
  ContactResults results;
  for (int obstacle = 0; obstacle < static_cast<int>(contact.faces().size()); ++obstacle) {
    const std::vector<SelectedFace> &faces = contact.faces()[obstacle];
    const std::vector<Point> areas =
        node_areas(space, contact, obstacle, field, step.positions[obstacle]);
    std::vector<std::optional<double>> pressures(space.nodes.size());
    Vector sums(4); // the force, then the area
    for (const Contact::Pair &pair : contact.pairs()) {
      if (pair.obstacle != obstacle)
        continue;
      const double pressing = dot(pair.force, pair.normal);
      const double area = areas[pair.node][0];
      if (area > 0 &&
          !(space.is_axisymmetric() && is_on_axis(space.nodes.points[pair.node], space.mesh)))
        pressures[pair.node] = pressing / area;
      if (!space.owns(pair.node))
        continue;
      for (int axis = 0; axis < 3; ++axis)
        sums[axis] += pair.force[axis];
      sums[3] += pressing > 0 ? area : 0;
    }
    space.comm.sum_in_place(sums);
    fill_in(space, faces, pressures);

    results.pressures.resize(space.nodes.size());
    double largest = 0;
    for (int node = 0; node < space.nodes.size(); ++node) {
      results.pressures[node] = std::max(results.pressures[node], pressures[node].value_or(0));
      largest = std::max(largest, pressures[node].value_or(0));
    }
    results.by_obstacle.push_back(
        {space.settings.obstacles[obstacle].name,
         {{sums[0], sums[1], sums[2]},
          sums[3],
          space.comm.max(largest),
          penetration(space, contact, obstacle, space.at_nodes(field), step.positions[obstacle])}});
  }
  return results;
}

template ContactResults contact_results(const Discretization<2> &, const Contact &,
                                        const DofVector &, const ContactStep &);
template ContactResults contact_results(const Discretization<3> &, const Contact &,
                                        const DofVector &, const ContactStep &);

} // namespace suture
