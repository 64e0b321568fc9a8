#include "mesh/coarse_mesh.h"

#include <fmt/format.h>

#include <cassert>

namespace suture {
namespace {

NodeLabel label_of(const std::array<int, 4> &face) {
  NodeLabel sum = 0;
  for (const int vertex : face)
    if (vertex >= 0)
      sum += coarse_label(vertex);
  return sum;
}

template <typename T>
void broadcast_value(T &value, const Communicator &comm) {
  std::vector<T> one{value};
  comm.broadcast(one);
  value = one[0];
}

template <typename T>
void broadcast_size(std::vector<T> &values, const Communicator &comm) {
  std::size_t size = values.size();
  broadcast_value(size, comm);
  values.resize(size);
}

} // namespace

CoarseMesh::CoarseMesh(MeshDescription mesh_description)
    : source(std::move(mesh_description)), reference_cell(&ReferenceCell::of(source.shape)) {
  for (int number = 0; number < reference().n_vertices(); ++number)
    vertex_nodes.push_back(geometry().vertex_node(number));
  opposite_sides = match_pairs(n_sides(), [&](int side) { return side_label(side); });
  find_region_sides();
}

VertexLabels CoarseMesh::vertex_labels(int cell) const {
  VertexLabels labels{};
  for (int number = 0; number < reference().n_vertices(); ++number)
    labels[number] = coarse_label(vertex(cell, number));
  return labels;
}

NodeLabel CoarseMesh::side_label(int side) const {
  const int n_faces = reference().n_faces();
  NodeLabel sum = 0;
  for_each_vertex(reference().faces[side % n_faces],
                  [&](int number) { sum += coarse_label(vertex(side / n_faces, number)); });
  return sum;
}

void CoarseMesh::find_region_sides() {
  LabelIndex faces;
  for (const Region &region : source.regions)
    for (const auto &face : region.faces)
      faces.insert(label_of(face));
  std::vector<int> sides(faces.size(), none);
  for (int side = 0; side < n_sides(); ++side)
    if (opposite(side) < side)
      if (const int face = faces.find(side_label(side)); face != LabelIndex::absent)
        sides[face] = side;
  for (const Region &region : source.regions) {
    std::vector<int> &members = sides_of_regions.emplace_back();
    for (const auto &face : region.faces) {
      members.push_back(sides[faces.find(label_of(face))]);
      assert(members.back() != none);
    }
  }
}

std::string CoarseMesh::cell_text(int cell) const {
  return fmt::format("cell {} of {}", source.cell_numbers[cell], source.source);
}

void broadcast_description(MeshDescription &description, const Communicator &comm) {
  comm.broadcast(description.source);
  broadcast_value(description.dimension, comm);
  broadcast_value(description.shape, comm);
  broadcast_value(description.order, comm);
  broadcast_value(description.nodes_per_cell, comm);
  comm.broadcast(description.nodes);
  comm.broadcast(description.cell_nodes);
  comm.broadcast(description.cell_numbers);
  broadcast_size(description.regions, comm);
  for (Region &region : description.regions) {
    comm.broadcast(region.name);
    broadcast_value(region.number, comm);
    comm.broadcast(region.cells);
    comm.broadcast(region.faces);
    comm.broadcast(region.edges);
    comm.broadcast(region.vertices);
  }
  broadcast_size(description.notes, comm);
  for (std::string &note : description.notes)
    comm.broadcast(note);
}

} // namespace suture
