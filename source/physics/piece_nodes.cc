#include "physics/piece_nodes.h"

#include "mesh/rendezvous.h"
#include "physics/cell_values.h"

namespace suture {
namespace {

struct NodeCopy {
  NodeLabel label;
  int piece;
  std::uint8_t boundary_sides;
};

LabelGroups<NodeCopy> meet_copies(const PieceNodes &nodes, const std::vector<bool> &candidates,
                                  const Communicator &comm) {
  std::vector<NodeCopy> copies;
  for (int piece = 0; piece < nodes.n_pieces(); ++piece)
    for (const int node : nodes.of_piece(piece))
      if (candidates[node])
        copies.push_back(
            {nodes.labels[node], nodes.first_piece + piece, nodes.boundary_sides[node]});
  return rendezvous(copies, comm);
}

/// Copies arrive in the order of ranks and pieces, so the list ascends.
void add_sharers(IndexLists &lists, const Slice<NodeCopy> &copies) {
  if (copies.size() > 1)
    for (const NodeCopy &copy : copies)
      lists.indices.push_back(copy.piece);
  lists.close();
}

std::uint8_t side_bit(Point normal) {
  // A slope of exactly 45 degrees must not be left to rounding.
  normal[0] *= 1 + 2e-6;
  normal[1] *= 1 + 1e-6;
  const int axis = main_axis(normal);
  return static_cast<std::uint8_t>(1U << (2 * axis + (normal[axis] > 0 ? 1 : 0)));
}

} // namespace

PieceNodes::PieceNodes(const PartitionedMesh &partitioned, const Basis &node_basis,
                       const Communicator &comm)
    : basis(node_basis), first_piece(partitioned.first_pieces[comm.rank()]) {
  number_nodes(partitioned);
  const std::vector<bool> on_surface = mark_surfaces(partitioned);
  const LabelGroups<NodeCopy> met = meet_copies(*this, on_surface, comm);
  for (int node = 0; node < size(); ++node) {
    const Slice<NodeCopy> copies = on_surface[node] ? met[labels[node]] : Slice<NodeCopy>{};
    add_sharers(sharers, copies);
    for (const NodeCopy &copy : copies)
      boundary_sides[node] |= copy.boundary_sides;
  }
}

void PieceNodes::number_nodes(const PartitionedMesh &partitioned) {
  const Mesh &mesh = partitioned.mesh;
  const Tabulation map(*mesh.geometry, basis.node_points());
  cell_nodes.reserve(mesh.cells.size() * basis.size());
  NodalVectors positions;
  for (int piece = 0; piece < partitioned.n_local_pieces(); ++piece) {
    const Interval cells = partitioned.cells_of(piece);
    LabelIndex index(static_cast<std::size_t>(cells.size()) * basis.size() / 3);
    for (const int cell : cells) {
      const VertexLabels vertex_labels = mesh.vertex_labels(cell);
      mesh.get_points(cell, positions);
      for (int k = 0; k < basis.size(); ++k) {
        cell_nodes.push_back(size() +
                             index.insert(mean_label(vertex_labels, basis.vertices_of(k))));
        if (cell_nodes.back() == static_cast<int>(points.size()))
          points.push_back(map.interpolate(k, positions.data()));
      }
    }
    labels.insert(labels.end(), index.labels().begin(), index.labels().end());
    piece_starts.push_back(size());
  }
}

std::vector<bool> PieceNodes::mark_surfaces(const PartitionedMesh &partitioned) {
  const Mesh &mesh = partitioned.mesh;
  FaceValues values(mesh, basis, 1);
  std::vector<bool> on_surface(size());
  boundary_sides.resize(size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int face = 0; face < basis.cell.n_faces(); ++face) {
      if (partitioned.neighbour(cell, face) != PartitionedMesh::none)
        continue;
      std::uint8_t side = 0;
      if (partitioned.coarse.is_outer(mesh.cells[cell], face)) {
        values.reinit(cell, face);
        side = side_bit(values.total_area());
      }
      for (const int k : basis.face_nodes(face)) {
        on_surface[of_cell(cell)[k]] = true;
        boundary_sides[of_cell(cell)[k]] |= side;
      }
    }
  return on_surface;
}

std::vector<int> PieceNodes::shared_last(int piece, const std::vector<bool> &chosen,
                                         const IndexLists &lists) const {
  std::vector<int> order;
  std::vector<int> shared;
  for (const int node : of_piece(piece))
    if (chosen[node])
      (lists.length(node) > 0 ? shared : order).push_back(node);
  order.insert(order.end(), shared.begin(), shared.end());
  return order;
}

IndexLists PieceNodes::sharers_among(const std::vector<bool> &candidates,
                                     const Communicator &comm) const {
  const LabelGroups<NodeCopy> met = meet_copies(*this, candidates, comm);
  IndexLists lists;
  for (int node = 0; node < size(); ++node)
    add_sharers(lists, candidates[node] ? met[labels[node]] : Slice<NodeCopy>{});
  return lists;
}

} // namespace suture
