#include "mesh/files/element_kind.h"

#include "mesh/files/cell_layout.h"

namespace suture::mesh_files {
namespace {

using Family = ElementFamily;

constexpr std::array<ElementTraits, 19> all_traits{{
    {"point", 0, 1, 1, 1, Family::point},
    {"2-node line", 1, 1, 2, 2, Family::line},
    {"3-node line", 1, 2, 2, 3, Family::line},
    {"3-node triangle", 2, 1, 3, 3, Family::triangle},
    {"6-node triangle", 2, 2, 3, 6, Family::triangle},
    {"4-node quadrilateral", 2, 1, 4, 4, Family::quadrilateral},
    {"8-node quadrilateral", 2, 2, 4, 8, Family::quadrilateral},
    {"9-node quadrilateral", 2, 2, 4, 9, Family::quadrilateral},
    {"4-node tetrahedron", 3, 1, 4, 4, Family::tetrahedron},
    {"10-node tetrahedron", 3, 2, 4, 10, Family::tetrahedron},
    {"8-node hexahedron", 3, 1, 8, 8, Family::hexahedron},
    {"20-node hexahedron", 3, 2, 8, 20, Family::hexahedron},
    {"27-node hexahedron", 3, 2, 8, 27, Family::hexahedron},
    {"6-node prism", 3, 1, 6, 6, Family::prism},
    {"15-node prism", 3, 2, 6, 15, Family::prism},
    {"18-node prism", 3, 2, 6, 18, Family::prism},
    {"5-node pyramid", 3, 1, 5, 5, Family::pyramid},
    {"13-node pyramid", 3, 2, 5, 13, Family::pyramid},
    {"14-node pyramid", 3, 2, 5, 14, Family::pyramid},
}};

} // namespace

const ElementTraits &traits_of(ElementKind kind) { return all_traits[static_cast<int>(kind)]; }

std::optional<ElementKind> kind_with(ElementFamily family, std::int64_t n_nodes) {
  for (std::size_t i = 0; i < all_traits.size(); ++i)
    if (all_traits[i].family == family && all_traits[i].n_nodes == n_nodes)
      return static_cast<ElementKind>(i);
  return std::nullopt;
}

std::optional<CellShape> shape_of(ElementFamily family) {
  switch (family) {
  case Family::triangle:
    return CellShape::triangle;
  case Family::quadrilateral:
    return CellShape::quadrilateral;
  case Family::tetrahedron:
    return CellShape::tetrahedron;
  case Family::hexahedron:
    return CellShape::hexahedron;
  default:
    return std::nullopt;
  }
}

const std::vector<std::array<int, 2>> &edges_of(ElementFamily family) {
  // clang-format off
  static const std::array<std::vector<std::array<int, 2>>, 8> edges{{
      {},
      {{0, 1}},
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}},
      {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}},
  }};
  // clang-format on
  return edges[static_cast<int>(family)];
}

const std::vector<std::vector<int>> &sides_of(ElementFamily family) {
  using Sides = std::vector<std::vector<int>>;
  static const Sides none;
  static const Sides prism{{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}};
  static const Sides pyramid{{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}};
  if (const auto shape = shape_of(family))
    return sides_of(*shape);
  if (family == Family::prism)
    return prism;
  return family == Family::pyramid ? pyramid : none;
}

std::string unsupported_element(const std::string &description) {
  return description + " is not supported. Mesh with triangles, quadrilaterals, tetrahedra, "
                       "hexahedra, prisms or pyramids of first or second order.";
}

} // namespace suture::mesh_files
