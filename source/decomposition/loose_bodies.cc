// Shared nodes tie pieces to each other, and restraints tie them to the ground. Each rank merges
// its own pieces into rigid bodies, and the root finds what motions these have left.

#include "decomposition/loose_bodies.h"

#include "decomposition/refusal.h"
#include "decomposition/rigid_modes.h"
#include "linear/dense.h"
#include "tearing/mechanisms.h"

namespace suture::decomposition {
namespace {

/// Three of the points that tie two bodies as all of them do.
std::array<Point, 3> spanning_points(const std::vector<Point> &points) {
  const auto farthest = [&](const auto &distance) {
    return *std::max_element(points.begin(), points.end(), [&](const Point &a, const Point &b) {
      return distance(a - points[0]) < distance(b - points[0]);
    });
  };
  const Point second = farthest([](const Point &offset) { return dot(offset, offset); });
  return {points[0], second, farthest([&](const Point &offset) {
            const Point normal = cross(offset, second - points[0]);
            return dot(normal, normal);
          })};
}

/// Between the pieces of this rank and those with lower numbers, by their numbers among all.
std::vector<Joint> joints_between_pieces(const DecomposedSpace &decomposed, int n_modes) {
  const MixedSpace &space = decomposed.space;
  std::vector<Joint> joints;
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece) {
    const int number = decomposed.pieces.first + piece;
    std::map<int, std::vector<Point>> contacts;
    for (const int node : decomposed.displacement.nodes_of(piece))
      for (const int other : decomposed.displacement.sharers_of(node))
        if (other < number)
          contacts[other].push_back(space.displacement[node].point);
    for (const auto &[other, points] : contacts) {
      Matrix rows(3 * space.dimension, n_modes);
      int first = 0;
      for (const Point &point : spanning_points(points)) {
        for (int mode = 0; mode < n_modes; ++mode)
          std::copy_n(rigid_mode(mode, point, space.bounds, space.dimension).begin(),
                      space.dimension, &rows(first, mode));
        first += space.dimension;
      }
      joints.push_back({number, other, std::move(rows)});
    }
  }
  return joints;
}

/// The body of each piece of all ranks. Collective.
std::vector<int> rigid_bodies(const std::vector<Joint> &joints, const Pieces &pieces,
                              const Communicator &comm) {
  std::vector<Joint> own;
  for (const Joint &joint : joints)
    if (joint.second >= pieces.first)
      own.push_back({joint.first - pieces.first, joint.second - pieces.first, joint.rows});
  std::vector<int> bodies = find_rigid_clusters(pieces.size(), own);
  const int n_own = bodies.empty() ? 0 : *std::max_element(bodies.begin(), bodies.end()) + 1;
  const auto first = static_cast<int>(comm.offset(n_own));
  for (int &body : bodies)
    body += first;
  return comm.all_gather(bodies);
}

/// The joints between bodies, one for each pair and rank, on the root. Collective.
std::vector<Joint> gather_joints(const std::vector<Joint> &joints, const std::vector<int> &bodies,
                                 int n_modes, const Communicator &comm) {
  std::map<std::pair<int, int>, Matrix> merged;
  for (const Joint &joint : joints) {
    const int other = joint.second == Joint::ground ? Joint::ground : bodies[joint.second];
    if (other == bodies[joint.first] || joint.rows.empty())
      continue;
    Matrix &rows = merged[{bodies[joint.first], other}];
    rows = compress_rows(join_rows(rows, joint.rows));
  }
  struct PlainJoint {
    int first;
    int second;
    std::array<double, 36> rows;
  };
  std::vector<PlainJoint> plain;
  for (const auto &[pair, rows] : merged) {
    Matrix square(n_modes, n_modes);
    set_block(square, 0, 0, rows);
    plain.push_back({pair.first, pair.second, {}});
    std::copy_n(square.data(), square.size(), plain.back().rows.begin());
  }
  std::vector<Joint> all;
  for (const PlainJoint &joint : comm.gather(plain)) {
    all.push_back({joint.first, joint.second, Matrix(n_modes, n_modes)});
    std::copy_n(joint.rows.begin(), all.back().rows.size(), all.back().rows.data());
  }
  return all;
}

} // namespace

void check_for_loose_bodies(const DecomposedSpace &decomposed, const DecomposedSystem &system) {
  const Communicator &comm = decomposed.space.comm();
  const Pieces &pieces = decomposed.pieces;
  std::vector<Joint> joints = joints_between_pieces(decomposed, system.n_modes);
  const std::vector<int> bodies = rigid_bodies(joints, pieces, comm);
  for (int piece = 0; piece < pieces.size(); ++piece) {
    const SubdomainSystem &subdomain = system.subdomains[piece];
    joints.push_back({pieces.first + piece, Joint::ground,
                      join_rows(subdomain.restrained_modes, subdomain.elastic_restraints)});
  }
  joints = gather_joints(joints, bodies, system.n_modes, comm);

  std::vector<int> clusters;
  comm.collectively([&] {
    if (comm.is_root() && !bodies.empty())
      clusters = find_mechanisms(*std::max_element(bodies.begin(), bodies.end()) + 1,
                                 system.n_modes, joints)
                     .clusters;
  });
  comm.broadcast(clusters);
  comm.collectively([&] {
    for (int piece = 0; piece < pieces.size(); ++piece)
      if (clusters[bodies[pieces.first + piece]] != Joint::ground)
        refuse("The constraints leave the part with " +
               decomposed.space.cell_text(*pieces.cells.begin(piece)) +
               " free to move as a rigid body. Prescribe displacements that stop this.");
  });
}

} // namespace suture::decomposition
