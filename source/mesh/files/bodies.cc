#include "mesh/files/bodies.h"

#include "base/disjoint_sets.h"
#include "mesh/files/raw_mesh.h"

#include <fmt/format.h>

#include <map>

namespace suture::mesh_files {
namespace {

/// A mesh whose cells all have nodes of their own would give a warning for each face.
constexpr int max_warnings = 5;

/// By its number, and the smallest region that holds the given cell of it.
std::string title_of_body(const MeshDescription &mesh, int cell) {
  const Region *smallest = nullptr;
  for (const Region &region : mesh.regions)
    if (std::binary_search(region.cells.begin(), region.cells.end(), cell) &&
        (smallest == nullptr || region.cells.size() < smallest->cells.size()))
      smallest = &region;
  std::string number = std::to_string(mesh.cell_bodies[cell] + 1);
  if (smallest == nullptr)
    return number;
  return smallest->name.empty()
             ? fmt::format("{} (region {})", number, smallest->number.value_or(0))
             : fmt::format("{} (\"{}\")", number, smallest->name);
}

std::string warning_about(const MeshDescription &mesh, const OuterFace &face, int other_cell) {
  const char *remedy = "If they are bonded, mesh them with shared nodes: in Gmsh use "
                       "BooleanFragments, and in other programs merge the parts or their nodes.";
  const std::string place = place_text(face.centre, mesh.dimension);
  int first = face.cell;
  int second = other_cell;
  if (mesh.cell_bodies[first] == mesh.cell_bodies[second])
    return fmt::format("Cells {} and {} of body {} touch or overlap at {}, but are not joined "
                       "there, so the body has a slit. {}",
                       mesh.cell_numbers[first], mesh.cell_numbers[second],
                       title_of_body(mesh, first), place, remedy);
  if (mesh.cell_bodies[first] > mesh.cell_bodies[second])
    std::swap(first, second);
  return fmt::format("Bodies {} and {} touch or overlap at {}, but are not joined, so no force "
                     "passes between them. {}",
                     title_of_body(mesh, first), title_of_body(mesh, second), place, remedy);
}

/// Finds cells that touch only along an edge or at a point, if they have nodes at the same place.
void note_coincident_vertices(MeshDescription &mesh, const std::vector<OuterFace> &surface) {
  std::vector<int> vertices;
  for (const OuterFace &face : surface)
    for (const int place : layout_of(mesh).faces[face.face].vertices)
      vertices.push_back(nodes_of(mesh, face.cell)[place]);
  sort_unique(vertices);
  std::vector<Location> places(vertices.size());
  std::transform(vertices.begin(), vertices.end(), places.begin(),
                 [&](int vertex) { return mesh.nodes[vertex]; });
  std::sort(places.begin(), places.end());
  const auto first = std::adjacent_find(places.begin(), places.end());
  if (first == places.end())
    return;
  const std::string place = place_text(*first, mesh.dimension);
  const auto n_repeated = places.end() - std::unique(places.begin(), places.end());
  mesh.notes.push_back(fmt::format("Found {} at the same place as another, the first at {}. The "
                                   "cells are not joined there.",
                                   counted(n_repeated, "node"), place));
}

} // namespace

void number_bodies(MeshDescription &mesh) {
  DisjointSets bodies(mesh.n_cells());
  std::vector<int> first_cell(mesh.nodes.size(), -1);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const int place : layout_of(mesh).vertices) {
      int &first = first_cell[nodes_of(mesh, cell)[place]];
      if (first < 0)
        first = cell;
      bodies.join(first, cell);
    }
  mesh.cell_bodies = bodies.numbering();
  mesh.n_bodies = *std::max_element(mesh.cell_bodies.begin(), mesh.cell_bodies.end()) + 1;
}

void report_contacts(MeshDescription &mesh, const std::vector<OuterFace> &surface,
                     const std::vector<Contact> &contacts) {
  if (contacts.empty())
    note_coincident_vertices(mesh, surface);
  std::map<std::pair<int, int>, Contact> pairs;
  for (const Contact &contact : contacts)
    pairs.emplace(std::minmax(mesh.cell_bodies[surface[contact.outer_face].cell],
                              mesh.cell_bodies[contact.cell]),
                  contact);
  int n_reported = 0;
  for (const auto &[bodies, contact] : pairs)
    if (n_reported++ < max_warnings)
      mesh.warnings.push_back(warning_about(mesh, surface[contact.outer_face], contact.cell));
  if (n_reported > max_warnings)
    mesh.warnings.push_back(fmt::format("In all, {} of bodies touch without being joined.",
                                        counted(n_reported, "pair")));
}

} // namespace suture::mesh_files
