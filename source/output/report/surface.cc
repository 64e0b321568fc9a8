#include "output/report/surface.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace suture {

namespace {

void copy_values(const std::vector<Surface::Field> &from, std::size_t item,
                 std::vector<Surface::Field> &to) {
  for (std::size_t k = 0; k < from.size(); ++k)
    to[k].values.push_back(from[k].values[item]);
}

template <std::size_t n>
bool is_collapsed(const std::array<int, n> &corners) {
  return corners[0] == corners[1] ||
         (n == 3 && std::count(corners.begin(), corners.end(), corners.back()) > 1);
}

/// Builds a surface from parts of others, with each point and each triangle once.
class SurfaceBuilder {
public:
  explicit SurfaceBuilder(const Surface &pattern) : result(empty_like(pattern)) {}

  void add(const Surface &piece, const std::vector<int> &targets) {
    const auto renumbered = [&](auto corners) {
      for (int &corner : corners)
        corner = add_point(piece, targets[corner]);
      return corners;
    };
    const auto survives = [&](auto corners) {
      for (int &corner : corners)
        corner = targets[corner];
      return !is_collapsed(corners);
    };
    const auto add_segments = [&](const auto &from, std::vector<Surface::Segment> &to) {
      for (const Surface::Segment &segment : from)
        if (survives(segment))
          to.push_back(renumbered(segment));
    };

    std::vector<int> new_triangles(piece.triangles.size(), -1);
    for (std::size_t t = 0; t < piece.triangles.size(); ++t)
      if (survives(piece.triangles[t]))
        new_triangles[t] = add_triangle(renumbered(piece.triangles[t]), piece, t);
    add_segments(piece.mesh_lines, result.mesh_lines);
    for (std::size_t k = 0; k < piece.marks.size(); ++k) {
      Surface::Mark &mark = result.marks[k];
      for (const int t : piece.marks[k].triangles)
        if (new_triangles[t] >= 0)
          mark.triangles.push_back(new_triangles[t]);
      add_segments(piece.marks[k].segments, mark.segments);
      for (const int point : piece.marks[k].points)
        mark.points.push_back(add_point(piece, targets[point]));
      // A boundary that is smaller than the new triangles stays in sight as a point.
      if (mark.triangles.empty() && mark.segments.empty() && mark.points.empty())
        add_any_point(piece, piece.marks[k], targets, mark);
    }
    result.is_simplified = result.is_simplified || piece.is_simplified;
  }

  Surface finish() {
    remove_repeats(result.mesh_lines);
    for (Surface::Mark &mark : result.marks) {
      remove_repeats(mark.segments);
      remove_repeats(mark.triangles);
      remove_repeats(mark.points);
    }
    return std::move(result);
  }

private:
  int add_point(const Surface &piece, int point) {
    const Surface::Point &source = piece.points[point];
    const auto [place, is_new] =
        point_numbers.try_emplace({source.id, source.material}, result.points.size());
    if (is_new) {
      result.points.push_back(source);
      copy_values(piece.point_fields, point, result.point_fields);
    }
    return place->second;
  }

  int add_triangle(const Surface::Triangle &corners, const Surface &piece, std::size_t triangle) {
    Surface::Triangle key = corners;
    std::sort(key.begin(), key.end());
    const auto [place, is_new] = triangle_numbers.try_emplace(key, result.triangles.size());
    if (is_new) {
      result.triangles.push_back(corners);
      copy_values(piece.triangle_fields, triangle, result.triangle_fields);
    }
    return place->second;
  }

  void add_any_point(const Surface &piece, const Surface::Mark &from,
                     const std::vector<int> &targets, Surface::Mark &to) {
    if (!from.triangles.empty())
      to.points.push_back(add_point(piece, targets[piece.triangles[from.triangles[0]][0]]));
    else if (!from.segments.empty())
      to.points.push_back(add_point(piece, targets[from.segments[0][0]]));
  }

  template <typename Item>
  static void remove_repeats(std::vector<Item> &items) {
    if constexpr (std::is_same_v<Item, Surface::Segment>)
      for (Surface::Segment &ends : items)
        ends = {std::min(ends[0], ends[1]), std::max(ends[0], ends[1])};
    std::sort(items.begin(), items.end());
    items.erase(std::unique(items.begin(), items.end()), items.end());
  }

  Surface result;
  std::map<std::pair<std::uint64_t, int>, int> point_numbers;
  std::map<Surface::Triangle, int> triangle_numbers;
};

} // namespace

Surface empty_like(const Surface &surface) {
  Surface empty;
  empty.material_names = surface.material_names;
  for (const Surface::Field &field : surface.point_fields)
    empty.point_fields.push_back({field.name, {}});
  for (const Surface::Field &field : surface.triangle_fields)
    empty.triangle_fields.push_back({field.name, {}});
  for (const Surface::Mark &mark : surface.marks)
    empty.marks.push_back({mark.name, {}, {}, {}});
  return empty;
}

Surface joined(const std::vector<Surface> &pieces) {
  SurfaceBuilder builder(pieces.front());
  for (const Surface &piece : pieces) {
    std::vector<int> unmoved(piece.points.size());
    std::iota(unmoved.begin(), unmoved.end(), 0);
    builder.add(piece, unmoved);
  }
  return builder.finish();
}

Surface contracted(const Surface &surface, const std::vector<int> &targets) {
  SurfaceBuilder builder(surface);
  builder.add(surface, targets);
  return builder.finish();
}

} // namespace suture
