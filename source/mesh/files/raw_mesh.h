#pragma once

#include "mesh/files/element_kind.h"
#include "mesh/files/mesh_description.h"
#include <suture/log.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace suture::mesh_files {

/// The most nodes, and the most elements, that a file may hold. It keeps every index in an int.
constexpr std::int64_t max_entities = 50'000'000;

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
  std::vector<std::string> warnings;
  StatedGeometry stated_geometry = StatedGeometry::none;
  /// False for formats whose writers disagree on the orientation of cells.
  bool has_orientation = true;

  /// What raising the order and splitting have added, which no node set of the file can hold: the
  /// nodes from this one on, and some edges. An edge belongs to a node set with all the nodes given
  /// for it, which are those round the face that it cuts; an edge inside a cell has none.
  int first_added_node = std::numeric_limits<int>::max();
  std::map<std::array<int, 2>, std::vector<int>> added_edges;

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

/// For a message about an element that a set names and the file lacks.
constexpr const char *lost_pyramids_hint =
    " Gmsh leaves pyramids out of .inp and .unv files; save such a mesh as .msh.";

/// Throws InputError for a fault of a whole file.
[[noreturn]] void refuse(const std::string &source, const std::string &cause);

/// One number for the edge between two nodes, in either direction.
inline std::uint64_t edge_code(int a, int b) {
  return static_cast<std::uint64_t>(std::min(a, b)) << 32U | static_cast<unsigned>(std::max(a, b));
}

template <typename T>
void sort_unique(std::vector<T> &items) {
  if (!std::is_sorted(items.begin(), items.end()))
    std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

} // namespace suture::mesh_files
