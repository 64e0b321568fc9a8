#include "mesh/partitioned_mesh.h"

#include "base/disjoint_sets.h"

#include <map>
#include <numeric>

namespace suture {
namespace {

struct SubdomainTally {
  std::int64_t key = 0;
  std::int64_t n_cells = 0;
  /// Of the cells' unmoved centres.
  Point sum{};
  int rank = 0;

  Point centre() const { return sum / static_cast<double>(n_cells); }
};

/// All subdomains of all ranks, by ascending key.
std::vector<SubdomainTally> tally_subdomains(const RefinedMesh &refined, const Partition &partition,
                                             const Communicator &comm) {
  std::map<std::int64_t, SubdomainTally> tallies;
  const auto add = [&](const SubdomainTally &part) {
    SubdomainTally &tally = tallies[part.key];
    tally = {part.key, tally.n_cells + part.n_cells, tally.sum + part.sum};
  };
  const auto take_all = [&] {
    std::vector<SubdomainTally> list;
    list.reserve(tallies.size());
    for (const auto &[key, tally] : tallies)
      list.push_back(tally);
    tallies.clear();
    return list;
  };
  for (int cell = 0; cell < refined.mesh.n_cells(); ++cell)
    add({partition.keys[cell], 1, refined.mesh.vertex_mean(cell, refined.unmoved_points)});
  for (const SubdomainTally &part : comm.all_gather(take_all()))
    add(part);
  return take_all();
}

/// Recursive bisection across the longest side, so that each rank gets a compact block.
void assign_ranks(std::vector<SubdomainTally *> subdomains, int first_rank, int n_ranks) {
  if (n_ranks == 1 || subdomains.size() <= 1) {
    for (SubdomainTally *subdomain : subdomains)
      subdomain->rank = first_rank;
    return;
  }
  Bounds bounds;
  double total = 0;
  for (const SubdomainTally *subdomain : subdomains) {
    bounds.include(subdomain->centre());
    total += static_cast<double>(subdomain->n_cells);
  }
  const int axis = main_axis(bounds.extent());
  // Centres in one plane keep the order of their keys, whatever the rounding.
  const double step = std::max(1e-6 * bounds.extent()[axis], std::numeric_limits<double>::min());
  const auto layer = [&](const SubdomainTally *subdomain) {
    return std::pair(std::round((subdomain->centre()[axis] - bounds.lower[axis]) / step),
                     subdomain->key);
  };
  std::sort(subdomains.begin(), subdomains.end(),
            [&](auto *a, auto *b) { return layer(a) < layer(b); });

  const int n_lower_ranks = n_ranks / 2;
  double room = total * n_lower_ranks / n_ranks;
  auto middle = subdomains.begin();
  for (; middle != subdomains.end() && 2 * room >= static_cast<double>((*middle)->n_cells);
       ++middle)
    room -= static_cast<double>((*middle)->n_cells);
  assign_ranks({subdomains.begin(), middle}, first_rank, n_lower_ranks);
  assign_ranks({middle, subdomains.end()}, first_rank + n_lower_ranks, n_ranks - n_lower_ranks);
}

/// Sets each cell's subdomain, and returns the rank that each cell goes to.
std::vector<int> place_cells(Mesh &mesh, const Partition &partition,
                             std::vector<SubdomainTally> &subdomains, int n_ranks) {
  LabelIndex numbers(subdomains.size());
  std::vector<SubdomainTally *> all;
  for (SubdomainTally &subdomain : subdomains) {
    numbers.insert(subdomain.key);
    all.push_back(&subdomain);
  }
  assign_ranks(all, 0, n_ranks);
  std::vector<int> ranks(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    mesh.cells[cell].subdomain = numbers.find(partition.keys[cell]);
    ranks[cell] = subdomains[mesh.cells[cell].subdomain].rank;
  }
  return ranks;
}

/// For each subdomain its cells on this rank, by ascending id.
std::vector<std::vector<int>> cells_by_subdomain(const Mesh &mesh, std::size_t n_subdomains) {
  std::vector<std::vector<int>> members(n_subdomains);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    members[mesh.cells[cell].subdomain].push_back(cell);
  for (std::vector<int> &cells : members)
    std::sort(cells.begin(), cells.end(),
              [&](int a, int b) { return mesh.cells[a].id < mesh.cells[b].id; });
  return members;
}

} // namespace

PartitionedMesh::PartitionedMesh(RefinedMesh refined, const Partition &partition,
                                 const Communicator &comm)
    : coarse(std::move(refined.coarse)), mesh(*refined.mesh.geometry), n_cells(refined.n_cells),
      n_levels(refined.n_levels), is_curved(refined.is_curved),
      bounds(global_bounds(refined.mesh.points, comm)) {
  std::vector<SubdomainTally> subdomains = tally_subdomains(refined, partition, comm);
  for (const SubdomainTally &subdomain : subdomains)
    subdomain_sizes.push_back(subdomain.n_cells);
  const std::vector<int> ranks = place_cells(refined.mesh, partition, subdomains, comm.size());
  mesh = std::move(refined.mesh);
  if (comm.size() > 1)
    mesh = migrate(mesh, ranks, comm);
  find_pieces();

  first_pieces = comm.all_gather(std::vector<int>{n_local_pieces()});
  first_pieces.insert(first_pieces.begin(), 0);
  std::partial_sum(first_pieces.begin(), first_pieces.end(), first_pieces.begin());
}

void PartitionedMesh::find_pieces() {
  const int n_faces = mesh.reference().n_faces();
  std::vector<int> order;
  neighbours.resize(mesh.cells.size() * n_faces);
  for (const std::vector<int> &cells : cells_by_subdomain(mesh, subdomain_sizes.size())) {
    const int n_members = static_cast<int>(cells.size());
    const std::vector<int> opposite = match_pairs(n_members * n_faces, [&](int side) {
      return mesh.face_label(cells[side / n_faces], side % n_faces);
    });
    DisjointSets sets(n_members);
    for (int side = 0; side < n_members * n_faces; ++side)
      if (opposite[side] > side)
        sets.join(side / n_faces, opposite[side] / n_faces);
    const std::vector<int> pieces = sets.numbering();

    std::vector<int> by_piece(n_members);
    std::iota(by_piece.begin(), by_piece.end(), 0);
    std::stable_sort(by_piece.begin(), by_piece.end(),
                     [&](int a, int b) { return pieces[a] < pieces[b]; });
    std::vector<int> places(n_members);
    for (int i = 0; i < n_members; ++i) {
      places[by_piece[i]] = static_cast<int>(order.size());
      order.push_back(cells[by_piece[i]]);
      if (i + 1 == n_members || pieces[by_piece[i + 1]] != pieces[by_piece[i]])
        piece_starts.push_back(static_cast<int>(order.size()));
    }
    for (int side = 0; side < n_members * n_faces; ++side)
      neighbours[places[side / n_faces] * n_faces + side % n_faces] =
          opposite[side] < 0 ? none : places[opposite[side] / n_faces];
  }
  reorder_cells(mesh, order);
}

} // namespace suture
