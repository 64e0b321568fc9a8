#include "nonlinear/contact.h"

#include "physics/axis.h"
#include "physics/rigid_motions.h"
#include <suture/errors.h>

namespace suture {
namespace {

/// Each Newton step leaves about the inverse of this of a gap. A stiffer spring would magnify the
/// error of an inexact solve.
constexpr double spring_over_stiffness = 1e3;
/// Springs in the tangent alone, which keep a body in place until it touches.
constexpr double tether_over_stiffness = 1e-7;
/// A gap under this share of a cell is rounding.
constexpr double closed_gap = 1e-10;
/// How deep one correction may drive a node, in cells. Before a loose body touches anything, a
/// correction has no natural size.
constexpr double deepest_plunge = 1;
constexpr double deepest_first_plunge = 0.01;
/// A node that has just come to touch sticks first, unless that takes this many times the friction
/// there is. Its whole friction could drag a soft part much too far.
constexpr double doubtful_slip = 2.5;
/// A node has no weight if it has less than this share of its faces' area. A quadratic triangle's
/// vertex has none, and the corner of a quadratic quadrilateral has 1/36.
constexpr double least_area_share = 1e-2;
/// A support that leaves less than this of the normal free holds the node in its place.
constexpr double least_free_share = 0.1;

/// tensor += factor * a b^T.
void add_outer(Triad &tensor, double factor, const Point &a, const Point &b) {
  for (int j = 0; j < 3; ++j)
    tensor[j] += factor * b[j] * a;
}

void add_spring(Contact::Pair &pair, double stiffness, const Point &direction) {
  add_outer(pair.tangent, stiffness, direction, direction);
  add_outer(pair.definite_tangent, stiffness, direction, direction);
}

Point across(const Point &vector, const Point &normal) {
  return vector - dot(vector, normal) * normal;
}

/// What one face or cell tells of a node.
struct NodeShare {
  DofIndex dof;
  double weight;
  double face_area;
  int n_cells;
  double cell_size;
};

} // namespace

Contact::Contact(const DiscreteBody &discrete_body, const std::vector<Point> &stiffnesses)
    : body(discrete_body) {
  const std::vector<ObstacleSettings> &obstacles = body.settings.obstacles;
  if (obstacles.empty())
    return;
  for (int obstacle = 0; obstacle < static_cast<int>(obstacles.size()); ++obstacle) {
    shapes.emplace_back(obstacles[obstacle], body.dimension(), body.mesh.bounds.diameter());
    select_faces(obstacle);
    add_pairs(obstacle, stiffnesses);
  }
  std::stable_sort(all_pairs.begin(), all_pairs.end(),
                   [](const Pair &a, const Pair &b) { return a.node < b.node; });

  overlaps.resize(obstacles.size());
  body.comm.collectively([&] {
    for (const Pair &pair : all_pairs)
      overlaps[pair.obstacle] =
          std::max(overlaps[pair.obstacle], -gap_of(pair.obstacle, pair.node, {}, {}).distance);
  });
  for (double &overlap : overlaps)
    overlap = body.comm.max(overlap);
  try {
    check_rigid_motions(body);
  } catch (const InputError &) {
    is_loose = true;
  }
}

void Contact::select_faces(int obstacle) {
  const ObstacleSettings &settings = body.settings.obstacles[obstacle];
  Settings as_boundary;
  as_boundary.dimension = body.dimension();
  BoundarySettings &boundary = as_boundary.boundaries.emplace_back();
  boundary.regions = settings.regions;
  boundary.origin = settings.origin;
  std::vector<SelectedFace> &faces =
      candidate_faces.emplace_back(select_boundaries(as_boundary, body.mesh, body.nodes)[0].faces);
  const auto is_hidden = [&](const SelectedFace &face) {
    return face.is_inner || (body.is_axisymmetric() && is_on_axis(face.centre, body.mesh));
  };
  faces.erase(std::remove_if(faces.begin(), faces.end(), is_hidden), faces.end());
  if (!body.comm.any(!faces.empty()))
    throw InputError(settings.origin + ": its Regions have no face on the outside of the body.");
}

void Contact::add_pairs(int obstacle, const std::vector<Point> &stiffnesses) {
  const Nodes &nodes = body.nodes;
  std::vector<NodeShare> shares;
  for (const SelectedFace &face : candidate_faces[obstacle]) {
    const FaceGeometry &geometry = body.face_geometry(face.cell, face.face);
    for (const int k : nodes.on_faces[face.face]) {
      double weight = 0;
      double area = 0;
      // Without the radius, so that a node on the axis takes part.
      for (const FacePoint &at : geometry.points) {
        weight += at.shapes[k] * at.weight / body.depth(at.point);
        area += at.weight / body.depth(at.point);
      }
      shares.push_back({nodes.dofs[nodes.of_cell(face.cell)[k]], weight, area, 0, infinity});
    }
  }
  std::map<DofIndex, NodeShare> totals;
  const auto add_up = [&] {
    for (const NodeShare &part : body.exchange.share(shares)) {
      NodeShare &total =
          totals.try_emplace(part.dof, NodeShare{part.dof, 0, 0, 0, infinity}).first->second;
      total.weight += part.weight;
      total.face_area += part.face_area;
      total.n_cells += part.n_cells;
      total.cell_size = std::min(total.cell_size, part.cell_size);
    }
  };
  add_up();
  shares.clear();
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    for (int k = 0; k < nodes.per_cell(); ++k)
      if (const DofIndex dof = nodes.dofs[nodes.of_cell(cell)[k]]; totals.count(dof) > 0)
        shares.push_back({dof, 0, 0, 1, body.cell_size(cell)});
  add_up();

  for (int node = 0; node < nodes.size(); ++node)
    if (const auto entry = totals.find(nodes.dofs[node]);
        entry != totals.end() && !nodes.hangs(node) && body.restraints.n_free(node) > 0 &&
        entry->second.weight > least_area_share * entry->second.face_area)
      all_pairs.push_back(
          {obstacle, node, entry->second.n_cells, entry->second.cell_size, stiffnesses[node][0]});
}

Gap Contact::gap_of(int obstacle, int node, const Point &displacement,
                    const Point &position) const {
  return shapes[obstacle].at(body.nodes.points[node] + (displacement - position));
}

double Contact::spring_of(const Pair &pair) { return spring_over_stiffness * pair.stiffness; }

bool Contact::can_move_across(int node, const Point &normal) const {
  const Restraint &restraint = body.restraints[node];
  double squares = 0;
  for (int k = 0; k < body.restraints.n_free(node); ++k)
    squares += std::pow(dot(restraint.free_direction(k), normal), 2);
  return squares > least_free_share * least_free_share;
}

bool Contact::linearize(const ContactStep &step, const std::vector<Point> &displacements,
                        const std::vector<Point> &forces) {
  bool has_changed = false;
  body.comm.collectively([&] {
    for (std::size_t k = 0; k < all_pairs.size(); ++k) {
      Pair &pair = all_pairs[k];
      const Status earlier_status = pair.status;
      const Point &position = step.positions[pair.obstacle];
      Gap gap = gap_of(pair.obstacle, pair.node, displacements[pair.node], position);
      gap.distance += step.overlap_share * overlaps[pair.obstacle];
      press(pair, gap, forces[k]);
      if (pair.status != Status::apart && body.settings.obstacles[pair.obstacle].friction > 0)
        rub(pair,
            (displacements[pair.node] - step.earlier_displacements[pair.node]) -
                (position - step.earlier_positions[pair.obstacle]),
            forces[k], earlier_status);
      for (int axis = 0; axis < body.dimension() && is_loose; ++axis)
        add_spring(pair, tether_over_stiffness * pair.stiffness, unit_vector(axis));
      has_changed = has_changed || pair.status != earlier_status;
    }
  });
  return body.comm.any(has_changed);
}

void Contact::press(Pair &pair, const Gap &gap, const Point &force) const {
  pair.gap = gap.distance;
  pair.normal = gap.normal;
  pair.force = pair.target = {};
  pair.tangent = pair.definite_tangent = {};
  const double pressing = dot(force, gap.normal);
  const double trial = pressing - pair.stiffness * gap.distance;
  if (!(trial > -closed_gap * pair.stiffness * pair.cell_size) ||
      !can_move_across(pair.node, gap.normal)) {
    pair.status = Status::apart;
    return;
  }
  pair.status = Status::sliding;
  pair.force = std::max(trial, 0.0) * gap.normal;
  pair.target = (pressing - spring_of(pair) * gap.distance) * gap.normal;
  add_spring(pair, spring_of(pair), gap.normal);
  for (int j = 0; j < 3; ++j)
    pair.tangent[j] -= std::max(pressing, 0.0) * gap.curvature[j];
}

void Contact::rub(Pair &pair, const Point &motion, const Point &force,
                  Status earlier_status) const {
  const Point &normal = pair.normal;
  const double friction = body.settings.obstacles[pair.obstacle].friction;
  const double spring = spring_of(pair);
  const Point slip = across(motion, normal);
  const Point trial = across(force, normal) - pair.stiffness * slip;
  const double limit = friction * length(pair.force);
  const bool slides = length(trial) > limit;
  pair.force += slides ? limit / length(trial) * trial : trial;

  // A node that would slide back the way it came has passed the place where it sticks.
  const bool turns_back = earlier_status == Status::sliding && dot(trial, pair.drag) < 0;
  const bool may_stick = earlier_status == Status::apart && length(trial) < doubtful_slip * limit;
  if (!slides || turns_back || may_stick) {
    pair.status = Status::sticking;
    pair.target += across(force, normal) - spring * slip;
    pair.tangent = pair.definite_tangent = {};
    for (int axis = 0; axis < body.dimension(); ++axis)
      add_spring(pair, spring, unit_vector(axis));
    return;
  }
  pair.drag = normalized(trial);
  pair.target += friction * dot(pair.target, normal) * pair.drag;
  add_outer(pair.tangent, friction * spring, pair.drag, normal);
  if (body.dimension() == 3) {
    // Slip to the side turns the friction force.
    const Point side = cross(normal, pair.drag);
    const double turning = std::min(spring, pair.stiffness * limit / (length(trial) - limit));
    pair.target -= turning * dot(side, slip) * side;
    add_spring(pair, turning, side);
  }
}

double Contact::safe_share(const std::vector<Point> &corrections) const {
  const auto touches = [](const Pair &pair) { return pair.status != Status::apart; };
  const bool is_held = body.comm.any(std::any_of(all_pairs.begin(), all_pairs.end(), touches));
  const double plunge = is_loose && !is_held ? deepest_first_plunge : deepest_plunge;
  double share = 1;
  for (const Pair &pair : all_pairs) {
    const double approach = -dot(corrections[pair.node], pair.normal);
    const double room = std::max(pair.gap, 0.0) + plunge * pair.cell_size;
    if (!touches(pair) && share * approach > room && can_move_across(pair.node, pair.normal))
      share = room / approach;
  }
  return body.comm.min(share);
}

void Contact::update(const std::vector<Point> &corrections, std::vector<Point> &forces) const {
  for (std::size_t k = 0; k < all_pairs.size(); ++k) {
    const Pair &pair = all_pairs[k];
    const Point &correction = corrections[pair.node];
    const double tether = is_loose ? tether_over_stiffness * pair.stiffness : 0;
    const Point after = pair.target - combine(pair.tangent, correction) + tether * correction;
    forces[k] = pair.status == Status::apart ? Point{} : after;
  }
}

} // namespace suture
