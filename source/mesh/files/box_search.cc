#include "mesh/files/box_search.h"

// Boost.Geometry 1.74 includes headers that Boost itself has deprecated.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

#include <algorithm>

namespace suture::mesh_files {
namespace {

namespace geometry = boost::geometry;
using Point = geometry::model::point<double, 3, geometry::cs::cartesian>;
using Entry = std::pair<geometry::model::box<Point>, int>;

Entry::first_type converted(const Box &box) {
  return {{box.low[0], box.low[1], box.low[2]}, {box.high[0], box.high[1], box.high[2]}};
}

} // namespace

struct BoxSearch::Tree {
  geometry::index::rtree<Entry, geometry::index::linear<16>> entries;
};

BoxSearch::BoxSearch(const std::vector<Box> &boxes) : tree(std::make_unique<Tree>()) {
  std::vector<Entry> entries;
  entries.reserve(boxes.size());
  for (const Box &box : boxes)
    entries.emplace_back(converted(box), static_cast<int>(entries.size()));
  tree->entries = decltype(tree->entries)(entries);
}

BoxSearch::~BoxSearch() = default;

std::vector<int> BoxSearch::meeting(const Box &box) const {
  std::vector<Entry> found;
  tree->entries.query(geometry::index::intersects(converted(box)), std::back_inserter(found));
  std::vector<int> indices(found.size());
  std::transform(found.begin(), found.end(), indices.begin(),
                 [](const Entry &entry) { return entry.second; });
  std::sort(indices.begin(), indices.end());
  return indices;
}

} // namespace suture::mesh_files
