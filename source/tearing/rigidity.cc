// The dual-primal estimator needs the subdomains, tied by their constraints alone, to be rigid.
// That is decided from geometry, so no factorization has to judge a small pivot.
//
// An elastic foundation or a weak restraint may be too soft to rely on. So subdomains are first
// tied to each other as if there were none, and these ground only the bodies that are then still
// loose.

#include "tearing/constraints.h"

#include "tearing/glob_exchange.h"
#include "tearing/mechanisms.h"
#include "tearing/rigid_motions.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>

namespace suture {

namespace {
/// One joint for each pair of bodies.
std::vector<char> pack(const std::vector<Joint> &joints) {
  std::map<std::pair<int, int>, Matrix> merged;
  for (const Joint &joint : joints) {
    Matrix &rows = merged[{joint.first, joint.second}];
    rows = compress_rows(join_rows(rows, joint.rows));
  }
  std::vector<char> message;
  Writer write(message);
  for (auto &[pair, rows] : merged) {
    auto [first, second] = pair;
    write(first, second, rows);
  }
  return message;
}

std::vector<Joint> unpack(const std::vector<char> &message) {
  std::vector<Joint> joints;
  for (Reader read(message); !read.is_done();) {
    auto &[first, second, rows] = joints.emplace_back();
    read(first, second, rows);
  }
  return joints;
}

/// The joints between bodies, each of which is some subdomains of one rank. `bodies` has a number
/// for each of this rank's subdomains, and a joint is listed by the higher of its two.
std::vector<Joint> joints_between(const std::vector<int> &bodies, const DecomposedSystem &system,
                                  const Interface &interface, const Constraints &constraints) {
  Vector marks;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    marks.insert(marks.end(), interface.n_unknowns(s), bodies[s]);
  const Vector neighbours = interface.swap(interface.spread(interface.layout(), marks));

  std::vector<Joint> joints;
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    std::map<int, Matrix> by_body;
    interface.for_each_dual_run(s, [&](int g, std::size_t offset) {
      if (const auto other = static_cast<int>(neighbours[offset]);
          other < bodies[s] && !constraints[s][g].empty())
        by_body[other] =
            join_rows(by_body[other],
                      transposed_product(constraints[s][g], rows_on_glob(system.subdomains[s].modes,
                                                                         interface, s, g)));
    });
    for (auto &[other, rows] : by_body)
      joints.push_back({bodies[s], other, compress_rows(std::move(rows))});
  }
  return joints;
}

/// Each rank merges its own subdomains first, so that the root sees only a few bodies of each.
std::vector<int> rigid_bodies(const DecomposedSystem &system, const Interface &interface,
                              const Constraints &constraints) {
  const int first = interface.number_of(0);
  std::vector<int> numbers(interface.n_subdomains());
  std::iota(numbers.begin(), numbers.end(), first);
  std::vector<Joint> own;
  for (Joint &joint : joints_between(numbers, system, interface, constraints))
    if (joint.second >= first)
      own.push_back({joint.first - first, joint.second - first, std::move(joint.rows)});
  return find_rigid_clusters(interface.n_subdomains(), own);
}

/// For each of this rank's subdomains, as in Mobility::clusters. Nothing if all of all ranks are
/// held.
std::optional<std::vector<int>> loose_clusters(const DecomposedSystem &system,
                                               const Interface &interface,
                                               const Constraints &constraints) {
  const Communicator &comm = interface.comm();
  std::vector<int> bodies = rigid_bodies(system, interface, constraints);
  const std::int64_t n_own =
      bodies.empty() ? 0 : *std::max_element(bodies.begin(), bodies.end()) + 1;
  const auto first = static_cast<int>(comm.offset(n_own));
  const auto n_bodies = static_cast<int>(comm.sum(n_own));
  for (int &body : bodies)
    body += first;

  std::vector<Joint> joints = joints_between(bodies, system, interface, constraints);
  for (int s = 0; s < interface.n_subdomains(); ++s)
    joints.push_back({bodies[s], Joint::ground, firm_restraints(system.subdomains[s])});
  const std::vector<char> all_joints = comm.gather(pack(joints));
  std::vector<int> clusters;
  comm.collectively([&] {
    if (!comm.is_root())
      return;
    Mobility mobility = find_mechanisms(n_bodies, system.n_modes, unpack(all_joints));
    if (!mobility.motions.empty())
      clusters = std::move(mobility.clusters);
  });
  comm.broadcast(clusters);
  if (clusters.empty())
    return {};
  for (int &body : bodies)
    body = clusters[body];
  return bodies;
}

/// Ever more constraints. The last ties all that a rigid motion can show, and no mechanism survives
/// that unless the body itself has one.
enum class Remedy { vertices, means, motions_between_two, all_motions };

int n_modes_to_tie(Remedy remedy, const Glob &glob, const DecomposedSystem &system) {
  switch (remedy) {
  case Remedy::vertices:
    return glob.kind == GlobKind::vertex ? system.dimension : 0;
  case Remedy::means:
    return system.dimension;
  case Remedy::motions_between_two:
    return glob.n_sharers() == 2 ? system.n_modes : 0;
  default:
    return system.n_modes;
  }
}

void tie_clusters(Remedy remedy, const std::vector<int> &clusters, const DecomposedSystem &system,
                  const Interface &interface, Constraints &constraints) {
  const auto sharers = gather_on_owners(interface, [&](int s, int) { return clusters[s]; });
  constraints = broadcast_from_owners(interface, [&](int s, int g) {
    const Glob &glob = interface.globs(s)[g];
    Matrix basis = constraints[s][g];
    if (std::count(sharers[s][g].begin(), sharers[s][g].end(), clusters[s]) < glob.n_sharers())
      extend_basis(basis,
                   block(rows_on_glob(system.subdomains[s].modes, interface, s, g), 0, glob.size(),
                         0, n_modes_to_tie(remedy, glob, system)),
                   geometric_rank_tolerance);
    return basis;
  });
}

bool has_globs_between(const std::vector<int> &clusters, const Interface &interface) {
  Vector marks;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    marks.insert(marks.end(), interface.n_unknowns(s), clusters[s]);
  const Vector jumps = interface.jump(interface.layout(), marks);
  return interface.comm().any(
      std::any_of(jumps.begin(), jumps.end(), [](double jump) { return jump != 0; }));
}
} // namespace

bool make_rigid(const DecomposedSystem &system, const Interface &interface,
                Constraints &constraints) {
  for (const Remedy remedy :
       {Remedy::vertices, Remedy::means, Remedy::motions_between_two, Remedy::all_motions}) {
    const auto clusters = loose_clusters(system, interface, constraints);
    if (!clusters || !has_globs_between(*clusters, interface))
      return remedy != Remedy::vertices;
    tie_clusters(remedy, *clusters, system, interface, constraints);
  }
  return true;
}

} // namespace suture
