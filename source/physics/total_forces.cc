#include "physics/total_forces.h"

#include <set>

namespace suture {
namespace {

NodeShares integrals_over_faces(const DiscreteBody &body, const BoundarySelection &selection) {
  NodeShares integrals;
  for (const SelectedFace &face : selection.faces)
    for (const FacePoint &at : body.face_geometry(face.cell, face.face).points)
      for (const int k : body.nodes.on_faces[face.face])
        integrals[body.nodes.of_cell(face.cell)[k]] += face.share() * at.weight * at.shapes[k];
  return integrals;
}

/// By Gauss's rule of three points, along an edge from s = -1 to 1.
void integrate_edge(const DiscreteBody &body, const std::vector<int> &edge, NodeShares &integrals) {
  const double outer = std::sqrt(0.6);
  for (const auto &[s, weight] : {std::pair{-outer, 5. / 9}, {0., 8. / 9}, {outer, 5. / 9}}) {
    const bool is_linear = edge.size() == 2;
    const Point shapes = is_linear ? Point{(1 - s) / 2, (1 + s) / 2, 0}
                                   : Point{s * (s - 1) / 2, s * (s + 1) / 2, 1 - s * s};
    const Point slopes = is_linear ? Point{-0.5, 0.5, 0} : Point{s - 0.5, s + 0.5, -2 * s};
    Triad points{};
    for (std::size_t k = 0; k < edge.size(); ++k)
      points[k] = body.nodes.points[edge[k]];
    const double size =
        weight * length(combine(points, slopes)) * body.depth(combine(points, shapes));
    for (std::size_t k = 0; k < edge.size(); ++k)
      integrals[edge[k]] += size * shapes[k];
  }
}

/// Many cells and ranks may have an edge. The lowest rank counts it, once. Collective.
NodeShares integrals_over_edges(const DiscreteBody &body, const BoundarySelection &selection) {
  struct Claim {
    DofIndex dof;
    DofIndex other_end;
    int rank;
    std::size_t edge;
  };
  const Nodes &nodes = body.nodes;
  std::vector<Claim> claims;
  for (std::size_t number = 0; number < selection.edges.size(); ++number) {
    const std::vector<int> &edge = selection.edges[number];
    const auto [first, second] = std::minmax(nodes.dofs[edge[0]], nodes.dofs[edge[1]]);
    // An edge with a hanging node is half of a coarser one, which is counted in its place.
    if (std::none_of(edge.begin(), edge.end(), [&](int node) { return nodes.hangs(node); }))
      claims.push_back({first, second, body.comm.rank(), number});
  }
  NodeShares integrals;
  std::set<std::pair<DofIndex, DofIndex>> counted;
  for (const Claim &claim : body.exchange.share(claims))
    if (counted.emplace(claim.dof, claim.other_end).second && claim.rank == body.comm.rank())
      integrate_edge(body, selection.edges[claim.edge], integrals);
  return integrals;
}

NodeShares counts_of_points(const DiscreteBody &body, const BoundarySelection &selection) {
  NodeShares counts;
  for (const int node : selection.nodes) {
    // A hanging node with a single master is in the same place as that.
    const bool is_copy = body.nodes.hangs(node) && body.nodes.masters_of(node).size() == 1;
    if (body.owns(node) && !is_copy)
      counts[node] = 1;
  }
  return counts;
}

} // namespace

NodeShares force_shares(const DiscreteBody &body, std::size_t boundary) {
  for (const auto measure : {integrals_over_faces, integrals_over_edges, counts_of_points}) {
    NodeShares shares = measure(body, body.boundaries[boundary]);
    double total = 0;
    for (const auto &[node, share] : shares)
      total += share;
    total = body.comm.sum(total);
    if (total > 0) {
      for (auto &[node, share] : shares)
        share /= total;
      return shares;
    }
  }
  return {};
}

} // namespace suture
