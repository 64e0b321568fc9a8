#include "decomposition/subdomain_map.h"

#include <utility>

namespace suture::decomposition {
namespace {

/// A piece's copy of a node, as told to another rank.
struct Holder {
  /// The node on the rank that does not own it.
  int node;
  int piece;
  GlobalDof label;
  std::uint8_t boundary_sides;
};

/// The copies of this rank's nodes that other ranks hold, by node. Collective.
std::vector<Holder> holders_elsewhere(const FieldNodes &nodes, const IndexLists &pieces_of_nodes,
                                      int first_piece) {
  const Communicator &comm = nodes.indices.comm();
  const auto add_own_copies = [&](int node, int known_as, std::vector<Holder> &list) {
    for (const int piece : pieces_of_nodes[node])
      list.push_back(
          {known_as, first_piece + piece, nodes[node].label, nodes[node].boundary_sides});
  };
  std::map<int, std::vector<Holder>> outgoing;
  for (int node = 0; node < nodes.size(); ++node)
    if (nodes[node].owner != comm.rank())
      add_own_copies(node, node, outgoing[nodes[node].owner]);

  std::map<int, std::map<int, std::vector<Holder>>> by_node_and_rank;
  for (const auto &[rank, holders] : comm.exchange(outgoing))
    for (const Holder &holder : holders)
      by_node_and_rank[nodes.find_owned(holder.label)][rank].push_back(holder);
  outgoing.clear();
  for (auto &[node, by_rank] : by_node_and_rank) {
    add_own_copies(node, node, by_rank[comm.rank()]);
    for (const auto &[receiver, own] : by_rank)
      for (const auto &[rank, holders] : by_rank)
        if (rank != receiver)
          for (Holder holder : holders) {
            holder.node = own.front().node;
            outgoing[receiver].push_back(holder);
          }
  }

  std::vector<Holder> all;
  for (const auto &[rank, holders] : comm.exchange(outgoing))
    all.insert(all.end(), holders.begin(), holders.end());
  std::sort(all.begin(), all.end(),
            [](const Holder &a, const Holder &b) { return a.node < b.node; });
  return all;
}

} // namespace

SubdomainMap::SubdomainMap(const FieldNodes &field_nodes, const Pieces &pieces)
    : nodes(field_nodes) {
  std::vector<int> last_pieces(nodes.size(), none);
  for (int piece = 0; piece < pieces.size(); ++piece) {
    for (const int cell : pieces.cells[piece])
      for_each_node(cell, [&](int node) {
        if (std::exchange(last_pieces[node], piece) != piece)
          piece_nodes.indices.push_back(node);
      });
    piece_nodes.close();
  }
  const IndexLists pieces_of_nodes = transpose(piece_nodes, nodes.size());
  find_sharers(pieces_of_nodes, pieces.first);
  place_nodes(pieces_of_nodes);
}

void SubdomainMap::find_sharers(const IndexLists &pieces_of_nodes, int first_piece) {
  const std::vector<Holder> others = holders_elsewhere(nodes, pieces_of_nodes, first_piece);
  auto other = others.begin();
  std::vector<int> &list = sharers.indices;
  for (int node = 0; node < nodes.size(); ++node) {
    boundary_sides.push_back(nodes[node].boundary_sides);
    for (const int piece : pieces_of_nodes[node])
      list.push_back(first_piece + piece);
    for (; other != others.end() && other->node == node; ++other) {
      list.push_back(other->piece);
      boundary_sides.back() |= other->boundary_sides;
    }
    if (list.end() - list.begin() == sharers.starts.back() + 1)
      list.pop_back();
    std::sort(list.begin() + sharers.starts.back(), list.end());
    sharers.close();
  }
}

void SubdomainMap::place_nodes(const IndexLists &pieces_of_nodes) {
  copy_starts = pieces_of_nodes.starts;
  copies.resize(pieces_of_nodes.indices.size());
  std::vector<int> next_copies = copy_starts;
  for (int piece = 0; piece < piece_nodes.size(); ++piece) {
    // By the place of the first node with the same sharers.
    std::map<std::vector<int>, int> first_places{{{}, -1}};
    std::vector<std::pair<int, int>> order;
    for (const int node : piece_nodes[piece])
      order.emplace_back(
          first_places
              .try_emplace({sharers.begin(node), sharers.end(node)}, static_cast<int>(order.size()))
              .first->second,
          node);
    std::vector<int> glob_sizes(order.size());
    for (const auto &[first, node] : order)
      if (first >= 0)
        ++glob_sizes[first];
    const auto key = [&](int first) { return std::pair(first < 0 ? 0 : glob_sizes[first], first); };
    std::stable_sort(order.begin(), order.end(),
                     [&](const auto &a, const auto &b) { return key(a.first) < key(b.first); });
    for (std::size_t k = 0; k < order.size(); ++k)
      piece_nodes.indices[piece_nodes.starts[piece] + k] = order[k].second;
    Copy copy{piece, 0, 0};
    for (const int node : piece_nodes[piece]) {
      copies[next_copies[node]++] = copy;
      ++copy.place;
      copy.first_unknown += nodes[node].n_free();
    }
    sizes.push_back(copy.first_unknown);
  }
}

std::vector<int> SubdomainMap::node_starts(int piece) const {
  std::vector<int> starts{0};
  starts.reserve(piece_nodes.length(piece) + 1);
  for (const int node : piece_nodes[piece])
    starts.push_back(starts.back() + nodes[node].n_free());
  return starts;
}

std::vector<SharedNode> SubdomainMap::shared_nodes(int piece) const {
  std::vector<SharedNode> list;
  for (const int node : piece_nodes[piece])
    if (sharers.length(node) > 0)
      list.push_back({scrambled(nodes[node].label),
                      {sharers.begin(node), sharers.end(node)},
                      boundary_sides[node],
                      0});
  list.shrink_to_fit();
  return list;
}

std::pair<int, int> SubdomainMap::locate(const FieldNodes::Master &unknown) const {
  const Copy &copy = copies[copy_starts[unknown.node]];
  return {copy.piece, copy.first_unknown + nodes[unknown.node].n_free_before(unknown.component)};
}

std::vector<Vector> SubdomainMap::condense(const Vector &by_dof) const {
  std::vector<Vector> loads(sizes.begin(), sizes.end());
  for (int node = 0; node < nodes.n_on_cells(); ++node)
    for (int component = 0; component < nodes.n_components; ++component)
      if (const std::size_t dof = nodes.dof(node, component); dof < by_dof.size())
        nodes.for_each_unknown(node, component, [&](const FieldNodes::Master &unknown) {
          const auto [piece, number] = locate(unknown);
          loads[piece][number] += unknown.weight * by_dof[dof];
        });
  return loads;
}

void SubdomainMap::distribute(const std::vector<Vector> &unknowns, Vector &by_dof) const {
  for (int node = 0; node < nodes.n_on_cells(); ++node)
    for (int component = 0; component < nodes.n_components; ++component)
      if (const std::size_t dof = nodes.dof(node, component); dof < by_dof.size()) {
        by_dof[dof] = nodes.prescribed(node, component);
        nodes.for_each_unknown(node, component, [&](const FieldNodes::Master &unknown) {
          const auto [piece, number] = locate(unknown);
          by_dof[dof] += unknown.weight * unknowns[piece][number];
        });
      }
}

} // namespace suture::decomposition
