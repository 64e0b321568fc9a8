// Connected sets are found on each rank first. The root then joins those fragments.

#include "mesh/partitioned_mesh.h"

#include "base/disjoint_sets.h"
#include "mesh/rendezvous.h"

#include <fmt/format.h>

#include <set>

namespace suture {
namespace {

/// A face or vertex at which a cell, and later its fragment, may continue on another rank.
struct Contact {
  NodeLabel label;
  int owner;
};

/// The pairs of fragments that have a contact in common. On the root.
std::vector<std::array<int, 2>> gather_links(const std::vector<Contact> &contacts,
                                             const Communicator &comm) {
  const LabelGroups<Contact> met(send_to_meeting(contacts, comm));
  std::set<std::array<int, 2>> links;
  for (int number = 0; number < met.size(); ++number)
    for (const Contact &contact : met.group(number))
      if (contact.owner != met.group(number)[0].owner)
        links.insert({met.group(number)[0].owner, contact.owner});
  return comm.gather(std::vector<std::array<int, 2>>(links.begin(), links.end()));
}

/// For each fragment of all ranks, its set.
std::vector<int> join_fragments(const std::vector<std::int64_t> &local_first_ids,
                                const std::vector<Contact> &contacts, const Communicator &comm) {
  const std::vector<std::int64_t> first_ids = comm.gather(local_first_ids);
  const int n_fragments = static_cast<int>(first_ids.size());
  DisjointSets joined(n_fragments);
  for (const auto &[first, second] : gather_links(contacts, comm))
    joined.join(first, second);
  std::vector<int> order(n_fragments);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return first_ids[a] < first_ids[b]; });
  LabelIndex numbers;
  std::vector<int> sets(n_fragments);
  for (const int fragment : order)
    sets[fragment] = numbers.insert(joined.find(fragment));
  comm.broadcast(sets);
  return sets;
}

CellSets connect(const Mesh &mesh, const CellFilter &is_member, DisjointSets &local,
                 std::vector<Contact> contacts, const Communicator &comm) {
  CellSets sets{0, std::vector<int>(mesh.n_cells(), CellSets::none)};
  LabelIndex fragments;
  std::vector<std::int64_t> first_ids;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (is_member(cell)) {
      const int fragment = sets.of_cell[cell] = fragments.insert(local.find(cell));
      first_ids.resize(fragments.size(), mesh.cells[cell].id);
      first_ids[fragment] = std::min(first_ids[fragment], mesh.cells[cell].id);
    }
  const int first_fragment = static_cast<int>(comm.offset(fragments.size()));
  for (Contact &contact : contacts)
    contact.owner = first_fragment + sets.of_cell[contact.owner];

  const std::vector<int> joined = join_fragments(first_ids, contacts, comm);
  for (int &set : sets.of_cell)
    if (set != CellSets::none)
      set = joined[first_fragment + set];
  sets.n_sets = joined.empty() ? 0 : *std::max_element(joined.begin(), joined.end()) + 1;
  return sets;
}

} // namespace

CellSets connect_through_faces(const PartitionedMesh &partitioned, const CellFilter &is_member,
                               const FaceFilter &is_open, const Communicator &comm) {
  const Mesh &mesh = partitioned.mesh;
  DisjointSets local(mesh.n_cells());
  std::vector<Contact> between_pieces;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < mesh.reference().n_faces() && is_member(cell); ++face) {
      const int other = partitioned.neighbour(cell, face);
      if (other > cell || partitioned.coarse.is_outer(mesh.cells[cell], face) ||
          !is_open(cell, face))
        continue;
      if (other == PartitionedMesh::none)
        between_pieces.push_back({mesh.face_label(cell, face), cell});
      else if (is_member(other))
        local.join(cell, other);
    }

  const int n_contacts = static_cast<int>(between_pieces.size());
  const std::vector<int> partners =
      match_pairs(n_contacts, [&](int i) { return between_pieces[i].label; });
  std::vector<Contact> between_ranks;
  for (int i = 0; i < n_contacts; ++i)
    if (partners[i] == LabelIndex::absent)
      between_ranks.push_back(between_pieces[i]);
    else
      local.join(between_pieces[i].owner, between_pieces[partners[i]].owner);
  return connect(mesh, is_member, local, std::move(between_ranks), comm);
}

CellSets connect_through_vertices(const PartitionedMesh &partitioned, const CellFilter &is_member,
                                  const Communicator &comm) {
  const Mesh &mesh = partitioned.mesh;
  DisjointSets local(mesh.n_cells());
  std::vector<int> first_cells(mesh.n_nodes(), -1);
  std::vector<Contact> contacts;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int k = 0; k < mesh.reference().n_vertices() && is_member(cell); ++k) {
      const int node = mesh.vertex(cell, k);
      if (first_cells[node] < 0) {
        first_cells[node] = cell;
        contacts.push_back({mesh.labels[node], cell});
      }
      local.join(cell, first_cells[node]);
    }
  return connect(mesh, is_member, local, std::move(contacts), comm);
}

std::string set_text(const Mesh &mesh, const CellSets &sets, int set, const Communicator &comm) {
  std::vector<Point> vertices;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int k = 0; k < mesh.reference().n_vertices() && sets.of_cell[cell] == set; ++k)
      vertices.push_back(mesh.points[mesh.vertex(cell, k)]);
  const Bounds bounds = global_bounds(vertices, comm);
  return fmt::format("the part between {} and {}",
                     point_text(bounds.lower, mesh.dimension(), bounds.diameter()),
                     point_text(bounds.upper, mesh.dimension(), bounds.diameter()));
}

} // namespace suture
