// Connected sets are found on each rank first. These fragments are then joined across ranks.

#include "mesh/cell_sets.h"

#include "base/disjoint_sets.h"

#include <fmt/format.h>

#include <numeric>
#include <set>

namespace suture {
namespace {

/// The sets on this rank alone, numbered through all ranks by their first coarse cells.
CellSets number_fragments(const LocalMesh &mesh, const CellFilter &is_member, DisjointSets &local) {
  CellSets sets{0, std::vector<int>(mesh.n_cells(), CellSets::none)};
  std::vector<int> fragments(mesh.n_cells(), CellSets::none);
  std::vector<int> first_ids;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (is_member(cell)) {
      int &fragment = fragments[local.find(cell)];
      if (fragment == CellSets::none) {
        fragment = static_cast<int>(first_ids.size());
        first_ids.push_back(mesh.cells[cell].coarse_id);
      }
      first_ids[fragment] = std::min(first_ids[fragment], mesh.cells[cell].coarse_id);
      sets.of_cell[cell] = fragment;
    }
  const auto offset = mesh.comm.offset(static_cast<std::int64_t>(first_ids.size()));
  first_ids = mesh.comm.all_gather(first_ids);
  sets.n_sets = static_cast<int>(first_ids.size());
  std::vector<int> order(sets.n_sets);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](int a, int b) { return first_ids[a] < first_ids[b]; });
  std::vector<int> numbers(sets.n_sets);
  for (int number = 0; number < sets.n_sets; ++number)
    numbers[order[number]] = number;
  for (int &set : sets.of_cell)
    if (set != CellSets::none)
      set = numbers[offset + set];
  return sets;
}

} // namespace

CellSets connect_through_faces(const LocalMesh &mesh, const CellFilter &is_member,
                               const FaceFilter &is_open) {
  DisjointSets local(mesh.n_cells());
  std::vector<FaceLink> to_other_ranks;
  for (const FaceLink &link : mesh.links) {
    const bool is_local = link.other_rank == mesh.comm.rank();
    if ((is_local && (link.other_cell > link.cell || !is_member(link.other_cell))) ||
        !is_member(link.cell) || !is_open(link.cell, link.face))
      continue;
    if (is_local)
      local.join(link.cell, link.other_cell);
    else
      to_other_ranks.push_back(link);
  }
  CellSets sets = number_fragments(mesh, is_member, local);

  std::map<int, std::vector<std::array<int, 2>>> outgoing;
  for (const FaceLink &link : to_other_ranks)
    outgoing[link.other_rank].push_back({link.other_cell, sets.of_cell[link.cell]});
  std::vector<std::array<int, 2>> pairs;
  for (const auto &[sender, contacts] : mesh.comm.exchange(outgoing))
    for (const auto &[cell, set] : contacts)
      if (sets.of_cell[cell] != CellSets::none)
        pairs.push_back({sets.of_cell[cell], set});
  join_sets(sets, pairs, mesh.comm);
  return sets;
}

void join_sets(CellSets &sets, const std::vector<std::array<int, 2>> &pairs,
               const Communicator &comm) {
  const std::set<std::array<int, 2>> distinct(pairs.begin(), pairs.end());
  DisjointSets joined(sets.n_sets);
  for (const auto &[first, second] :
       comm.all_gather(std::vector<std::array<int, 2>>(distinct.begin(), distinct.end())))
    joined.join(first, second);
  const std::vector<int> numbers = joined.numbering();
  sets.n_sets = numbers.empty() ? 0 : *std::max_element(numbers.begin(), numbers.end()) + 1;
  for (int &set : sets.of_cell)
    if (set != CellSets::none)
      set = numbers[set];
}

std::string set_text(const LocalMesh &mesh, const CellSets &sets, int set) {
  std::vector<Point> vertices;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (sets.of_cell[cell] == set)
      for (const int vertex : mesh.layout().vertices)
        vertices.push_back(mesh.nodes_of(cell)[vertex]);
  const Bounds bounds = global_bounds(vertices, mesh.comm);
  return fmt::format("the part between {} and {}",
                     point_text(bounds.lower, mesh.dimension(), bounds.diameter()),
                     point_text(bounds.upper, mesh.dimension(), bounds.diameter()));
}

} // namespace suture
