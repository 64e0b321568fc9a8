// Faces that do not match are outer faces inside the body. Where they are flat, or cross each
// other, they are in contact with a cell. Where the hanging nodes lie on a curved surface, a thin
// void may open instead, and that is known by a face that is covered at all its vertices.

#include "mesh/files/hanging_nodes.h"

#include "mesh/files/cell_map.h"
#include "mesh/files/raw_mesh.h"

#include <fmt/format.h>

#include <algorithm>

namespace suture::mesh_files {
namespace {

/// The cosine of 30 degrees. Halving a quarter circle turns its chord by 22.5.
constexpr double least_opposition = 0.866;
/// How far, in lengths of an edge, a covering face's centre may lie beyond that edge. It lies on
/// the edge when two cells have cut a quadrilateral along different diagonals.
constexpr double overhang = 0.1;
/// Nodes this close, relative to the size of a face, are twins on the two sides of a slit.
constexpr double twin_distance = 1e-3;

std::vector<int> vertices_of(const MeshDescription &mesh, const OuterFace &face) {
  std::vector<int> vertices = layout_of(mesh).faces[face.face].vertices;
  for (int &vertex : vertices)
    vertex = nodes_of(mesh, face.cell)[vertex];
  return vertices;
}

[[noreturn]] void refuse_at(const MeshDescription &mesh, const OuterFace &face, int other_cell) {
  refuse(mesh.source,
         fmt::format("the mesh has hanging nodes, or faces that do not match: cells {} and {} meet "
                     "at {} without sharing a whole {}, so the body would have a crack there. Make "
                     "a conforming mesh, in which neighbours have the same nodes.",
                     mesh.cell_numbers[face.cell], mesh.cell_numbers[other_cell],
                     place_text(face.centre, mesh.dimension),
                     mesh.dimension == 2 ? "side" : "face"));
}

/// Whether the two share a vertex, and no other vertices of theirs are twins.
bool is_partly_joined(const MeshDescription &mesh, const OuterFace &face, int cell) {
  bool shares_vertex = false;
  for (const int vertex : vertices_of(mesh, face))
    for (const int place : layout_of(mesh).vertices) {
      const int other = nodes_of(mesh, cell)[place];
      if (other == vertex)
        shares_vertex = true;
      else if (length(mesh.nodes[other] - mesh.nodes[vertex]) < twin_distance * face.size)
        return false;
    }
  return shares_vertex;
}

/// Whether the cell behind one face is in front of the other, which it is not in a thin wall.
bool is_in_front(const MeshDescription &mesh, const OuterFace &face, const OuterFace &of) {
  const CellLayout &layout = layout_of(mesh);
  const Location centre = CellMap(mesh, face.cell)(reference_centre(layout, layout.vertices));
  return dot(centre - of.centre, of.normal) > 0;
}

bool projects_onto(const MeshDescription &mesh, const Location &x, const OuterFace &face) {
  const std::vector<int> vertices = vertices_of(mesh, face);
  for (std::size_t i = 0; i < vertices.size(); ++i) {
    const Location &start = mesh.nodes[vertices[i]];
    const Location edge = mesh.nodes[vertices[(i + 1) % vertices.size()]] - start;
    const Location along = (1 / length(edge)) * edge;
    Location inward = mesh.dimension == 2 ? along : cross(face.normal, along);
    if (dot(inward, face.centre - start) < 0)
      inward = -1 * inward;
    if (dot(inward, x - start) < -overhang * length(edge))
      return false;
  }
  return true;
}

bool covers(const MeshDescription &mesh, const OuterFace &cover, const OuterFace &face) {
  return dot(cover.normal, face.normal) < -least_opposition && cover.cell != face.cell &&
         projects_onto(mesh, cover.centre, face) && is_in_front(mesh, cover, face) &&
         is_in_front(mesh, face, cover);
}

void refuse_covered_faces(const MeshDescription &mesh, const std::vector<OuterFace> &surface) {
  std::vector<std::pair<int, int>> faces_at_vertices;
  for (std::size_t i = 0; i < surface.size(); ++i)
    for (const int vertex : vertices_of(mesh, surface[i]))
      faces_at_vertices.emplace_back(vertex, static_cast<int>(i));
  std::sort(faces_at_vertices.begin(), faces_at_vertices.end());

  for (const OuterFace &face : surface) {
    const OuterFace *cover = nullptr;
    const auto is_covered = [&](int vertex) {
      auto entry = std::lower_bound(faces_at_vertices.begin(), faces_at_vertices.end(),
                                    std::pair{vertex, 0});
      for (; entry != faces_at_vertices.end() && entry->first == vertex; ++entry) {
        cover = &surface[entry->second];
        if (covers(mesh, *cover, face))
          return true;
      }
      return false;
    };
    const std::vector<int> vertices = vertices_of(mesh, face);
    if (std::all_of(vertices.begin(), vertices.end(), is_covered))
      refuse_at(mesh, face, cover->cell);
  }
}

} // namespace

void refuse_hanging_nodes(const MeshDescription &mesh, const std::vector<OuterFace> &surface,
                          const std::vector<Contact> &contacts) {
  refuse_covered_faces(mesh, surface);
  for (const auto &[face, cell] : contacts)
    if (is_partly_joined(mesh, surface[face], cell))
      refuse_at(mesh, surface[face], cell);
}

} // namespace suture::mesh_files
