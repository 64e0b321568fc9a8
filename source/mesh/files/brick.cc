#include "mesh/files/brick.h"

#include <algorithm>
#include <numeric>

namespace suture::mesh_files {
namespace {

constexpr int n_sides = 6;
/// The places of the centres of a hexahedron's sides.
constexpr std::array<int, n_sides> side_centres{24, 25, 22, 21, 23, 20};

/// The element's vertex at each corner.
std::array<int, 8> corners_of(ElementFamily family) {
  if (family == ElementFamily::prism)
    return {0, 1, 2, 2, 3, 4, 5, 5};
  if (family == ElementFamily::pyramid)
    return {0, 1, 2, 3, 4, 4, 4, 4};
  return {0, 1, 2, 3, 4, 5, 6, 7};
}

/// The element's node at the centre of each side, or -1.
std::array<int, n_sides> given_centres(ElementKind kind) {
  if (kind == ElementKind::hexahedron27)
    return side_centres;
  if (kind == ElementKind::prism18)
    return {-1, -1, 15, 16, -1, 17};
  return {kind == ElementKind::pyramid14 ? 13 : -1, -1, -1, -1, -1, -1};
}

/// The place of an edge among those of a family, or -1.
int edge_index(ElementFamily family, int a, int b) {
  const auto &edges = edges_of(family);
  const auto found = std::find_if(edges.begin(), edges.end(), [&](const auto &edge) {
    return (edge[0] == a && edge[1] == b) || (edge[0] == b && edge[1] == a);
  });
  return found == edges.end() ? -1 : static_cast<int>(found - edges.begin());
}

} // namespace

Brick::Brick(const RawMesh &mesh, const RawMesh::Element &element)
    : family(traits_of(element.kind).dimension == 2 ? ElementFamily::quadrilateral
                                                    : ElementFamily::hexahedron),
      layout(layout_of(family == ElementFamily::hexahedron ? CellShape::hexahedron
                                                           : CellShape::quadrilateral,
                       2)) {
  const int *given = mesh.nodes_of(element);
  const std::array<int, 8> corners = corners_of(traits_of(element.kind).family);
  nodes.fill(-1);
  for (int place = 0; place < n_corners(); ++place) {
    nodes[place] = given[corners[place]];
    locations[place] = mesh.nodes[nodes[place]];
  }
  place_middles(mesh, element, corners.data());

  const auto place_centre = [&](int place, int source, const std::vector<int> &round) {
    nodes[place] = source < 0 ? -1 : given[source];
    locations[place] = source < 0 ? serendipity_centre(round) : mesh.nodes[nodes[place]];
  };
  if (layout.dimension == 3)
    for (int side = 0; side < n_sides; ++side)
      place_centre(side_centres[side], given_centres(element.kind)[side], sides_of(family)[side]);
  std::vector<int> all(n_corners());
  std::iota(all.begin(), all.end(), 0);
  place_centre(centre(), traits_of(element.kind).n_nodes == layout.n_nodes() ? centre() : -1, all);
}

void Brick::place_middles(const RawMesh &mesh, const RawMesh::Element &element,
                          const int *corners) {
  const ElementTraits &traits = traits_of(element.kind);
  int place = n_corners();
  for (const auto &[a, b] : edges_of(family)) {
    if (traits.order == 2 && nodes[a] != nodes[b])
      nodes[place] = mesh.nodes_of(
          element)[traits.n_vertices + edge_index(traits.family, corners[a], corners[b])];
    locations[place] =
        nodes[place] < 0 ? 0.5 * locations[a] + 0.5 * locations[b] : mesh.nodes[nodes[place]];
    ++place;
  }
}

/// Of a side or of the whole brick, from the nodes on its edges.
Location Brick::serendipity_centre(const std::vector<int> &corners) const {
  Location x{};
  for (const int a : corners) {
    x = x - 0.25 * locations[a];
    for (const int b : corners)
      if (const int middle = a < b ? middle_place(a, b) : -1; middle >= 0)
        x = x + (corners.size() == 4 ? 0.5 : 0.25) * locations[middle];
  }
  return x;
}

int Brick::middle_place(int first, int second) const {
  const int edge = edge_index(family, first, second);
  return edge < 0 ? -1 : n_corners() + edge;
}

std::vector<int> Brick::cycle(const std::vector<int> &corners) const {
  std::vector<int> distinct;
  for (std::size_t i = 0; i < corners.size(); ++i)
    if (nodes[corners[i]] != nodes[corners[(i + 1) % corners.size()]])
      distinct.push_back(corners[i]);
  const auto is_lower = [&](int a, int b) { return nodes[a] < nodes[b]; };
  std::rotate(distinct.begin(), std::min_element(distinct.begin(), distinct.end(), is_lower),
              distinct.end());
  return distinct;
}

/// Coincident corners have the mean of their reference points.
Location Brick::reference(int place) const {
  std::vector<int> same;
  for (int corner = 0; corner < n_corners() && place != centre(); ++corner)
    if (nodes[corner] == nodes[place])
      same.push_back(layout.from_raw[corner]);
  return reference_centre(layout, same.empty() ? layout.vertices : same);
}

Brick::Link Brick::link(int first, int second) const {
  const auto joins = [&](int a, int b) {
    return first != centre() && second != centre() &&
           std::minmax(nodes[a], nodes[b]) == std::minmax(nodes[first], nodes[second]);
  };
  int place = n_corners();
  for (const auto &[a, b] : edges_of(family)) {
    if (joins(a, b))
      return {Link::Kind::edge, nodes[place], locations[place], -1};
    ++place;
  }
  for (int side = 0; side < n_sides && layout.dimension == 3; ++side)
    if (const std::vector<int> &c = sides_of(family)[side]; joins(c[0], c[2]) || joins(c[1], c[3]))
      return {Link::Kind::diagonal, nodes[side_centres[side]], locations[side_centres[side]], side};

  const Location halfway = 0.5 * (reference(first) + reference(second));
  if (halfway == reference(centre()))
    return {Link::Kind::inner, nodes[centre()], locations[centre()], -1};
  Location x{};
  for (place = 0; place < layout.n_nodes(); ++place)
    x = x + shape_function(layout, 2, layout.from_raw[place], halfway) * locations[place];
  return {Link::Kind::inner, -1, x, -1};
}

std::vector<int> Brick::rim(int side) const {
  const std::vector<int> &corners = sides_of(family)[side];
  std::vector<int> result;
  for (std::size_t i = 0; i < corners.size(); ++i)
    for (const int place :
         {corners[i], middle_place(corners[i], corners[(i + 1) % corners.size()])})
      if (nodes[place] >= 0)
        result.push_back(nodes[place]);
  return result;
}

} // namespace suture::mesh_files
