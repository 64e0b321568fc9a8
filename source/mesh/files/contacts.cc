#include "mesh/files/contacts.h"

#include "mesh/files/box_search.h"
#include "mesh/files/cell_map.h"

#include <algorithm>

namespace suture::mesh_files {
namespace {

/// The widest gaps that count as contact, relative to the size of a face. Between bodies it allows
/// for coordinates of few digits. Within one it is narrow, so that a cusp does not count.
constexpr double gap_between_bodies = 1e-3;
constexpr double gap_within_body = 1e-5;
/// A curved cell reaches beyond its nodes by about an eighth of their extent at most.
constexpr double bulge = 0.15;

Box box_of(const MeshDescription &mesh, int cell) {
  const int *nodes = nodes_of(mesh, cell);
  Box box{mesh.nodes[nodes[0]], mesh.nodes[nodes[0]]};
  for (int i = 1; i < mesh.nodes_per_cell; ++i)
    for (int d = 0; d < 3; ++d) {
      box.low[d] = std::min(box.low[d], mesh.nodes[nodes[i]][d]);
      box.high[d] = std::max(box.high[d], mesh.nodes[nodes[i]][d]);
    }
  const Location margin = (mesh.order == 2 ? bulge : 0) * (box.high - box.low);
  return {box.low - margin, box.high + margin};
}

bool touches(const MeshDescription &mesh, const OuterFace &face, int cell) {
  const CellMap map(mesh, cell);
  if (mesh.cell_bodies[cell] == mesh.cell_bodies[face.cell])
    return map.contains(face.centre + gap_within_body * face.size * face.normal);
  // A body that lies in another and shares its outline has nothing in front of its faces.
  const Location offset = gap_between_bodies * face.size * face.normal;
  return map.contains(face.centre + offset) || map.contains(face.centre - offset);
}

} // namespace

std::vector<OuterFace> outer_faces(const MeshDescription &mesh, const FaceTable &faces) {
  const CellLayout &layout = layout_of(mesh);
  std::vector<OuterFace> surface;
  faces.for_each_face([&](const FaceTable::Entry *first, const FaceTable::Entry *last) {
    if (last - first > 1)
      return;
    const CellLayout::Face &face = layout.faces[first->face];
    const auto vertex = [&](std::size_t i) {
      return mesh.nodes[nodes_of(mesh, first->cell)[face.vertices[i % face.vertices.size()]]];
    };
    double size = length(vertex(1) - vertex(0));
    for (std::size_t i = 1; i < face.vertices.size(); ++i)
      size = std::min(size, length(vertex(i + 1) - vertex(i)));
    const CellMap map(mesh, first->cell);
    surface.push_back({first->cell, first->face, map(reference_centre(layout, face.vertices)),
                       map.normal(face), size});
  });
  return surface;
}

std::vector<Contact> find_contacts(const MeshDescription &mesh,
                                   const std::vector<OuterFace> &surface) {
  std::vector<Box> reaches;
  // Only another body can lie deep inside the mesh without passing through its outer cells.
  std::vector<bool> is_candidate(mesh.n_cells(), mesh.n_bodies > 1);
  for (const OuterFace &face : surface) {
    const Location reach = gap_between_bodies * face.size * Location{1, 1, 1};
    reaches.push_back({face.centre - reach, face.centre + reach});
    is_candidate[face.cell] = true;
  }
  const BoxSearch search(reaches);
  std::vector<Contact> contacts;
  std::vector<bool> is_found(surface.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (is_candidate[cell])
      for (const int face : search.meeting(box_of(mesh, cell)))
        if (!is_found[face] && surface[face].cell != cell && touches(mesh, surface[face], cell)) {
          is_found[face] = true;
          contacts.push_back({face, cell});
        }
  return contacts;
}

} // namespace suture::mesh_files
