#include "mesh/files/face_table.h"

#include "mesh/files/raw_mesh.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

namespace suture::mesh_files {
namespace {

using Entry = FaceTable::Entry;

bool have_same_nodes(const int *first, const std::vector<int> &first_places, const int *second,
                     const std::vector<int> &second_places) {
  return std::all_of(first_places.begin(), first_places.end(), [&](int i) {
    return std::any_of(second_places.begin(), second_places.end(),
                       [&](int j) { return first[i] == second[j]; });
  });
}

/// The vertices of a face in the order in which the cell runs round it, or against that order.
/// A cycle starts at its lowest vertex.
FaceKey cycle_of(const int *nodes, const CellLayout::Face &face, bool reversed) {
  FaceKey cycle{};
  const auto end = std::transform(face.vertices.begin(), face.vertices.end(), cycle.begin(),
                                  [&](int place) { return nodes[place]; });
  if (reversed)
    std::reverse(cycle.begin(), end);
  if (face.vertices.size() > 2)
    std::rotate(cycle.begin(), std::min_element(cycle.begin(), end), end);
  return cycle;
}

void check_pair(const MeshDescription &mesh, const Entry &a, const Entry &b) {
  const CellLayout &layout = layout_of(mesh);
  const int *nodes_a = nodes_of(mesh, a.cell);
  const int *nodes_b = nodes_of(mesh, b.cell);
  const auto fail = [&](const char *cause) {
    refuse(mesh.source, fmt::format("cells {} and {} {}.", mesh.cell_numbers[a.cell],
                                    mesh.cell_numbers[b.cell], cause));
  };
  const CellLayout::Face &face_a = layout.faces[a.face];
  const CellLayout::Face &face_b = layout.faces[b.face];
  // Neighbours on opposite sides of a face run round it in opposite directions.
  if (cycle_of(nodes_a, face_a, false) != cycle_of(nodes_b, face_b, true))
    fail(have_same_nodes(nodes_a, layout.vertices, nodes_b, layout.vertices)
             ? "are duplicates: they have the same vertices"
             : "overlap: the mesh folds over at the face that they share");
  if (!have_same_nodes(nodes_a, face_a.middles, nodes_b, face_b.middles) ||
      (face_a.centre >= 0 && nodes_a[face_a.centre] != nodes_b[face_b.centre]))
    fail("share the vertices of a face but not the nodes between them. Merge coincident nodes");
}

void check_crowded_face(const MeshDescription &mesh, const Entry *three) {
  const std::vector<int> &vertices = layout_of(mesh).vertices;
  for (const auto &[i, j] : {std::pair{0, 1}, {0, 2}, {1, 2}})
    if (have_same_nodes(nodes_of(mesh, three[i].cell), vertices, nodes_of(mesh, three[j].cell),
                        vertices))
      check_pair(mesh, three[i], three[j]);
  refuse(mesh.source,
         fmt::format("cells {}, {} and {} share one face, so that they overlap.",
                     mesh.cell_numbers[three[0].cell], mesh.cell_numbers[three[1].cell],
                     mesh.cell_numbers[three[2].cell]));
}

} // namespace

FaceKey make_face_key(FaceKey vertices, int n_vertices) {
  std::fill(vertices.begin() + n_vertices, vertices.end(), -1);
  for (const auto &[i, j] : {std::pair{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}})
    if (j < n_vertices && vertices[i] > vertices[j])
      std::swap(vertices[i], vertices[j]);
  return vertices;
}

FaceKey face_key(const int *cell_nodes, const std::vector<int> &face_vertices) {
  FaceKey key{};
  for (std::size_t i = 0; i < face_vertices.size(); ++i)
    key[i] = cell_nodes[face_vertices[i]];
  return make_face_key(key, static_cast<int>(face_vertices.size()));
}

FaceTable::FaceTable(const MeshDescription &mesh) : starts(mesh.nodes.size() + 1) {
  const auto &faces = layout_of(mesh).faces;
  const auto for_each_entry = [&](const auto &visit) {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < static_cast<int>(faces.size()); ++face)
        visit(Entry{face_key(nodes_of(mesh, cell), faces[face].vertices), cell, face});
  };
  // A counting sort by the lowest vertex leaves only short runs to be sorted by comparison.
  for_each_entry([&](const Entry &entry) { ++starts[entry.key[0]]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  entries.resize(starts.back());
  for_each_entry([&](const Entry &entry) { entries[--starts[entry.key[0]]] = entry; });
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    std::sort(entries.begin() + starts[node], entries.begin() + starts[node + 1],
              [](const Entry &a, const Entry &b) {
                return std::tie(a.key[1], a.key[2], a.key[3], a.cell) <
                       std::tie(b.key[1], b.key[2], b.key[3], b.cell);
              });
}

int FaceTable::count(const FaceKey &key) const {
  if (key[0] < 0)
    return 0;
  const auto [first, last] =
      std::equal_range(entries.begin() + starts[key[0]], entries.begin() + starts[key[0] + 1],
                       Entry{key, 0, 0}, [](auto &a, auto &b) { return a.key < b.key; });
  return static_cast<int>(last - first);
}

void check_neighbours(const MeshDescription &mesh, const FaceTable &faces) {
  faces.for_each_face([&](const Entry *first, const Entry *last) {
    if (last - first == 2)
      check_pair(mesh, first[0], first[1]);
    else if (last - first > 2)
      check_crowded_face(mesh, first);
  });
}

} // namespace suture::mesh_files
