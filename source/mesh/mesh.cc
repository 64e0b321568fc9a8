#include "mesh/mesh.h"

#include <map>

namespace suture {
namespace {

struct TravellingNode {
  NodeLabel label;
  Point point;
};

/// Parts of a mesh by rank. Each numbers its nodes from zero.
struct Parcels {
  std::map<int, std::vector<MeshCell>> cells;
  std::map<int, std::vector<int>> cell_nodes;
  std::map<int, std::vector<TravellingNode>> nodes;
};

Parcels pack(const Mesh &mesh, const std::vector<int> &ranks) {
  std::map<int, std::vector<int>> cells_by_rank;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    cells_by_rank[ranks[cell]].push_back(cell);

  Parcels parcels;
  std::vector<int> last_ranks(mesh.n_nodes(), -1);
  std::vector<int> numbers(mesh.n_nodes());
  for (const auto &[rank, members] : cells_by_rank) {
    auto &cells = parcels.cells[rank];
    auto &cell_nodes = parcels.cell_nodes[rank];
    auto &nodes = parcels.nodes[rank];
    cells.reserve(members.size());
    cell_nodes.reserve(members.size() * mesh.geometry->size());
    for (const int cell : members) {
      cells.push_back(mesh.cells[cell]);
      for (int k = 0; k < mesh.geometry->size(); ++k) {
        const int node = mesh.nodes_of(cell)[k];
        if (last_ranks[node] != rank) {
          last_ranks[node] = rank;
          numbers[node] = static_cast<int>(nodes.size());
          nodes.push_back({mesh.labels[node], mesh.points[node]});
        }
        cell_nodes.push_back(numbers[node]);
      }
    }
  }
  return parcels;
}

Mesh unpack(const Parcels &parcels, const Basis &geometry) {
  Mesh mesh(geometry);
  LabelIndex index;
  for (const auto &[rank, cells] : parcels.cells) {
    std::vector<int> numbers;
    for (const TravellingNode &node : parcels.nodes.at(rank)) {
      numbers.push_back(index.insert(node.label));
      if (numbers.back() == mesh.n_nodes())
        mesh.points.push_back(node.point);
    }
    mesh.cells.insert(mesh.cells.end(), cells.begin(), cells.end());
    for (const int node : parcels.cell_nodes.at(rank))
      mesh.cell_nodes.push_back(numbers[node]);
  }
  mesh.labels = index.labels();
  return mesh;
}

} // namespace

VertexLabels Mesh::vertex_labels(int cell) const {
  VertexLabels result{};
  for (int number = 0; number < reference().n_vertices(); ++number)
    result[number] = labels[vertex(cell, number)];
  return result;
}

NodeLabel Mesh::face_label(int cell, int face) const {
  NodeLabel sum = 0;
  for_each_vertex(reference().faces[face], [&](int k) { sum += labels[vertex(cell, k)]; });
  return sum;
}

void Mesh::get_points(int cell, NodalVectors &positions) const {
  const int *nodes = nodes_of(cell);
  for (int k = 0; k < geometry->size(); ++k)
    positions[k] = points[nodes[k]];
}

Point Mesh::vertex_mean(int cell, const std::vector<Point> &positions) const {
  Point sum{};
  for (int number = 0; number < reference().n_vertices(); ++number)
    sum += positions[vertex(cell, number)];
  return sum / reference().n_vertices();
}

MeshBuilder::MeshBuilder(const Basis &geometry, std::size_t n_cells) : mesh(geometry) {
  mesh.cells.reserve(n_cells);
  mesh.cell_nodes.reserve(n_cells * geometry.size());
}

Mesh MeshBuilder::finish() {
  mesh.labels = index.labels();
  return std::move(mesh);
}

Mesh migrate(const Mesh &mesh, const std::vector<int> &ranks, const Communicator &comm) {
  Parcels parcels = pack(mesh, ranks);
  parcels.cells = comm.exchange(parcels.cells);
  parcels.cell_nodes = comm.exchange(parcels.cell_nodes);
  parcels.nodes = comm.exchange(parcels.nodes);
  return unpack(parcels, *mesh.geometry);
}

void reorder_cells(Mesh &mesh, const std::vector<int> &order) {
  std::vector<MeshCell> cells;
  std::vector<int> cell_nodes;
  cells.reserve(mesh.cells.size());
  cell_nodes.reserve(mesh.cell_nodes.size());
  for (const int cell : order) {
    cells.push_back(mesh.cells[cell]);
    const int *nodes = mesh.nodes_of(cell);
    cell_nodes.insert(cell_nodes.end(), nodes, nodes + mesh.geometry->size());
  }
  mesh.cells = std::move(cells);
  mesh.cell_nodes = std::move(cell_nodes);
}

} // namespace suture
