// The true normal at a vertex is that of a quadric through the vertices around it, which is exact
// for cylinders, cones and spheres however they are meshed. Each edge then becomes the arc that has
// the normals of its two ends.

#include "physics/round_surface.h"

#include "base/disjoint_sets.h"
#include "linear/dense.h"
#include "mesh/files/cell_layout.h"
#include "mesh/files/straighten_cells.h"
#include "mesh/subdivision.h"

#include <set>

namespace suture {
namespace {

/// Where the vertices leave the quadric open, this picks the flattest, and then the least tilted.
constexpr double curvature_penalty = 1e-6;
constexpr double tilt_penalty = 1e-9;
/// A normal that is further than 45 degrees from that of a face is at the tip of a cone.
constexpr double least_facet_cosine = 0.7;
/// Two surfaces that meet at under 25 degrees do not define their common edge well.
constexpr double least_crossing_sine = 0.42;

/// Fits (guess + tilt) . p + p . A p = 0 to points p around the origin, and returns its normal
/// there. In 2D it is a circle.
Point fitted_normal(const std::vector<Point> &points, const Point &guess, int dimension) {
  const Point other = dimension == 2 || main_axis(guess) != 2 ? unit_vector(2) : unit_vector(0);
  const Point first = normalized(cross(guess, other));
  const Point second = cross(guess, first);
  double size = 0;
  for (const Point &point : points)
    size += length(point) / static_cast<double>(points.size());

  const int n_terms = dimension == 2 ? 2 : 8;
  Matrix gram(n_terms, n_terms);
  Matrix right(n_terms, 1);
  for (const Point &point : points) {
    const double u = dot(point, first) / size;
    const double v = dot(point, second) / size;
    const double w = dot(point, guess) / size;
    const double root = std::sqrt(2.0); // so that the penalty does not depend on the axes
    const std::array<double, 8> terms =
        dimension == 2
            ? std::array<double, 8>{u, u * u + w * w}
            : std::array{u, v, u * u, v * v, w * w, root * u * v, root * u * w, root * v * w};
    for (int i = 0; i < n_terms; ++i) {
      right(i, 0) -= terms[i] * w;
      for (int j = 0; j < n_terms; ++j)
        gram(i, j) += terms[i] * terms[j];
    }
  }
  for (int i = 0; i < n_terms; ++i)
    gram(i, i) += i < dimension - 1 ? tilt_penalty : curvature_penalty;
  const Matrix factors = solve_general(gram, right);
  return normalized(guess + factors(0, 0) * first + (dimension == 2 ? 0 : factors(1, 0)) * second);
}

/// The normals of the true surface. A vertex has one for each *fan*: a set of its faces that no
/// corner parts.
class TrueNormals {
public:
  TrueNormals(const MeshDescription &description, const OuterSurface &outer_surface)
      : mesh(description), surface(outer_surface) {
    DisjointSets sets(max_vertices * static_cast<int>(surface.faces.size()));
    for (const Hinge &hinge : surface.hinges)
      for (const int end : hinge.ends)
        if (hinge.is_smooth())
          sets.join(slot(hinge.faces[0], end), slot(hinge.faces[1], end));
    fan_numbers = sets.numbering();
    fans.resize(fan_numbers.size());
    for (int face = 0; face < static_cast<int>(surface.faces.size()); ++face)
      for (const int vertex : surface.faces[face].vertices)
        fan_at(face, vertex).faces.push_back(face);
    for (int face = 0; face < static_cast<int>(surface.faces.size()); ++face)
      for (const int vertex : surface.faces[face].vertices)
        if (Fan &fan = fan_at(face, vertex); surface.faces[face].is_facet && !fan.is_done) {
          fan.normal = estimate(fan.faces, vertex);
          fan.is_done = true;
        }
  }

  /// At a vertex of a facet. The tip of a cone has none.
  const std::optional<Point> &at(int face, int vertex) const {
    return fans[fan_numbers[slot(face, vertex)]].normal;
  }

private:
  struct Fan {
    std::vector<int> faces;
    std::optional<Point> normal;
    bool is_done = false;
  };
  static constexpr int max_vertices = 4;

  int slot(int face, int vertex) const {
    const std::vector<int> &vertices = surface.faces[face].vertices;
    return max_vertices * face +
           static_cast<int>(std::find(vertices.begin(), vertices.end(), vertex) - vertices.begin());
  }

  Fan &fan_at(int face, int vertex) { return fans[fan_numbers[slot(face, vertex)]]; }

  /// From the vertex to those of its facets and of their neighbours. A circle needs only two.
  std::vector<Point> offsets_around(const std::vector<int> &faces, int centre) {
    std::set<int> vertices;
    for (const int face : faces)
      for (const int vertex : surface.faces[face].vertices) {
        vertices.insert(vertex);
        for (const int other : fan_at(face, vertex).faces)
          if (surface.faces[other].is_facet && (mesh.dimension == 3 || faces.size() == 1))
            vertices.insert(surface.faces[other].vertices.begin(),
                            surface.faces[other].vertices.end());
      }
    vertices.erase(centre);
    std::vector<Point> offsets;
    offsets.reserve(vertices.size());
    for (const int vertex : vertices)
      offsets.push_back(mesh.nodes[vertex] - mesh.nodes[centre]);
    return offsets;
  }

  std::optional<Point> estimate(const std::vector<int> &faces, int vertex) {
    Point sum{};
    for (const int face : faces) {
      // A fillet runs into its plane without a kink.
      if (!surface.faces[face].is_facet)
        return surface.faces[face].normal;
      sum += surface.faces[face].normal;
    }
    const auto suits = [&](const Point &normal) {
      return std::all_of(faces.begin(), faces.end(), [&](int face) {
        return dot(normal, surface.faces[face].normal) > least_facet_cosine;
      });
    };
    const Point mean = normalized(sum);
    if (!suits(mean))
      return {};
    const Point fitted = fitted_normal(offsets_around(faces, vertex), mean, mesh.dimension);
    return suits(fitted) ? fitted : mean;
  }

  const MeshDescription &mesh;
  const OuterSurface &surface;
  /// For each vertex of each face.
  std::vector<int> fan_numbers;
  std::vector<Fan> fans;
};

/// What one face asks of the middle of an edge: to move so far along this normal.
struct Rise {
  Point normal;
  double height = 0;
};

Rise rise_of(const MeshDescription &mesh, const OuterSurface &surface, const TrueNormals &normals,
             int face, const std::array<int, 2> &ends) {
  if (surface.faces[face].is_facet) {
    const std::optional<Point> &first = normals.at(face, ends[0]);
    const std::optional<Point> &second = normals.at(face, ends[1]);
    // The height of a circular arc over its chord.
    if (first && second)
      return {normalized(*first + *second),
              dot(mesh.nodes[ends[1]] - mesh.nodes[ends[0]], *second - *first) /
                  (4 + 2 * length(*first + *second))};
  }
  return {surface.faces[face].normal};
}

/// The edge between two surfaces stays on both.
Point common_offset(const Rise &a, const Rise &b) {
  const double cosine = dot(a.normal, b.normal);
  const double squared_sine = 1 - cosine * cosine;
  if (squared_sine < least_crossing_sine * least_crossing_sine)
    return a.height == 0 || b.height == 0 ? Point{}
                                          : 0.5 * (a.height * a.normal + b.height * b.normal);
  return ((a.height - cosine * b.height) * a.normal + (b.height - cosine * a.height) * b.normal) /
         squared_sine;
}

/// How far the middles of edges move, by their ends in ascending order.
using EdgeOffsets = std::map<std::array<int, 2>, Point>;

EdgeOffsets edge_offsets(const MeshDescription &mesh, const OuterSurface &surface) {
  const TrueNormals normals(mesh, surface);
  EdgeOffsets offsets;
  if (mesh.dimension == 2) {
    for (int face = 0; face < static_cast<int>(surface.faces.size()); ++face) {
      const auto [low, high] =
          std::minmax(surface.faces[face].vertices[0], surface.faces[face].vertices[1]);
      const Rise rise = rise_of(mesh, surface, normals, face, {low, high});
      offsets[{low, high}] = rise.height * rise.normal;
    }
    return offsets;
  }
  for (const Hinge &hinge : surface.hinges)
    if (surface.faces[hinge.faces[0]].is_facet || surface.faces[hinge.faces[1]].is_facet)
      offsets[hinge.ends] =
          common_offset(rise_of(mesh, surface, normals, hinge.faces[0], hinge.ends),
                        rise_of(mesh, surface, normals, hinge.faces[1], hinge.ends));
  return offsets;
}

/// How much of an edge's offset a node takes: the centres of quadrilaterals and hexahedra follow by
/// transfinite interpolation.
double share_of_offset(const mesh_files::CellLayout &layout, int middle, int place) {
  if (layout.is_simplex)
    return place == middle ? 1 : 0;
  double share = 1;
  for (int axis = 0; axis < layout.dimension; ++axis) {
    const int distance = std::abs(layout.positions[place][axis] - layout.positions[middle][axis]);
    const bool is_along_edge = layout.positions[middle][axis] == 1;
    share *= is_along_edge ? 1 - distance : 1 - 0.5 * distance;
  }
  return share;
}

} // namespace

bool make_facets_round(MeshDescription &mesh, const OuterSurface &surface) {
  const EdgeOffsets offsets = edge_offsets(mesh, surface);
  MeshDescription round = with_order(mesh, 2);
  const std::vector<Point> straight_nodes = round.nodes;
  const mesh_files::CellLayout &layout = mesh_files::layout_of(round);
  std::vector<CellState> states(mesh.n_cells(), CellState::valid);
  const CellChecker checker(mesh.shape, 2);
  std::vector<Point> points(layout.n_nodes());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const int *old_nodes = mesh_files::nodes_of(mesh, cell);
    const int *nodes = mesh_files::nodes_of(round, cell);
    bool has_moved = false;
    for (int place = 0; place < layout.n_nodes(); ++place)
      points[place] = straight_nodes[nodes[place]];
    for (std::size_t edge = 0; edge < layout.edges.size(); ++edge) {
      const std::array<int, 2> &ends = mesh_files::layout_of(mesh).edges[edge].ends;
      const auto [low, high] = std::minmax(old_nodes[ends[0]], old_nodes[ends[1]]);
      if (const auto offset = offsets.find({low, high}); offset != offsets.end()) {
        has_moved = true;
        for (int place = 0; place < layout.n_nodes(); ++place)
          points[place] +=
              share_of_offset(layout, layout.edges[edge].middle, place) * offset->second;
      }
    }
    if (!has_moved)
      continue;
    for (int place = 0; place < layout.n_nodes(); ++place)
      round.nodes[nodes[place]] = points[place];
    states[cell] =
        checker.classify(points) == CellState::valid ? CellState::valid : CellState::tangled;
  }
  mesh.order = round.order;
  mesh.nodes_per_cell = round.nodes_per_cell;
  mesh.nodes = std::move(round.nodes);
  mesh.cell_nodes = std::move(round.cell_nodes);
  mesh.regions = std::move(round.regions);
  const bool all_follow = std::count(states.begin(), states.end(), CellState::tangled) == 0;
  mesh_files::straighten_tangled_cells(mesh, states);
  return all_follow;
}

} // namespace suture
