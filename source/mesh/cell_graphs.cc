#include "mesh/cell_graphs.h"

#include "mesh/files/face_table.h"

#include <numeric>

namespace suture {
namespace {

/// The vertices of each face, ascending. A simplex has face i opposite vertex i, and a box has its
/// faces axis by axis. METIS gives another cut for another order.
std::vector<std::vector<int>> faces_of(const mesh_files::CellLayout &layout) {
  std::vector<std::vector<int>> faces(layout.faces.size());
  for (int face = 0; face < static_cast<int>(faces.size()); ++face)
    for (int vertex = 0; vertex < static_cast<int>(layout.vertices.size()); ++vertex)
      if (layout.is_simplex ? vertex != face : ((vertex >> (face / 2)) & 1) == face % 2)
        faces[face].push_back(vertex);
  return faces;
}

/// For each face of each cell, in the order of `faces`, the cell behind it or -1.
std::vector<int> cells_behind(const MeshDescription &mesh,
                              const std::vector<std::vector<int>> &faces) {
  const mesh_files::CellLayout &layout = mesh_files::layout_of(mesh);
  std::vector<std::size_t> places;
  for (const auto &face : layout.faces) {
    const auto is_same = [&](const std::vector<int> &vertices) {
      return std::all_of(vertices.begin(), vertices.end(), [&](int vertex) {
        return std::count(face.vertices.begin(), face.vertices.end(), layout.vertices[vertex]) > 0;
      });
    };
    places.push_back(std::find_if(faces.begin(), faces.end(), is_same) - faces.begin());
  }
  std::vector<int> behind(mesh.n_cells() * faces.size(), -1);
  mesh_files::FaceTable(mesh).for_each_face([&](const auto *first, const auto *last) {
    if (last - first == 2)
      for (const int side : {0, 1})
        behind[first[side].cell * faces.size() + places[first[side].face]] = first[1 - side].cell;
  });
  return behind;
}

} // namespace

std::array<float, 6> relative_areas(const mesh_files::CellLayout &layout, const Point *nodes,
                                    const std::vector<std::vector<int>> &faces) {
  std::array<double, 6> areas{};
  for (std::size_t face = 0; face < faces.size(); ++face) {
    const std::vector<int> &vertices = faces[face];
    const auto corner = [&](std::size_t k) { return nodes[layout.vertices[vertices[k]]]; };
    const Point diagonal = corner(vertices.size() - 1) - corner(0);
    areas[face] = length(vertices.size() == 2 ? diagonal : cross(diagonal, corner(2) - corner(1)));
  }
  const double smallest = *std::min_element(areas.begin(), areas.begin() + faces.size());
  std::array<float, 6> ratios{};
  for (std::size_t face = 0; face < faces.size(); ++face)
    ratios[face] = static_cast<float>(areas[face] / smallest);
  return ratios;
}

CellGraph graph_of(const FineMesh &fine, const PartitionRequest &request) {
  const MeshDescription &mesh = fine.description;
  const mesh_files::CellLayout &layout = mesh_files::layout_of(mesh);
  const std::vector<std::vector<int>> faces = faces_of(layout);
  const std::vector<int> behind = cells_behind(mesh, faces);

  CellGraph graph;
  graph.dimension = mesh.dimension;
  std::vector<MeshCell> cells(request.materials_of ? mesh.n_cells() : 0);
  std::vector<Point> nodes;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    get_nodes(mesh, cell, nodes);
    const std::array<float, 6> areas = relative_areas(layout, nodes.data(), faces);
    for (std::size_t face = 0; face < faces.size(); ++face)
      if (const int other = behind[cell * faces.size() + face]; other >= 0) {
        graph.neighbours.indices.push_back(other);
        graph.relative_areas.push_back(areas[face]);
      }
    graph.neighbours.close();
    Bounds &box = graph.boxes.emplace_back();
    for (const int vertex : layout.vertices)
      box.include(fine.unmoved_nodes[mesh_files::nodes_of(mesh, cell)[vertex]]);
    if (!cells.empty()) {
      cells[cell].coarse_cell = cell;
      cells[cell].centre = vertex_mean(layout, nodes.data());
    }
  }
  graph.materials =
      cells.empty() ? std::vector<int>(mesh.n_cells()) : request.materials_of(mesh, cells);
  return graph;
}

} // namespace suture
