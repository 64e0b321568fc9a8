#pragma once

#include "mesh/files/mesh_description.h"
#include <suture/log.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace suture::mesh_files {

/// The most nodes, and the most elements, that a file may hold. It keeps every index in an int.
constexpr std::int64_t max_entities = 50'000'000;

enum class ElementKind : std::uint8_t {
  point,
  line2,
  line3,
  triangle3,
  triangle6,
  quadrilateral4,
  quadrilateral8,
  quadrilateral9,
  tetrahedron4,
  tetrahedron10,
  hexahedron8,
  hexahedron20,
  hexahedron27
};

struct ElementTraits {
  const char *name;
  int dimension;
  int order;
  int n_vertices;
  int n_nodes;
  /// Meaningless for points and lines.
  CellShape shape;
};

const ElementTraits &traits_of(ElementKind kind);

/// The message for a type of element that has no ElementKind.
std::string unsupported_element(const std::string &description);

/// A set as the file gives it. Its members may repeat.
struct RawGroup {
  struct Side {
    int element;
    /// A place in sides_of(), or outer_sides.
    int side;
  };
  /// Those faces of the element that have no neighbour.
  static constexpr int outer_sides = -1;

  std::string name;
  std::optional<std::int64_t> number;
  /// Of any dimension.
  std::vector<int> elements;
  std::vector<Side> sides;
  std::vector<int> nodes;
};

/// What every reader gives: the content of a file, with valid indices but otherwise unchecked.
struct RawMesh {
  struct Element {
    std::int64_t number;
    /// Where its nodes start in element_nodes.
    int first_node;
    ElementKind kind;
  };

  std::string source;
  std::vector<std::array<double, 3>> nodes;
  std::vector<Element> elements;
  /// Indices into nodes, in VTK's order for each element.
  std::vector<int> element_nodes;
  std::vector<RawGroup> groups;
  std::vector<std::string> notes;

  /// These return the new index, and throw InputError beyond max_entities.
  int add_node(const std::array<double, 3> &location);
  int add_element(ElementKind kind, std::int64_t number, const int *node_indices);

  /// Groups the elements by dimension and id, for formats that give each element one id. A
  /// negative id stands for none.
  void group_by_ids(const std::vector<std::int64_t> &ids);

  const int *nodes_of(const Element &element) const {
    return element_nodes.data() + element.first_node;
  }
};

/// Throws InputError for a fault of a whole file.
[[noreturn]] void refuse(const std::string &source, const std::string &cause);

template <typename T>
void sort_unique(std::vector<T> &items) {
  if (!std::is_sorted(items.begin(), items.end()))
    std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

} // namespace suture::mesh_files
