// Vertex clustering, after Rossignac and Borrel, "Multi-resolution 3D approximations for rendering
// complex scenes": the points in each box of a grid are replaced by one of them. It leaves an even
// density of points, which a field needs. Simplifiers that go by the shape alone would leave two
// triangles of a flat face, and nothing of the stress on it.
//
// Here only points that are joined by edges within their box are merged, so that the two sides of a
// thin wall stay apart, and points of a feature line are merged only along that line.

#include "output/report/simplification.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace suture {

namespace {

using Position = std::array<double, 3>;
using Box = std::array<std::int64_t, 3>;

/// Triangles that meet at more than 35 degrees show an edge of the part, and not of its mesh.
constexpr double crease_cosine = 0.82;
/// Each try has about two thirds of the triangles of the one before.
constexpr double spacing_growth = 1.25;
/// By then the grid has a tenth of the boxes that would fit, so it is the features that do not.
constexpr int max_tries_with_features = 6;

/// Twice the triangle's area, along its normal.
Position area_vector(const Surface &surface, const Surface::Triangle &corners) {
  Position u{};
  Position v{};
  for (int axis = 0; axis < 3; ++axis) {
    const double origin = surface.points[corners[0]].position[axis];
    u[axis] = surface.points[corners[1]].position[axis] - origin;
    v[axis] = surface.points[corners[2]].position[axis] - origin;
  }
  return {u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]};
}

double inner(const Position &u, const Position &v) {
  return std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
}

/// The side of the squares that cover the surface with so many triangles.
double spacing_for(const Surface &surface, std::size_t n_triangles) {
  double twice_the_area = 0;
  for (const Surface::Triangle &corners : surface.triangles) {
    const Position normal = area_vector(surface, corners);
    twice_the_area += std::sqrt(inner(normal, normal));
  }
  return std::sqrt(twice_the_area / static_cast<double>(std::max<std::size_t>(n_triangles, 1)));
}

class Clustering {
public:
  enum class Rim { movable, fixed };

  Clustering(const Surface &fine, Rim rim) : surface(fine), n_lines(fine.points.size()) {
    find_edges(rim);
    for (const Surface::Mark &mark : surface.marks)
      fix_ends(mark);
  }

  /// Gives each point's target.
  std::vector<int> keeping_features(double spacing) const {
    const std::vector<Box> boxes = boxes_of_points(spacing);
    std::vector<int> parents(surface.points.size());
    std::iota(parents.begin(), parents.end(), 0);
    const auto root_of = [&](int point) {
      while (parents[point] != point)
        point = parents[point] = parents[parents[point]];
      return point;
    };
    for (const auto &[a, b, is_feature] : edges) {
      const int alike = is_feature ? 2 : 0;
      if (n_lines[a] == alike && n_lines[b] == alike && boxes[a] == boxes[b])
        parents[root_of(a)] = root_of(b);
    }
    for (std::size_t point = 0; point < parents.size(); ++point)
      parents[point] = root_of(static_cast<int>(point));
    return most_central(parents, spacing);
  }

  std::vector<int> ignoring_features(double spacing) const {
    const std::vector<Box> boxes = boxes_of_points(spacing);
    std::map<std::pair<Box, int>, int> firsts;
    std::vector<int> clusters;
    clusters.reserve(boxes.size());
    for (std::size_t point = 0; point < boxes.size(); ++point)
      clusters.push_back(
          firsts.try_emplace({boxes[point], surface.points[point].material}, point).first->second);
    return most_central(clusters, spacing);
  }

private:
  struct Edge {
    int a;
    int b;
    bool is_feature;
  };
  /// Any count but 0 and 2 makes a point a corner, which is never merged.
  static constexpr int corner = 3;

  void find_edges(Rim rim) {
    std::vector<std::array<int, 3>> sides; // two points and their triangle
    sides.reserve(3 * surface.triangles.size());
    for (std::size_t t = 0; t < surface.triangles.size(); ++t)
      for (int k = 0; k < 3; ++k) {
        const auto [a, b] = std::minmax(surface.triangles[t][k], surface.triangles[t][(k + 1) % 3]);
        sides.push_back({a, b, static_cast<int>(t)});
      }
    std::sort(sides.begin(), sides.end());

    std::vector<std::uint64_t> marks_of(surface.triangles.size());
    for (std::size_t k = 0; k < surface.marks.size(); ++k)
      for (const int t : surface.marks[k].triangles)
        marks_of[t] ^= std::uint64_t{1} << (k % 64);
    for (std::size_t first = 0, end = 0; first < sides.size(); first = end) {
      const auto [a, b, triangle] = sides[first];
      while (end < sides.size() && sides[end][0] == a && sides[end][1] == b)
        ++end;
      const int other = sides[end - 1][2];
      const bool is_rim = end - first != 2;
      edges.push_back(
          {a, b, is_rim || marks_of[triangle] != marks_of[other] || is_crease(triangle, other)});
      if (edges.back().is_feature)
        for (const int point : {a, b})
          n_lines[point] += is_rim && rim == Rim::fixed ? corner : 1;
    }
    fix_bends();
  }

  bool is_crease(int triangle, int other) const {
    const Position u = area_vector(surface, surface.triangles[triangle]);
    const Position v = area_vector(surface, surface.triangles[other]);
    return std::abs(inner(u, v)) < crease_cosine * std::sqrt(inner(u, u) * inner(v, v));
  }

  /// A feature line has a corner where the directions to a point's two neighbours do not cancel.
  void fix_bends() {
    std::vector<Position> sums(surface.points.size());
    for (const auto &[a, b, is_feature] : edges) {
      if (!is_feature)
        continue;
      Position along{};
      for (int axis = 0; axis < 3; ++axis)
        along[axis] = surface.points[b].position[axis] - surface.points[a].position[axis];
      const double length = std::sqrt(inner(along, along));
      for (int axis = 0; axis < 3; ++axis) {
        sums[a][axis] += along[axis] / length;
        sums[b][axis] -= along[axis] / length;
      }
    }
    for (std::size_t point = 0; point < sums.size(); ++point)
      if (inner(sums[point], sums[point]) > 2 * (1 - crease_cosine))
        n_lines[point] += corner;
  }

  void fix_ends(const Surface::Mark &mark) {
    std::map<int, int> n_segments;
    for (const Surface::Segment &segment : mark.segments)
      for (const int point : segment)
        ++n_segments[point];
    for (const auto &[point, count] : n_segments)
      if (count != 2)
        n_lines[point] += corner;
    for (const int point : mark.points)
      n_lines[point] += corner;
  }

  /// In units of the spacing. The grid is centred on a point of the surface, so that a box that is
  /// large enough holds all of it.
  Position grid_position(std::size_t point, double spacing) const {
    Position position = surface.points[point].position;
    for (int axis = 0; axis < 3; ++axis)
      position[axis] = (position[axis] - surface.points[0].position[axis]) / spacing;
    return position;
  }

  std::vector<Box> boxes_of_points(double spacing) const {
    std::vector<Box> boxes(surface.points.size());
    for (std::size_t point = 0; point < boxes.size(); ++point) {
      const auto [x, y, z] = grid_position(point, spacing);
      boxes[point] = {std::llround(x), std::llround(y), std::llround(z)};
    }
    return boxes;
  }

  /// Two materials thus choose the same points of the line between them, and leave no gap.
  std::vector<int> most_central(std::vector<int> clusters, double spacing) const {
    std::vector<std::pair<double, int>> best(clusters.size(), {HUGE_VAL, 0});
    for (std::size_t point = 0; point < clusters.size(); ++point) {
      Position offset = grid_position(point, spacing);
      for (double &coordinate : offset)
        coordinate -= std::round(coordinate);
      std::pair<double, int> &choice = best[clusters[point]];
      choice = std::min(choice, {inner(offset, offset), static_cast<int>(point)});
    }
    for (int &cluster : clusters)
      cluster = best[cluster].second;
    return clusters;
  }

  const Surface &surface;
  std::vector<Edge> edges;
  /// For each point, the feature edges that end there.
  std::vector<int> n_lines;
};

void forget_mesh(Surface &surface) {
  surface.mesh_lines.clear();
  surface.is_simplified = true;
}

} // namespace

Surface simplified(Surface surface, std::size_t max_triangles) {
  if (surface.triangles.size() <= max_triangles)
    return surface;
  forget_mesh(surface);
  const Clustering clustering(surface, Clustering::Rim::movable);
  const double first_spacing = spacing_for(surface, max_triangles);
  for (int attempt = 0;; ++attempt) {
    const bool keeps_features = attempt < max_tries_with_features;
    const double spacing =
        first_spacing *
        std::pow(spacing_growth, keeps_features ? attempt : attempt - max_tries_with_features);
    Surface coarse = contracted(surface, keeps_features ? clustering.keeping_features(spacing)
                                                        : clustering.ignoring_features(spacing));
    if (coarse.triangles.size() <= max_triangles)
      return coarse;
  }
}

Surface simplified_piece(Surface piece, std::size_t max_triangles) {
  if (piece.triangles.size() <= max_triangles)
    return piece;
  forget_mesh(piece);
  const Clustering clustering(piece, Clustering::Rim::fixed);
  return contracted(piece, clustering.keeping_features(spacing_for(piece, max_triangles)));
}

} // namespace suture
