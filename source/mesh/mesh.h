#pragma once

#include "mesh/basis.h"
#include "mesh/labels.h"

#include <cstdint>
#include <vector>

namespace suture {

struct MeshCell {
  static constexpr std::int8_t inside = -1;

  /// Its place among all cells, whatever the number of ranks. The descendants of any coarser cell
  /// are consecutive.
  std::int64_t id = 0;
  int coarse_cell = 0;
  int subdomain = 0;
  std::uint16_t material = 0;
  /// For each face, the face of the coarse cell that it lies in, or `inside`.
  std::array<std::int8_t, ReferenceCell::max_faces> coarse_faces{};
};

using VertexLabels = std::array<NodeLabel, ReferenceCell::max_vertices>;
/// A vector for each node of a cell.
using NodalVectors = std::array<Point, Basis::max_nodes>;

/// The label of the node at the centre of some vertices.
inline NodeLabel mean_label(const VertexLabels &labels, VertexSet vertices) {
  NodeLabel sum = 0;
  for_each_vertex(vertices, [&](int vertex) { sum += labels[vertex]; });
  const int count = count_of(vertices);
  return count == 3 ? sum / 3 : sum >> __builtin_ctz(count);
}

/// This rank's cells of the fine mesh, with the nodes that give them their shape.
struct Mesh {
  explicit Mesh(const Basis &basis) : geometry(&basis) {}

  const Basis *geometry;
  std::vector<MeshCell> cells;
  /// geometry->size() for each cell.
  std::vector<int> cell_nodes;
  std::vector<NodeLabel> labels;
  std::vector<Point> points;

  const ReferenceCell &reference() const { return geometry->cell; }
  int dimension() const { return reference().dimension; }
  int n_cells() const { return static_cast<int>(cells.size()); }
  int n_nodes() const { return static_cast<int>(points.size()); }
  const int *nodes_of(int cell) const {
    return &cell_nodes[static_cast<std::size_t>(cell) * geometry->size()];
  }
  int vertex(int cell, int number) const { return nodes_of(cell)[geometry->vertex_node(number)]; }

  VertexLabels vertex_labels(int cell) const;
  NodeLabel face_label(int cell, int face) const;
  void get_points(int cell, NodalVectors &positions) const;
  /// The mean of the vertices, which are taken from `positions`.
  Point vertex_mean(int cell, const std::vector<Point> &positions) const;
  Point vertex_mean(int cell) const { return vertex_mean(cell, points); }
};

/// Joins cells into a mesh by their labels.
class MeshBuilder {
public:
  MeshBuilder(const Basis &geometry, std::size_t n_cells);

  /// Asks position_of(node of the cell) only for the nodes that are new.
  template <typename PositionOf>
  void add(const MeshCell &cell, const VertexLabels &labels, const PositionOf &position_of) {
    mesh.cells.push_back(cell);
    for (int node = 0; node < mesh.geometry->size(); ++node) {
      const int number = index.insert(mean_label(labels, mesh.geometry->vertices_of(node)));
      if (number == mesh.n_nodes())
        mesh.points.push_back(position_of(node));
      mesh.cell_nodes.push_back(number);
    }
  }

  Mesh finish();

private:
  Mesh mesh;
  LabelIndex index;
};

/// Sends each cell to the rank given for it. Collective.
Mesh migrate(const Mesh &mesh, const std::vector<int> &ranks, const Communicator &comm);

/// Puts the cell that was at order[i] in place i.
void reorder_cells(Mesh &mesh, const std::vector<int> &order);

} // namespace suture
