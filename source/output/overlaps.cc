#include "output/overlaps.h"

#include "output/obstacle_surface.h"

namespace suture {
namespace {

/// An overlap under this share of a facet's longest side may be due to the facets being flat.
constexpr double notable_depth = 0.2;
/// A point of a triangle that no regular mesh puts in line with the edge of another.
constexpr Point generic_weights{0.3183, 0.2718, 0.4099};

double size_of(const SkinFacet &facet) {
  return std::max({length(facet[1].place - facet[0].place), length(facet[2].place - facet[1].place),
                   length(facet[0].place - facet[2].place)});
}

/// In 2D, the second side is a unit step out of the plane.
struct Triangle {
  Triangle(const SkinFacet &facet, int dimension)
      : corner(facet[0].place), first(facet[1].place - corner),
        second(dimension == 2 ? unit_vector(2) : facet[2].place - corner),
        normal(cross(first, second)) {}

  /// How far along an axis it is from a point, unless that line misses it.
  std::optional<double> distance_along(int axis, const Point &point) const {
    if (normal[axis] == 0)
      return {};
    const Point offset = point - corner;
    const double s = cross(offset, second)[axis] / normal[axis];
    const double t = cross(first, offset)[axis] / normal[axis];
    if (s < 0 || t < 0 || s + t > 1)
      return {};
    return s * first[axis] + t * second[axis] - offset[axis];
  }

  Point corner, first, second, normal;
};

/// Sorts the facets by the lines along one axis that may meet them.
class Columns {
public:
  Columns(const DeformedSkin &skin, int axis, int dimension)
      : across{(axis + 1) % dimension, dimension == 2 ? 2 : (axis + 2) % 3},
        n(1 + static_cast<std::size_t>(std::sqrt(skin.size()) / 2)), facets(n * n) {
    for (const SkinFacet &facet : skin)
      for (const SkinNode &node : facet)
        bounds.include(node.place);
    for (std::size_t number = 0; number < skin.size(); ++number) {
      Bounds box;
      for (const SkinNode &node : skin[number])
        box.include(node.place);
      for (std::size_t i = index(box.lower, 0); i <= index(box.upper, 0); ++i)
        for (std::size_t j = index(box.lower, 1); j <= index(box.upper, 1); ++j)
          facets[i * n + j].push_back(number);
    }
  }

  const std::vector<std::size_t> &at(const Point &point) const {
    return facets[index(point, 0) * n + index(point, 1)];
  }

private:
  std::size_t index(const Point &point, int k) const {
    const double share = (point - bounds.lower)[across[k]] / bounds.extent()[across[k]];
    return share > 0 ? std::min(n - 1, static_cast<std::size_t>(share * static_cast<double>(n)))
                     : 0;
  }

  std::array<int, 2> across;
  std::size_t n;
  std::vector<std::vector<std::size_t>> facets;
  Bounds bounds;
};

} // namespace

std::optional<Point> find_self_overlap(const DeformedSkin &skin, int dimension) {
  std::vector<Triangle> triangles;
  for (const SkinFacet &facet : skin)
    triangles.emplace_back(facet, dimension);
  std::vector<Columns> columns;
  columns.reserve(dimension);
  for (int axis = 0; axis < dimension; ++axis)
    columns.emplace_back(skin, axis, dimension);

  // A ray leaves as many more layers of material than it enters as there are at its start. That is
  // 0 just outside the skin and 1 just inside, and more in an overlap. Both rays must say so, since
  // one may slip through the crack at a hanging node.
  std::optional<Point> place;
  for (std::size_t number = 0; number < skin.size(); ++number) {
    const auto &[a, b, c] = skin[number];
    const Point point = combine({a.place, b.place, c.place}, generic_weights);
    const int axis = main_axis(triangles[number].normal);
    const double outwards = std::copysign(1.0, triangles[number].normal[axis]);
    const double margin = notable_depth * size_of(skin[number]);
    int layers_outside = 0;
    int layers_inside = 0;
    for (const std::size_t other : columns[axis].at(point)) {
      const std::optional<double> distance = triangles[other].distance_along(axis, point);
      if (distance && std::abs(*distance) > margin)
        (*distance * outwards > 0 ? layers_outside : layers_inside) +=
            *distance * triangles[other].normal[axis] > 0 ? 1 : -1;
    }
    // The least, so that the ranks' order does not matter.
    if (const Point centre = (a.rest + b.rest + c.rest) / 3;
        layers_outside > 0 && layers_inside > 1 && (!place || centre < *place))
      place = centre;
  }
  return place;
}

std::optional<Intrusion> find_intrusion(const DeformedSkin &skin, const ObstacleShape &shape,
                                        const Point &position) {
  // For each node, the largest of its facets.
  std::map<std::uint64_t, std::pair<const SkinNode *, double>> nodes;
  for (const SkinFacet &facet : skin)
    for (const SkinNode &node : facet)
      nodes[node.id] = {&node, std::max(nodes[node.id].second, size_of(facet))};
  std::optional<Intrusion> deepest;
  for (const auto &[id, entry] : nodes) {
    const auto &[node, size] = entry;
    const double depth = -gap_if_any(shape, node->place - position).distance;
    if (depth > notable_depth * size && (!deepest || depth > deepest->depth))
      deepest = {node->rest, depth};
  }
  return deepest;
}

} // namespace suture
