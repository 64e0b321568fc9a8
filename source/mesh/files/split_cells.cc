// Every quadrilateral face is cut from its lowest node, so that the two cells at a face agree
// without asking each other. A cell is then the cone from its lowest node over the triangles that
// do not touch it: Dompierre, Labbé, Vallet and Camarero, "How to subdivide pyramids, prisms and
// hexahedra into tetrahedra". Where that gives a poor piece, the cone from the centre is tried too.

#include "mesh/files/split_cells.h"

#include "mesh/files/brick.h"
#include "mesh/files/check_cells.h"
#include "mesh/files/raise_order.h"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>
#include <utility>

namespace suture::mesh_files {
namespace {

using Element = RawMesh::Element;
using Link = Brick::Link;

/// The vertices of a simplex, as places in a Brick.
using Piece = std::array<int, 4>;
using Cut = std::vector<Piece>;

/// The least Jacobian determinant of a cut over its greatest. Above this, twice as many pieces are
/// not worth their cost.
constexpr double good_quality = 0.1;

/// Calls visit(a, b, c) with the triangles that fan out from the first entry of a cycle.
template <typename Visitor>
void for_each_triangle(const std::vector<int> &cycle, const Visitor &visit) {
  for (std::size_t i = 2; i < cycle.size(); ++i)
    visit(cycle[0], cycle[i - 1], cycle[i]);
}

Cut cone_from(const Brick &brick, int apex) {
  Cut cut;
  const auto is_apex = [&](int corner) { return brick.node(corner) == brick.node(apex); };
  for (const std::vector<int> &side : sides_of(ElementFamily::hexahedron))
    if (std::none_of(side.begin(), side.end(), is_apex))
      for_each_triangle(brick.cycle(side), [&](int a, int b, int c) {
        cut.push_back({a, b, c, apex});
      });
  return cut;
}

/// The preferred cut of a cell, and the other.
std::array<Cut, 2> cuts_of(const Brick &brick, int dimension) {
  if (dimension == 3) {
    int lowest = 0;
    for (int corner = 1; corner < brick.n_corners(); ++corner)
      if (brick.node(corner) < brick.node(lowest))
        lowest = corner;
    return {cone_from(brick, lowest), cone_from(brick, brick.centre())};
  }
  const std::vector<int> c = brick.cycle({0, 1, 2, 3});
  if (c.size() < 4)
    return {c.size() == 3 ? Cut{{c[0], c[1], c[2]}} : Cut{}, Cut{}};
  const auto diagonal = [&](int i) {
    return length(brick.location(c[i]) - brick.location(c[i + 2]));
  };
  std::array<Cut, 2> cuts{Cut{{c[0], c[1], c[2]}, {c[0], c[2], c[3]}},
                          Cut{{c[1], c[2], c[3]}, {c[1], c[3], c[0]}}};
  if (diagonal(1) < diagonal(0))
    std::swap(cuts[0], cuts[1]);
  return cuts;
}

class Splitter {
public:
  Splitter(const RawMesh &whole_cells, int mesh_dimension, int mesh_order)
      : whole(whole_cells), dimension(mesh_dimension), order(mesh_order),
        simplex(dimension == 2 ? ElementFamily::triangle : ElementFamily::tetrahedron),
        shape(dimension == 2 ? CellShape::triangle : CellShape::tetrahedron), straight(shape, 1),
        curved(shape, 2), in_node_set(whole.nodes.size()), mesh(whole) {
    mesh.elements.clear();
    mesh.element_nodes.clear();
    mesh.first_added_node = std::min(mesh.first_added_node, static_cast<int>(mesh.nodes.size()));
    for (const RawGroup &group : whole.groups)
      for (const int node : group.nodes)
        in_node_set[node] = true;
  }

  /// Returns the first cell that cannot be split, if there is one.
  const Element *split_elements() {
    for (const Element &element : whole.elements) {
      first_piece.push_back(static_cast<int>(mesh.elements.size()));
      const ElementTraits &traits = traits_of(element.kind);
      if (traits.n_vertices == traits.dimension + 1)
        mesh.add_element(element.kind, element.number, whole.nodes_of(element));
      else if (traits.dimension < dimension)
        add_face(element, {0, 1, 2, 3});
      else if (!split_cell(element))
        return &element;
    }
    first_piece.push_back(static_cast<int>(mesh.elements.size()));
    return nullptr;
  }

  RawMesh finish() && {
    for (RawGroup &group : mesh.groups)
      move_to_pieces(group);
    mesh.has_orientation = false;
    return std::move(mesh);
  }

private:
  std::vector<Location> locations_of(const Brick &brick, const Piece &piece, bool is_curved) const {
    std::vector<Location> x;
    x.reserve(max_nodes_per_cell);
    for (int i = 0; i <= dimension; ++i)
      x.push_back(brick.location(piece[i]));
    if (is_curved)
      for (const auto &[a, b] : edges_of(simplex))
        x.push_back(brick.link(piece[a], piece[b]).location);
    return x;
  }

  /// Positive if all pieces are valid and turn the same way.
  double quality(const Brick &brick, const Cut &cut, bool is_curved) const {
    double least = std::numeric_limits<double>::max();
    double greatest = std::numeric_limits<double>::lowest();
    double unit = 0;
    for (const Piece &piece : cut) {
      const auto range =
          (is_curved ? curved : straight).determinants(locations_of(brick, piece, is_curved));
      if (range.size == 0)
        return 0;
      unit = unit > 0 ? unit : range.size;
      const double scale = std::pow(range.size / unit, dimension);
      least = std::min(least, scale * range.least);
      greatest = std::max(greatest, scale * range.greatest);
    }
    if (cut.empty() || (least <= 0 && greatest >= 0))
      return 0;
    return least > 0 ? least / greatest : greatest / least;
  }

  bool split_cell(const Element &element) {
    const Brick brick(whole, element);
    const std::array<Cut, 2> cuts = cuts_of(brick, dimension);
    // If no curved cut is valid, one that is valid when straight can still be straightened.
    for (int trial_order = order; trial_order >= 1; --trial_order) {
      const double first = quality(brick, cuts[0], trial_order == 2);
      const double second = first < good_quality ? quality(brick, cuts[1], trial_order == 2) : 0;
      if (first > 0 || second > 0) {
        add_pieces(brick, cuts[second > first ? 1 : 0], element.number);
        return true;
      }
    }
    return false;
  }

  void add_pieces(const Brick &brick, const Cut &cut, std::int64_t number) {
    int centre = brick.node(brick.centre());
    if (centre < 0 && cut[0][dimension] == brick.centre())
      centre = mesh.add_node(brick.location(brick.centre()));
    for (const Piece &piece : cut) {
      std::array<int, 10> nodes{};
      int n_nodes = 0;
      for (; n_nodes <= dimension; ++n_nodes)
        nodes[n_nodes] = piece[n_nodes] == brick.centre() ? centre : brick.node(piece[n_nodes]);
      for (const auto &[a, b] : edges_of(simplex)) {
        const Link link = brick.link(piece[a], piece[b]);
        if (order == 2)
          nodes[n_nodes++] = middle_of(link, nodes[a], nodes[b]);
        if (link.kind != Link::Kind::edge && is_in_node_set(nodes[a]) && is_in_node_set(nodes[b]))
          mesh.added_edges[{std::min(nodes[a], nodes[b]), std::max(nodes[a], nodes[b])}] =
              link.kind == Link::Kind::diagonal ? brick.rim(link.side) : std::vector<int>();
      }
      mesh.add_element(kind_with(simplex, n_nodes).value_or(ElementKind::point), number,
                       nodes.data());
    }
  }

  bool is_in_node_set(int node) const {
    return node < static_cast<int>(in_node_set.size()) && in_node_set[node];
  }

  int middle_of(const Link &link, int a, int b) {
    if (link.kind == Link::Kind::edge)
      return link.middle;
    const auto [entry, is_new] = middles.try_emplace(edge_code(a, b), link.middle);
    if (is_new && link.middle < 0)
      entry->second = mesh.add_node(link.location);
    return entry->second;
  }

  /// Adds elements that mark the pieces of a face, unless it has collapsed to less than a face.
  void add_face(const Element &element, const std::vector<int> &vertices) {
    const int *nodes = whole.nodes_of(element);
    std::vector<int> cycle;
    for (std::size_t i = 0; i < vertices.size(); ++i)
      if (nodes[vertices[i]] != nodes[vertices[(i + 1) % vertices.size()]])
        cycle.push_back(nodes[vertices[i]]);
    std::rotate(cycle.begin(), std::min_element(cycle.begin(), cycle.end()), cycle.end());
    if (dimension == 2 && cycle.size() == 2)
      mesh.add_element(ElementKind::line2, element.number, cycle.data());
    for_each_triangle(cycle, [&](int a, int b, int c) {
      mesh.add_element(ElementKind::triangle3, element.number, std::array{a, b, c}.data());
    });
  }

  void move_to_pieces(RawGroup &group) {
    const auto add_range = [&](int first, int last) {
      for (; first < last; ++first)
        group.elements.push_back(first);
    };
    for (const int element : std::exchange(group.elements, {}))
      add_range(first_piece[element], first_piece[element + 1]);
    for (const auto &[index, side] : std::exchange(group.sides, {})) {
      const Element &element = whole.elements[index];
      if (traits_of(element.kind).dimension < dimension)
        add_range(first_piece[index], first_piece[index + 1]);
      else if (side == RawGroup::outer_sides)
        for (int piece = first_piece[index]; piece < first_piece[index + 1]; ++piece)
          group.sides.push_back({piece, side});
      else {
        const auto first = static_cast<int>(mesh.elements.size());
        add_face(element, sides_of(traits_of(element.kind).family)[side]);
        add_range(first, static_cast<int>(mesh.elements.size()));
      }
    }
  }

  const RawMesh &whole;
  int dimension;
  int order;
  ElementFamily simplex;
  CellShape shape;
  CellChecker straight;
  CellChecker curved;
  std::vector<bool> in_node_set;
  RawMesh mesh;
  /// For each element of the whole mesh, and one more.
  std::vector<int> first_piece;
  /// Of the new edges.
  std::unordered_map<std::uint64_t, int> middles;
};

std::int64_t count_cells(const RawMesh &mesh, int dimension) {
  return std::count_if(mesh.elements.begin(), mesh.elements.end(), [&](const Element &element) {
    return traits_of(element.kind).dimension == dimension;
  });
}

} // namespace

bool is_collapsed(const RawMesh &mesh, const RawMesh::Element &element) {
  const int *nodes = mesh.nodes_of(element);
  const auto &edges = edges_of(traits_of(element.kind).family);
  return std::any_of(edges.begin(), edges.end(),
                     [&](const auto &edge) { return nodes[edge[0]] == nodes[edge[1]]; });
}

void split_into_simplices(RawMesh &mesh, int dimension) {
  const bool is_curved =
      std::any_of(mesh.elements.begin(), mesh.elements.end(), [&](const Element &element) {
        return traits_of(element.kind).dimension == dimension && traits_of(element.kind).order == 2;
      });
  Splitter splitter(mesh, dimension, is_curved ? 2 : 1);
  if (const Element *failed = splitter.split_elements()) {
    if (is_curved || dimension == 2)
      refuse(mesh.source,
             fmt::format("cell {} at {} is too distorted to be split into {}: it is flat, twisted "
                         "or wrongly collapsed. Mesh this place again.",
                         failed->number,
                         place_text(mesh.nodes[mesh.nodes_of(*failed)[0]], dimension),
                         dimension == 2 ? "triangles" : "tetrahedra"));
    // A thin cell with warped faces has no straight pieces, but curved ones follow its faces.
    raise_order(mesh, dimension);
    split_into_simplices(mesh, dimension);
    return;
  }
  const std::int64_t n_before = count_cells(mesh, dimension);
  mesh = std::move(splitter).finish();
  mesh.notes.push_back(fmt::format(
      "Split {} into {} {}, since the mesh has mixed shapes, prisms, pyramids or collapsed cells.",
      counted(n_before, "cell"), with_commas(count_cells(mesh, dimension)),
      dimension == 2 ? "triangles" : "tetrahedra"));
}

} // namespace suture::mesh_files
