#include "mesh/subdivided_box.h"

#include "mesh/numbered_regions.h"

#include <sstream>

namespace suture {
namespace {

std::vector<std::string> split_at(char separator, const std::string &text) {
  std::vector<std::string> fields;
  std::istringstream stream(text);
  for (std::string field; std::getline(stream, field, separator);)
    fields.push_back(field);
  return fields;
}

/// Reads a field that holds one value and nothing else.
template <typename T>
bool read_field(const std::string &field, T &value) {
  std::istringstream stream(field);
  std::string rest;
  return stream >> std::boolalpha >> value && !(stream >> rest);
}

/// Reads n_given numbers, the last of which also serves the remaining axes.
bool read_axes(const std::string &text, std::size_t n_given, int dimension, Point &values) {
  const std::vector<std::string> fields = split_at(',', text);
  if (fields.size() != n_given)
    return false;
  for (int axis = 0; axis < dimension; ++axis)
    if (!read_field(fields[std::min<std::size_t>(axis, n_given - 1)], values[axis]))
      return false;
  return true;
}

using Place = std::array<int, 3>;

/// Calls visit(place) for the places of a lattice, x fastest.
template <typename Visitor>
void for_each_place(const Place &sizes, const Visitor &visit) {
  for (int k = 0; k < sizes[2]; ++k)
    for (int j = 0; j < sizes[1]; ++j)
      for (int i = 0; i < sizes[0]; ++i)
        visit(Place{i, j, k});
}

/// deal.II's colours for cells: one bit for each positive coordinate of the centre.
int octant_of(const Point &centre) {
  return (centre[0] > 0 ? 1 : 0) + (centre[1] > 0 ? 2 : 0) + (centre[2] > 0 ? 4 : 0);
}

/// Face 2 a + s of a box has the vertices whose bit a is s.
mesh_files::FaceKey face_vertices(const std::vector<int> &vertices, int face) {
  mesh_files::FaceKey members{};
  int n_members = 0;
  for (int v = 0; v < static_cast<int>(vertices.size()); ++v)
    if (((v >> (face / 2)) & 1) == face % 2)
      members[n_members++] = vertices[v];
  return members;
}

} // namespace

std::optional<SubdividedBox> SubdividedBox::parse(const std::string &generator,
                                                  const std::string &arguments, int dimension) {
  if (generator != "subdivided_hyper_rectangle" && generator != "subdivided_hyper_cube")
    return {};
  const std::size_t n_given = generator == "subdivided_hyper_cube" ? 1 : dimension;
  const std::vector<std::string> fields = split_at(':', arguments);
  SubdividedBox box;
  box.dimension = dimension;
  Point first{};
  Point second{};
  if (fields.size() != 4 || !read_axes(fields[0], n_given, dimension, box.counts) ||
      !read_axes(fields[1], n_given, dimension, first) ||
      !read_axes(fields[2], n_given, dimension, second) || !read_field(fields[3], box.colorize))
    return {};
  box.bounds.include(first);
  box.bounds.include(second);
  return box;
}

bool SubdividedBox::is_valid() const {
  for (int axis = 0; axis < dimension; ++axis)
    if (counts[axis] < 1 || counts[axis] != std::floor(counts[axis]) || bounds.extent()[axis] <= 0)
      return false;
  return true;
}

MeshDescription SubdividedBox::describe() const {
  MeshDescription mesh;
  mesh.dimension = dimension;
  mesh.shape = dimension == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
  mesh.nodes_per_cell = 1 << dimension;

  const Place cells{static_cast<int>(counts[0]), static_cast<int>(counts[1]),
                    static_cast<int>(counts[2])};
  const Place nodes{cells[0] + 1, cells[1] + 1, cells[2] + dimension - 2};
  for_each_place(nodes, [&](const Place &place) {
    Point &point = mesh.nodes.emplace_back(bounds.upper);
    for (int axis = 0; axis < dimension; ++axis)
      if (place[axis] < cells[axis])
        point[axis] = bounds.lower[axis] + bounds.extent()[axis] * place[axis] / cells[axis];
  });

  NumberedRegions regions(mesh);
  for_each_place(cells, [&](const Place &place) {
    std::vector<int> vertices(mesh.nodes_per_cell);
    for (int v = 0; v < mesh.nodes_per_cell; ++v)
      vertices[v] = place[0] + (v & 1) +
                    nodes[0] * (place[1] + ((v >> 1) & 1) + nodes[1] * (place[2] + (v >> 2)));
    const Point diagonal_sum = mesh.nodes[vertices[0]] + mesh.nodes[vertices[(1 << dimension) - 1]];
    regions.add_cell(vertices, mesh.n_cells(), colorize ? octant_of(diagonal_sum) : 0);
    for (int face = 0; face < 2 * dimension; ++face)
      if (place[face / 2] == (face % 2 == 0 ? 0 : cells[face / 2] - 1))
        regions.add_face(face_vertices(vertices, face), mesh.nodes_per_cell / 2,
                         colorize ? face : 0);
  });
  regions.finish();
  return mesh;
}

} // namespace suture
